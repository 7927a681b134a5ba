// What a lane checks, for a single call (lane.cc) and for a repeated one (repetition.h).
#pragma once

#include "call/scope.h"

namespace haft {

// Whether `handle` is the one that `reference` means, is open, and is of the class wanted.
inline bool isReady(const Handle& handle, const Slot& reference, const HandleClass& wanted) {
  return handle.generation == reference.handle.generation &&
         handle.state == lifetime::State::Open &&
         (handle.kind == &wanted || handle.kind->isA(wanted));
}

inline bool mayBeBusy(Environment& environment, Handle* const* handles, size_t count) {
  return count > 0 && Scope::mayRefuse(environment) && !Scope::areIdle(environment, handles, count);
}

// `good` leaves out a failed status, a NULL string, and an integer too large for a number.
inline bool needsNoSecondLook(const Plan& plan, const Scope& scope, Word result) {
  const Lane& lane = plan.lane;
  return !scope.wasVisited() &&
         (result - lane.good.least <= lane.good.distance || lane.isAlsoGood(plan, result));
}

}  // namespace haft
