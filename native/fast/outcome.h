// How a fast call ends, once C has returned.
#pragma once

#include <type_traits>

#include "call/call.h"
#include "fast/layout.h"

namespace haft {

using Yield = RegisterLayout::Yield;

// The C++ type of the register that a result comes in.
template <Yield yield>
using RawResult = std::conditional_t<yield == Yield::Float, double, Word>;

template <Yield yield>
Word resultOf(const RegisterLayout& layout, RawResult<yield> raw) {
  if constexpr (yield == Yield::Int) return extend(raw, Scalar::I32);
  if constexpr (yield == Yield::Integer) return layout.result.extend(raw);
  return bitCast<Word>(raw);
}

// A status may have more than one range of good values.
inline bool isGood(const LaidPlan& laid, Word result) {
  return usually(laid.layout.good.has(result)) ||
         (laid.layout.checksRanges && isInRanges(laid.plan.verdicts.front(), result));
}

// Puts a good result into the frame, or a string into `outcome`. False if that is too long.
template <typename Entry, Yield yield>
[[gnu::always_inline]] inline bool giveResult(CallContext& context, Frame& frame, Word result,
                                              typename Entry::Outcome& outcome) {
  Slot& slot = frame.slots[0];
  if constexpr (yield == Yield::Text) {
    return Entry::giveText(context, pointerOf<const char>(result), outcome);
  } else if constexpr (yield == Yield::Float) {
    slot.number.value = bitCast<double>(result);
  } else if constexpr (yield == Yield::Integer) {
    writeNumber(slot, result, Scalar::I64);
  } else {
    slot.number.bits = result;  // JavaScript reads an `int` from the bits alone.
  }
  return true;
}

// Puts what C wrote to an `out` number into the frame. False if it is too large for a number.
[[gnu::always_inline]] inline bool giveOut(Frame& frame, const RegisterLayout::OutMove& move,
                                           const Word& out) {
  const Word word = load(&out, move.scalar);
  if (move.mustBeSafe && !isSafeInteger(word, move.scalar)) return false;
  writeNumber(frame.slots[move.slot], word, move.scalar);
  return true;
}

// Ends a call that was called back, or whose result needs a second look.
template <typename Entry, Yield yield>
[[gnu::noinline]] typename Entry::Outcome reconsider(CallContext& context, const LaidPlan& laid,
                                                     const Returned& returned) {
  // Finishing may run a destructor, which may free what a string points to.
  if (yield == Yield::Text || laid.layout.outs.size > 0 || !isGood(laid, returned.result))
    return Entry::finish(context, laid.plan, returned);
  if constexpr (Entry::kMayRunJavaScript) {
    if (!returned.running.finishIfUnfailed()) return Entry::finish(context, laid.plan, returned);
  } else {
    if (returned.running.wasCalledBack()) return Entry::finish(context, laid.plan, returned);
    returned.running.leave();
  }
  typename Entry::Outcome outcome{};
  giveResult<Entry, yield>(context, *context.frame, returned.result, outcome);
  context.frame->failed = 0;
  return outcome;
}

// Calls `choose` with the layout's yield as a constant.
template <typename Choose>
auto withYield(const RegisterLayout& layout, Choose choose) {
  if (layout.yield == Yield::Text) return choose(std::integral_constant<Yield, Yield::Text>());
  if (layout.yield == Yield::Float) return choose(std::integral_constant<Yield, Yield::Float>());
  if (layout.yield == Yield::Int) return choose(std::integral_constant<Yield, Yield::Int>());
  return choose(std::integral_constant<Yield, Yield::Integer>());
}

template <typename Choose>
auto withFlag(bool flag, Choose choose) {
  return flag ? choose(std::true_type()) : choose(std::false_type());
}

}  // namespace haft
