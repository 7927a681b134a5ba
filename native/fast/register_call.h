// The fast path for whatever fits in registers: also strings, buffers, several handles and `out`
// numbers.
#pragma once

#include <cstring>

#include "fast/moves.h"
#include "fast/outcome.h"
#include "ffi/c_runtime.h"

namespace haft {

template <typename T>
T numberAt(const Frame& frame, size_t offset) {
  T number;
  std::memcpy(&number, reinterpret_cast<const uint8_t*>(&frame) + offset, sizeof number);
  return number;
}

// There is a copy for each shape of call, in which the loops unroll and the unused steps vanish.
template <typename Entry, bool leads, RegisterLayout::Moves moves, size_t integers, size_t doubles,
          Yield yield>
[[gnu::always_inline]] inline typename Entry::Outcome callInRegisters(CallContext& context,
                                                                      const LaidPlan& laid,
                                                                      Entry entry) {
  using Moves = RegisterLayout::Moves;
  const RegisterLayout& layout = laid.layout;
  const Frame& frame = *context.frame;
  if (rarely(RunningCall::isInRemoteCallback(context))) return entry.decline(context, laid);

  Handle* leading = nullptr;
  if constexpr (leads) {
    leading = &context.handles.table[frame.slots[0].handle.index];
    if (rarely(!isReady(context, *leading, frame.slots[0], *layout.leadingClass)))
      return entry.decline(context, laid);
  }

  Moved<moves> moved;
  moved.handles[0] = leading;
  size_t handleCount = leads ? 1 : 0;
  Handle* const* receiver = leads ? moved.handles : nullptr;
  bool exposesMemory = false;
  if constexpr (moves == Moves::Any) {
    exposesMemory = layout.buffers.size > 0;
    if (rarely(!moved.takeHandles(context, layout, handleCount) ||
               (exposesMemory && mayRunJavaScript(context, laid.plan, moved.handles, handleCount))))
      return entry.decline(context, laid);
    receiver = layout.receiver < handleCount ? &moved.handles[layout.receiver] : nullptr;
    moved.takeNumbers(frame, layout);
  }
  if constexpr (moves != Moves::None) {
    if (rarely(!moved.takeMemory(context, laid, entry))) return entry.decline(context, laid);
  }

  const auto integer = [&](size_t i) {
    if (leads && i == 0) return leading->address;
    return layout.bases[i] +
           static_cast<Word>(int64_t{numberAt<int32_t>(frame, layout.offsets[i])});
  };
  const auto real = [&](size_t i) {
    return numberAt<double>(frame, layout.offsets[registers::kIntegers + i]);
  };

  RunningCall running(context, moved.handles, handleCount, receiver);
  running.exposesMemory = exposesMemory;
  running.mayRunJavaScript = Entry::kMayRunJavaScript;
  if (moves == Moves::Any && rarely(layout.readsErrno)) c_runtime::errorNumber() = 0;
  const auto raw =
      registers::call<RawResult<yield>, integers, doubles>(layout.function, integer, real);
  const Word result = resultOf<yield>(layout, raw);

  // The `out` numbers come last, because the first of them may have the result's slot.
  typename Entry::Outcome outcome{};
  if (rarely(running.wasCalledBack()) || rarely(!layout.good.has(result)) ||
      rarely(!giveResult<Entry, yield>(context, *context.frame, result, outcome)) ||
      (moves == Moves::Any && rarely(!moved.giveOuts(*context.frame, layout)))) {
    const int errorNumber = layout.readsErrno ? c_runtime::errorNumber() : 0;
    return reconsider<Entry, yield>(context, laid,
                                    {running, moved.handles, moved.outs, result, errorNumber});
  }
  context.frame->failed = 0;
  running.leave();
  return outcome;
}

template <bool leads, RegisterLayout::Moves moves, size_t integers, size_t doubles, Yield yield>
struct RegisterShape {
  static constexpr Yield kYield = yield;

  template <typename Entry>
  static typename Entry::Outcome run(CallContext& context, const LaidPlan& laid, Entry entry) {
    return callInRegisters<Entry, leads, moves, integers, doubles, yield>(context, laid, entry);
  }
};

// Calls `choose` with the RegisterShape of a layout.
template <typename Choose>
auto withRegisterShape(const RegisterLayout& layout, Choose choose) {
  using Moves = RegisterLayout::Moves;
  const auto withMoves = [&](auto moves) {
    return withFlag(layout.leadingClass != nullptr, [&](auto leads) {
      return layout.withRegisters([&](auto integers, auto doubles) {
        return withYield(layout, [&](auto yield) {
          return choose(RegisterShape<decltype(leads)::value, decltype(moves)::value,
                                      decltype(integers)::value, decltype(doubles)::value,
                                      decltype(yield)::value>());
        });
      });
    });
  };
  if (layout.moves == Moves::None) return withMoves(std::integral_constant<Moves, Moves::None>());
  if (layout.moves == Moves::Any) return withMoves(std::integral_constant<Moves, Moves::Any>());
  return withMoves(std::integral_constant<Moves, Moves::OneText>());
}

}  // namespace haft
