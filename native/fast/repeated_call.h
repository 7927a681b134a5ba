// The fast path for a handle and a few integers, in calls that differ only in the handle. The other
// registers are loaded once, and the frame is left out.
#pragma once

#include <cstddef>

#include "call/admission.h"
#include "fast/outcome.h"

namespace haft {

class RepeatedCall {
 public:
  // It declines every call unless this has been called, for a plan that `canBeRepeated`.
  void prepare(const LaidPlan& laid, const Slot* slots) {
    const RegisterLayout& layout = laid.layout;
    laid_ = &laid;
    function_ = layout.function;
    handleClass_ = layout.leadingClass;
    hasReceiver_ = laid.plan.receiver.has_value();
    for (size_t i = 0; i < kRegisters; i++) {
      const size_t offset = layout.offsets[i];
      const bool isConstant = offset == offsetof(Frame, zero);
      row_[i] = isConstant
                    ? layout.bases[i]
                    : readNarrowInteger(slots[(offset - offsetof(Frame, slots)) / sizeof(Slot)]);
    }
  }

  // Makes calls for as long as nothing about them is unusual. `next()` gives each
  // one's RepeatedCall and its slot, which takes the handle in and the result out, or nulls at the
  // end. True if the last one's outcome, with `outcome`, is where a direct call leaves it; if
  // false, the last one given has not been made.
  template <typename Entry, typename Next>
  static bool runAll(CallContext& context, Next next, typename Entry::Outcome& outcome) {
    const bool isInRemoteCallback = RunningCall::isInRemoteCallback(context);
    const HandleTable& table = context.handles.table;
    Handle* handle = nullptr;
    RunningCall running(context, &handle, 1, nullptr);
    for (;;) {
      const auto [call, slot] = next();
      if (call == nullptr || call->laid_ == nullptr || isInRemoteCallback) break;
      Handle& subject = table[slot->handle.index];
      handle = &subject;
      if (rarely(!isReady(context, subject, *slot, *call->handleClass_))) break;
      running.setReceiver(call->hasReceiver_ ? &handle : nullptr);

      const auto integer = [&, row = call->row_](size_t i) {
        return i == 0 ? subject.address : row[i];
      };
      const auto none = [](size_t) { return 0.0; };
      const Word raw = registers::call<Word, kRegisters, 0>(call->function_, integer, none);
      const Word result = call->laid_->layout.result.extend(raw);
      if (rarely(running.wasCalledBack() || !isGood(*call->laid_, result))) {
        outcome = Entry::finish(context, call->laid_->plan, {running, &handle, nullptr, result});
        return true;
      }
      slot->number.bits = result;
      if (rarely(call->laid_->layout.yield != Yield::Int)) writeNumber(*slot, result, Scalar::I64);
    }
    running.leave();
    return false;
  }

 private:
  static constexpr size_t kRegisters = RegisterLayout::kFewIntegers;

  const LaidPlan* laid_ = nullptr;
  void* function_;
  const HandleClass* handleClass_;
  bool hasReceiver_;
  Word row_[kRegisters + 1];
};

}  // namespace haft
