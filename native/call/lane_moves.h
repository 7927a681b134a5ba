// The arguments of a lane that need more than a load, and its `out` numbers.
#pragma once

#include <cstddef>

#include "call/call.h"
#include "call/lane_checks.h"
#include "call/text.h"

namespace haft {

// What a lane keeps on the stack while C runs. Each step that gives false leaves the call to the
// general path.
template <Lane::Moves moves>
struct Moved {
  static constexpr bool kAny = moves == Lane::Moves::Any;

  Handle* handles[kAny ? Lane::kMost + 1 : 1];
  Word outs[kAny ? Lane::kMost : 1];
  // Not the frame's arena, which a callback could overwrite.
  char texts[moves == Lane::Moves::None ? 1 : 1024];

  // Adds to the `count` handles that it has.
  bool takeHandles(Environment& environment, const Lane& lane, size_t& count) {
    const Slot* slots = environment.frame->slots;
    for (const Lane::HandleMove& move : lane.handles) {
      Handle& handle = environment.handles.table[slots[move.slot].handle.slot];
      if (!isReady(environment, handle, slots[move.slot], *move.handleClass)) return false;
      handles[count++] = &handle;
      lane.bases[move.destination] = handle.address;
    }
    return true;
  }

  void takeNumbers(const Frame& frame, const Lane& lane) {
    for (const Lane::Move& move : lane.wideIntegers)
      lane.bases[move.destination] = readWideInteger(frame.slots[move.slot]);
    std::fill(std::begin(outs), std::end(outs), 0);
    for (size_t i = 0; i < lane.outs.size; i++)
      lane.bases[lane.outs.items[i].destination] = wordOf(&outs[i]);
  }

  [[gnu::always_inline]] bool takeMemory(Environment& environment, const Plan& plan,
                                         napi_callback_info info) {
    const Lane& lane = plan.lane;
    napi_value arguments[kAny ? Lane::kMost : 1];
    char* room = texts;
    if constexpr (!kAny) {
      environment.fetchArguments(info, 1, arguments);
      return takeText(environment, lane, lane.texts.items[0], arguments[0], room);
    }
    if (lane.texts.size > 0) environment.fetchArguments(info, plan.argumentCount, arguments);
    for (const Lane::MemoryMove& move : lane.texts) {
      if (!takeText(environment, lane, move, arguments[move.argument], room)) return false;
    }
    bool fetched = lane.texts.size > 0;
    for (const Lane::MemoryMove& move : lane.buffers) {
      const auto& memory = environment.frame->slots[move.slot].memory;
      const size_t size = sizeIn(environment.frame->slots[move.slot]);
      void* data = environment.frame->arena + memory.where;
      if (memory.where < 0) {
        if (size == 0) return false;
        if (!std::exchange(fetched, true))
          environment.fetchArguments(info, plan.argumentCount, arguments);
        napi_get_typedarray_info(environment.env, arguments[move.argument], nullptr, nullptr, &data,
                                 nullptr, nullptr);
      }
      if (!place(lane, move, data, size)) return false;
    }
    return true;
  }

  // False if one is too large for a number.
  bool giveOuts(Frame& frame, const Lane& lane) const {
    for (size_t i = 0; i < lane.outs.size; i++) {
      const Lane::OutMove& move = lane.outs.items[i];
      const Word word = load(&outs[i], move.scalar);
      if (move.mustBeSafe && !isSafeInteger(word, move.scalar)) return false;
      writeNumber(frame.slots[move.slot], word, move.scalar);
    }
    return true;
  }

 private:
  [[gnu::always_inline]] bool takeText(Environment& environment, const Lane& lane,
                                       const Lane::MemoryMove& move, napi_value string,
                                       char*& room) {
    const Slot& slot = environment.frame->slots[move.slot];
    if (slot.memory.where == kNull) return place(lane, move, nullptr, 0);
    const size_t units = slot.memory.count;
    if (text::roomFor(units) > static_cast<size_t>(std::end(texts) - room)) return false;
    const size_t size = text::read(environment.env, string, units, move.counted, room);
    return size != text::kHasNul && place(lane, move, std::exchange(room, room + size + 1), size);
  }

  // False if C's length cannot say the size.
  static bool place(const Lane& lane, const Lane::MemoryMove& move, const void* data, size_t size) {
    lane.bases[move.destination] = wordOf(data);
    lane.bases[move.lengthDestination] = size;
    return size <= move.longest;
  }
};

}  // namespace haft
