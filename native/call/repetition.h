// The commonest lane, a handle and a few integers, for calls that differ only in the handle. The
// other registers are loaded once, and the frame is left out.
#pragma once

#include <cstddef>

#include "call/call.h"
#include "call/lane_checks.h"

namespace haft {

class Repetition {
 public:
  // It declines every call unless the plan is of this kind, with its handle at `position`.
  void prepare(const Plan& plan, size_t position, const Slot* slots) {
    const Lane& lane = plan.lane;
    const bool fits = lane.leadingClass != nullptr && position == 0 && !lane.hasMoves() &&
                      lane.integerCount <= kRegisters && lane.doubleCount == 0 &&
                      lane.yield <= Lane::Yield::Integer;
    plan_ = fits ? &plan : nullptr;
    if (!fits) return;
    function_ = lane.function;
    handleClass_ = lane.leadingClass;
    hasReceiver_ = plan.receiver.has_value();
    for (size_t i = 0; i < kRegisters; i++) {
      const size_t offset = lane.offsets[i];
      const bool isConstant = offset == offsetof(Frame, zero);
      row_[i] = isConstant
                    ? lane.bases[i]
                    : readNarrowInteger(slots[(offset - offsetof(Frame, slots)) / sizeof(Slot)]);
    }
  }

  // Makes calls for as long as nothing about them is unusual, all in one scope. `next()` gives each
  // one's Repetition and its slot, which takes the handle in and the result out, or nulls at the
  // end. True if the last one's outcome, with `value`, is where a direct call leaves it; if false,
  // the last one given has not been made.
  template <typename Next>
  static bool runAll(Environment& environment, Next next, napi_value& value) {
    const bool mayNeedCarrying = Scope::mayNeedCarrying(environment);
    const HandleTable& table = environment.handles.table;
    Handle* handle = nullptr;
    Scope scope(environment, &handle, 1, nullptr);
    for (;;) {
      const auto [call, slot] = next();
      if (call == nullptr || call->plan_ == nullptr || mayNeedCarrying) break;
      Handle& subject = table[slot->handle.slot];
      handle = &subject;
      if (rarely(!isReady(environment, subject, *slot, *call->handleClass_))) break;
      scope.setReceiver(call->hasReceiver_ ? &handle : nullptr);

      const auto integer = [&, row = call->row_](size_t i) {
        return i == 0 ? subject.address : row[i];
      };
      const auto none = [](size_t) { return 0.0; };
      const Word raw = registers::call<Word, kRegisters, 0>(call->function_, integer, none);
      const Word result = call->plan_->lane.result.extend(raw);
      if (rarely(scope.wasVisited() || !isGood(*call->plan_, result))) {
        value = resume(environment, *call->plan_, scope, nullptr, &handle, result);
        return true;
      }
      slot->number.bits = result;
      if (rarely(call->plan_->lane.yield != Lane::Yield::Int))
        writeNumber(*slot, result, Scalar::I64);
    }
    scope.leave();
    return false;
  }

 private:
  static constexpr size_t kRegisters = Lane::kFewIntegers;

  const Plan* plan_;
  void* function_;
  const HandleClass* handleClass_;
  bool hasReceiver_;
  Word row_[kRegisters + 1];
};

}  // namespace haft
