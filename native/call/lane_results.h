// How a lane or a thunk ends, once C has returned.
#pragma once

#include <type_traits>

#include "call/call.h"
#include "call/lane_checks.h"

namespace haft {

// The C++ type of the register that a result comes in.
template <Lane::Yield yield>
using RawResult = std::conditional_t<yield == Lane::Yield::Float, double, Word>;

template <Lane::Yield yield>
Word resultOf(const Lane& lane, RawResult<yield> raw) {
  if constexpr (yield == Lane::Yield::Int) return extend(raw, Scalar::I32);
  if constexpr (yield == Lane::Yield::Integer) return lane.result.extend(raw);
  return bitCast<Word>(raw);
}

// Puts a good result into the frame, or a string into `value`. False if that is too long.
template <Lane::Yield yield>
[[gnu::always_inline]] inline bool giveResult(Environment& environment, Word result,
                                              napi_value& value) {
  Slot& slot = environment.frame->slots[0];
  if constexpr (yield == Lane::Yield::Text) {
    value = js::string(environment.env, pointerOf<const char>(result));
    return value != nullptr;
  } else if constexpr (yield == Lane::Yield::Float) {
    slot.number.value = bitCast<double>(result);
  } else if constexpr (yield == Lane::Yield::Integer) {
    writeNumber(slot, result, Scalar::I64);
  } else {
    slot.number.bits = result;  // JavaScript reads an `int` from the bits alone.
  }
  return true;
}

// Ends a call that was called back, or whose result needs a second look. It has no `out` numbers.
template <Lane::Yield yield>
napi_value finishLane(Environment& environment, const Plan& plan, Scope& scope,
                      Handle* const* handles, Word result) {
  // Finishing may run a destructor, which may free what a string points to.
  if (yield == Lane::Yield::Text || !isGood(plan, result) || !scope.finishIfUnfailed())
    return resume(environment, plan, scope, nullptr, handles, result);
  napi_value value = nullptr;
  giveResult<yield>(environment, result, value);
  environment.frame->failed = 0;
  return value;
}

}  // namespace haft
