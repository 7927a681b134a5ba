#include "call/lane.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "call/call.h"
#include "call/lane_checks.h"

namespace haft {
namespace {

using Yield = Lane::Yield;

// False if a string did not fit the arena, or a buffer is too long for its length.
bool placeMemory(Environment& environment, const Plan& plan, napi_callback_info info, Word* row) {
  Frame& frame = *environment.frame;
  napi_value arguments[Lane::kMost];
  size_t fetched = 0;
  for (const Lane::MemoryMove& move : plan.lane.memories) {
    const auto& memory = frame.slots[move.slot].memory;
    const auto size = static_cast<uint64_t>(static_cast<int64_t>(memory.bytes));
    void* data = frame.arena + memory.where;
    if (size > move.longest) return false;
    if (memory.where < 0) {
      if (move.isText || size == 0) return false;
      if (std::exchange(fetched, plan.argumentCount) == 0) {
        environment.fetchArguments(info, fetched, arguments);
      }
      napi_get_typedarray_info(environment.env, arguments[move.argument], nullptr, nullptr, &data,
                               nullptr, nullptr);
    }
    row[move.destination] = wordOf(data);
    row[move.lengthDestination] = size;
  }
  return true;
}

// One copy for each count of handles, so that its loop unrolls and unused steps vanish.
template <size_t HandleCount, bool HasDoubles, bool HasMore, Yield yield>
napi_value run(Environment& environment, const Plan& plan, napi_callback_info info) {
  const Lane& lane = plan.lane;
  Frame& frame = *environment.frame;
  Word row[Lane::kRowSize];
  std::memcpy(row, lane.constants,
              sizeof(Word) * (HasDoubles ? registers::kCount : registers::kIntegers));

  Handle* handles[std::max<size_t>(HandleCount, 1)] = {};
  for (size_t i = 0; i < HandleCount; i++) {
    const Lane::HandleMove& move = lane.handles.items[i];
    const Slot& reference = frame.slots[move.slot];
    Handle& handle = environment.handles.table[reference.handle.slot];
    if (!isReady(handle, reference, *move.handleClass)) return invoke(environment, plan, info);
    handles[i] = &handle;
    row[move.destination] = handle.address;
  }
  if (mayBeBusy(environment, handles, HandleCount)) return invoke(environment, plan, info);
  for (const Lane::Move& move : lane.integers)
    row[move.destination] = readNarrowInteger(frame.slots[move.slot]);
  if constexpr (HasDoubles) {
    for (const Lane::Move& move : lane.doubles) {
      row[move.destination] = bitCast<Word>(frame.slots[move.slot].number.value);
    }
  }
  if constexpr (HasMore) {
    for (const Lane::Move& move : lane.wideIntegers)
      row[move.destination] = readWideInteger(frame.slots[move.slot]);
    for (const Lane::Move& move : lane.outs) {
      row[Lane::kOuts + move.slot] = 0;
      row[move.destination] = wordOf(&row[Lane::kOuts + move.slot]);
    }
    if (plan.takesMemory && (mayRunJavaScript(environment, plan, handles, HandleCount) ||
                             !placeMemory(environment, plan, info, row))) {
      return invoke(environment, plan, info);
    }
  }

  Scope scope(environment, handles, HandleCount,
              HandleCount > 0 && plan.receiver ? handles[lane.receiver] : nullptr);
  if constexpr (HasMore) scope.exposesMemory = plan.takesMemory;
  constexpr size_t kFloats = HasDoubles ? registers::kFloats : 0;
  using Raw = std::conditional_t<yield == Yield::Float, double, Word>;
  const Word raw =
      bitCast<Word>(registers::call<Raw, registers::kIntegers, kFloats>(lane.function, row));
  const Word result = yield == Yield::Text ? raw : lane.result.extend(raw);

  bool plain = needsNoSecondLook(plan, scope, result);
  napi_value value = nullptr;
  if (yield == Yield::Text && plain) {
    value = js::string(environment.env, pointerOf<const char>(result));
    plain = value != nullptr;
  }
  if constexpr (HasMore) {
    for (size_t i = 0, first = plan.outputs.size() - lane.outs.size; plain && i < lane.outs.size;
         i++) {
      const Output& output = plan.outputs[first + i];
      const Word word = extend(row[Lane::kOuts + i], output.scalar);
      writeNumber(frame.slots[first + i], word, output.scalar);
      plain = !output.mustBeSafe || isSafeInteger(word, output.scalar);
    }
  }
  if (!plain) return resume(environment, plan, scope, row, handles, result);

  scope.leave();
  frame.failed = 0;
  if constexpr (yield == Yield::Float) {
    writeNumber(frame.slots[0], result, plan.function.result().scalar);
  } else if (yield == Yield::Integer && (!HasMore || lane.showsResult)) {
    writeNumber(frame.slots[0], result, Scalar::I64);
  }
  return value;
}

template <size_t HandleCount, bool HasDoubles, bool HasMore>
Lane::Runner withYield(Yield yield) {
  if (yield == Yield::Text) return run<HandleCount, HasDoubles, HasMore, Yield::Text>;
  if (yield == Yield::Float) return run<HandleCount, HasDoubles, HasMore, Yield::Float>;
  return run<HandleCount, HasDoubles, HasMore, Yield::Integer>;
}

template <size_t HandleCount>
Lane::Runner withHandles(bool hasDoubles, bool hasMore, Yield yield) {
  if (hasDoubles)
    return hasMore ? withYield<HandleCount, true, true>(yield)
                   : withYield<HandleCount, true, false>(yield);
  return hasMore ? withYield<HandleCount, false, true>(yield)
                 : withYield<HandleCount, false, false>(yield);
}

}  // namespace

bool Lane::isAlsoGood(const Plan& plan, Word value) const {
  return checksRanges && plan.verdicts.front().inRanges(value);
}

Lane::Runner Lane::runnerFor(Yield yield, bool hasDoubles) const {
  const bool hasMore = memories.size > 0 || outs.size > 0 || wideIntegers.size > 0;
  constexpr std::array choosers{withHandles<0>, withHandles<1>, withHandles<2>, withHandles<3>};
  return choosers.at(handles.size)(hasDoubles, hasMore, yield);
}

}  // namespace haft
