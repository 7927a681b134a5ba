// The commonest lane, a handle and integers, for calls that differ only in the handle. The other
// registers are loaded once, and the frame is left out.
#pragma once

#include <algorithm>

#include "call/call.h"
#include "call/lane_checks.h"

namespace haft {

class Repetition {
 public:
  enum class Outcome : uint8_t {
    Done,      // The result is in the slot.
    InFrame,   // C ran, and the outcome is where a direct call leaves it.
    Declined,  // Nothing happened: the plan's own runner has to look.
  };

  // It declines every call unless the plan is of this kind, with its handle at `position`.
  void prepare(const Plan& plan, size_t position, const Slot* slots) {
    const Lane& lane = plan.lane;
    const bool fits = lane.handles.size == 1 && lane.handles.items[0].slot == position &&
                      lane.memories.size == 0 && lane.outs.size == 0 &&
                      lane.run == lane.runnerFor(Lane::Yield::Integer, false);
    plan_ = fits ? &plan : nullptr;
    if (!fits) return;
    function_ = lane.function;
    move_ = lane.handles.items[0];
    std::copy_n(lane.constants, registers::kIntegers, row_);
    for (const Lane::Move& move : lane.integers)
      row_[move.destination] = readNarrowInteger(slots[move.slot]);
    for (const Lane::Move& move : lane.wideIntegers)
      row_[move.destination] = readWideInteger(slots[move.slot]);
  }

  Outcome run(Environment& environment, Slot& slot, napi_value& value) {
    if (plan_ == nullptr) return Outcome::Declined;
    Handle* handle = &environment.handles.table[slot.handle.slot];
    if (!isReady(*handle, slot, *move_.handleClass) || mayBeBusy(environment, &handle, 1)) {
      return Outcome::Declined;
    }
    row_[move_.destination] = handle->address;

    Scope scope(environment, &handle, 1, plan_->receiver ? handle : nullptr);
    const Word result =
        plan_->lane.result.extend(registers::call<Word, registers::kIntegers, 0>(function_, row_));
    if (!needsNoSecondLook(*plan_, scope, result)) {
      value = resume(environment, *plan_, scope, row_, &handle, result);
      return Outcome::InFrame;
    }
    scope.leave();
    writeNumber(slot, result, Scalar::I64);
    return Outcome::Done;
  }

 private:
  const Plan* plan_;
  void* function_;
  Lane::HandleMove move_;
  Word row_[Lane::kRowSize];
};

}  // namespace haft
