// The fast path for the two commonest calls that change a lifetime: one that gives a handle, and
// one that takes a callback for as long as it runs. Their other arguments are numbers and handles.
#pragma once

#include <utility>

#include "call/admission.h"
#include "call/call.h"
#include "fast/layout.h"
#include "plan/closure.h"
#include "plan/types.h"

namespace haft {

bool canBeShort(const Plan& plan);

class ShortCall {
 public:
  template <typename Entry>
  static typename Entry::Outcome run(CallContext& context, const LaidPlan& laid, Entry entry) {
    const Plan& plan = laid.plan;
    ShortCall call(context, plan);
    if (rarely(!call.takeArguments())) return entry.decline(context, laid);
    if (plan.does.has(Effect::TakesCallbacks)) {
      typename Entry::Value function{};
      entry.fetch(context, 1, &function);
      if (rarely(!call.lend(context.retainer.lend(function)))) return entry.decline(context, laid);
    }

    RunningCall running(context, call.handles_, call.handleCount_, &call.receiver_);
    const Word result = extend(registers::call<Word>(plan.function->address(), call.row_),
                               plan.function->result().scalar);
    if (call.lent_) call.endLoan(running);
    if (usually(call.finish(running, result))) return {};
    return Entry::finish(context, plan, {running, call.handles_, nullptr, result});
  }

 private:
  ShortCall(CallContext& context, const Plan& plan) : context_(context), plan_(plan) {}

  // Each of these that gives false leaves the rest to the general call.
  bool takeArguments();
  bool lend(std::unique_ptr<Retained> callback);
  void endLoan(RunningCall& running);
  bool finish(RunningCall& running, Word result);
  void giveHandle(const Type& type, Word address);

  CallContext& context_;
  const Plan& plan_;
  Word row_[registers::kCount];
  Handle* handles_[registers::kCount];
  uint8_t positions_[registers::kCount];  // Of those handles, among the parameters.
  size_t handleCount_ = 0;
  Handle* receiver_ = nullptr;
  size_t callbackPosition_ = 0;
  std::unique_ptr<Retained> lent_;
};

}  // namespace haft
