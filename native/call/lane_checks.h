// What a lane checks, for a single call (lane.cc) and for a repeated one (repetition.h). None of it
// calls a function, which would cost every call the saving of its registers.
#pragma once

#include <cstring>

#include "call/scope.h"
#include "hints.h"

namespace haft {

// Whether `handle` is the one that `reference` means, is open, is of the class wanted, and is in a
// family that no call is inside of.
inline bool isReady(const Environment& environment, const Handle& handle, const Slot& reference,
                    const HandleClass& wanted) {
  return usually(handle.generation == reference.handle.generation) &&
         usually(handle.state == lifetime::State::Open) &&
         (usually(handle.kind == &wanted) || handle.kind->isA(wanted)) &&
         (usually(!environment.handles.graph.families.anyBusy()) ||
          lifetime::Families::isIdle(handle));
}

// A failed status is not, nor a NULL string, nor an integer too large for a number.
inline bool isPlainlyGood(const Lane& lane, Word result) {
  return result - lane.good.least <= lane.good.distance;
}

// A status may have more than one range of good values.
inline bool isGood(const Plan& plan, Word result) {
  return usually(isPlainlyGood(plan.lane, result)) ||
         (plan.lane.checksRanges && plan.verdicts.front().inRanges(result));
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
