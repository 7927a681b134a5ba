// The commonest lane, a handle and integers, for calls that differ only in the handle. The other
// registers are loaded once, and the frame is left out.
#pragma once

#include <cstddef>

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
    const bool fits = lane.leadingClass != nullptr && position == 0 && !lane.hasMoves() &&
                      lane.doubleCount == 0 && lane.yield == Lane::Yield::Integer;
    plan_ = fits ? &plan : nullptr;
    if (!fits) return;
    function_ = lane.function;
    handleClass_ = lane.leadingClass;
    for (size_t i = 0; i < registers::kIntegers; i++) {
      const size_t offset = lane.offsets[i];
      const bool isConstant = offset == offsetof(Frame, zero);
      row_[i] = isConstant
                    ? lane.bases[i]
                    : readNarrowInteger(slots[(offset - offsetof(Frame, slots)) / sizeof(Slot)]);
    }
  }

  Outcome run(Environment& environment, Slot& slot, napi_value& value) {
    if (plan_ == nullptr) return Outcome::Declined;
    Handle* handle = &environment.handles.table[slot.handle.slot];
    if (!isReady(*handle, slot, *handleClass_) || mayBeBusy(environment, &handle, 1)) {
      return Outcome::Declined;
    }
    row_[0] = handle->address;

    Scope scope(environment, &handle, 1, plan_->receiver ? handle : nullptr);
    const Word result =
        plan_->lane.result.extend(registers::call<Word, registers::kIntegers, 0>(function_, row_));
    if (scope.wasVisited() || !isGood(*plan_, result)) {
      value = resume(environment, *plan_, scope, nullptr, &handle, result);
      return Outcome::InFrame;
    }
    scope.leave();
    writeNumber(slot, result, Scalar::I64);
    return Outcome::Done;
  }

 private:
  const Plan* plan_;
  void* function_;
  const HandleClass* handleClass_;
  Word row_[registers::kCount];
};

}  // namespace haft
