// What a lane checks, for a single call (lane.cc) and for a repeated one (repetition.h).
#pragma once

#include <cstring>

#include "call/scope.h"

namespace haft {

// Tells the compiler which way a branch nearly always goes.
inline bool usually(bool condition) {
#ifdef __GNUC__
  return __builtin_expect(static_cast<long>(condition), 1) != 0;
#else
  return condition;
#endif
}

// Whether `handle` is the one that `reference` means, is open, and is of the class wanted.
inline bool isReady(const Handle& handle, const Slot& reference, const HandleClass& wanted) {
  return handle.generation == reference.handle.generation &&
         handle.state == lifetime::State::Open &&
         (usually(handle.kind == &wanted) || handle.kind->isA(wanted));
}

inline bool mayBeBusy(Environment& environment, Handle* const* handles, size_t count) {
  return count > 0 && !usually(!Scope::mayRefuse(environment)) &&
         !Scope::areIdle(environment, handles, count);
}

// A failed status is not, nor a NULL string, nor an integer too large for a number.
inline bool isGood(const Plan& plan, Word result) {
  const Lane& lane = plan.lane;
  return usually(result - lane.good.least <= lane.good.distance) || lane.isAlsoGood(plan, result);
}

template <typename T>
T numberAt(const void* frame, size_t offset) {
  T number;
  std::memcpy(&number, static_cast<const uint8_t*>(frame) + offset, sizeof number);
  return number;
}

inline Word integerRegister(const Lane& lane, const void* frame, size_t index) {
  return lane.bases[index] +
         static_cast<Word>(int64_t{numberAt<int32_t>(frame, lane.offsets[index])});
}

}  // namespace haft
