// The arguments of a register call that need more than a load, and its `out` numbers.
#pragma once

#include <cstddef>

#include "call/admission.h"
#include "fast/outcome.h"
#include "marshal/text.h"

namespace haft {

// What a register call keeps on the stack while C runs. Each step that gives false leaves the call
// to the general path.
template <RegisterLayout::Moves moves>
struct Moved {
  static constexpr bool kAny = moves == RegisterLayout::Moves::Any;

  Handle* handles[kAny ? RegisterLayout::kMost + 1 : 1];
  Word outs[kAny ? RegisterLayout::kMost : 1];
  // Not the frame's arena, which a callback could overwrite.
  char texts[moves == RegisterLayout::Moves::None ? 1 : 1024];

  // Adds to the `count` handles that it has.
  bool takeHandles(CallContext& context, const RegisterLayout& layout, size_t& count) {
    const Slot* slots = context.frame->slots;
    for (const RegisterLayout::HandleMove& move : layout.handles) {
      Handle& handle = context.handles.table[slots[move.slot].handle.index];
      if (!isReady(context, handle, slots[move.slot], *move.handleClass)) return false;
      handles[count++] = &handle;
      layout.bases[move.destination] = handle.address;
    }
    return true;
  }

  void takeNumbers(const Frame& frame, const RegisterLayout& layout) {
    for (const RegisterLayout::Move& move : layout.wideIntegers)
      layout.bases[move.destination] = readWideInteger(frame.slots[move.slot]);
    std::fill(std::begin(outs), std::end(outs), 0);
    for (size_t i = 0; i < layout.outs.size; i++)
      layout.bases[layout.outs.items[i].destination] = wordOf(&outs[i]);
  }

  template <typename Entry>
  [[gnu::always_inline]] bool takeMemory(CallContext& context, const LaidPlan& laid, Entry entry) {
    const auto& [layout, plan] = laid;
    typename Entry::Value arguments[kAny ? RegisterLayout::kMost : 1];
    char* room = texts;
    if constexpr (!kAny) {
      entry.fetch(context, 1, arguments);
      return takeText(context, entry, layout, layout.texts.items[0], arguments[0], room);
    }
    if (layout.texts.size > 0) entry.fetch(context, plan.valueCount, arguments);
    for (const RegisterLayout::MemoryMove& move : layout.texts) {
      if (!takeText(context, entry, layout, move, arguments[move.argument], room)) return false;
    }
    bool fetched = layout.texts.size > 0;
    for (const RegisterLayout::MemoryMove& move : layout.buffers) {
      const auto& memory = context.frame->slots[move.slot].memory;
      const size_t size = sizeIn(context.frame->slots[move.slot]);
      void* data = context.frame->arena + static_cast<int32_t>(memory.where);
      if (memory.where < Where{}) {
        if (size == 0) return false;
        if (!std::exchange(fetched, true)) entry.fetch(context, plan.valueCount, arguments);
        data = entry.bytesOf(context, arguments[move.argument],
                             static_cast<size_t>(&move - layout.buffers.begin()));
        if (data == nullptr) return false;
      }
      if (!place(layout, move, data, size)) return false;
    }
    return true;
  }

  // False if one is too large for a number.
  bool giveOuts(Frame& frame, const RegisterLayout& layout) const {
    for (size_t i = 0; i < layout.outs.size; i++) {
      if (!giveOut(frame, layout.outs.items[i], outs[i])) return false;
    }
    return true;
  }

 private:
  template <typename Entry>
  [[gnu::always_inline]] bool takeText(CallContext& context, Entry entry,
                                       const RegisterLayout& layout,
                                       const RegisterLayout::MemoryMove& move,
                                       typename Entry::Value string, char*& room) {
    const Slot& slot = context.frame->slots[move.slot];
    if (slot.memory.where == Where::Null) return place(layout, move, nullptr, 0);
    const size_t units = slot.memory.count;
    if (text::roomFor(units) > static_cast<size_t>(std::end(texts) - room)) return false;
    const auto nth = static_cast<size_t>(&move - layout.texts.begin());
    const size_t size = entry.readText(context, string, nth, units, move.counted, room);
    return size != text::kHasNul && place(layout, move, std::exchange(room, room + size + 1), size);
  }

  // False if C's length cannot say the size.
  static bool place(const RegisterLayout& layout, const RegisterLayout::MemoryMove& move,
                    const void* data, size_t size) {
    layout.bases[move.destination] = wordOf(data);
    layout.bases[move.lengthDestination] = size;
    return size <= move.longest;
  }
};

}  // namespace haft
