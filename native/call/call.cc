#include "call/call.h"

#include <utility>

#include "call/fields.h"
#include "callback/bridge.h"

namespace haft {

napi_value invoke(Environment& environment, const Plan& plan, napi_callback_info info) {
  if (plan.async) return environment.asyncCalls.enqueue(plan, info);
  if (plan.action >= Plan::Action::GetBuffer) return accessBufferField(environment, plan, info);
  return Call(environment, plan).run(info);
}

napi_value resume(Environment& environment, const Plan& plan, Scope& scope, const Word* outs,
                  Handle* const* handles, Word result) {
  return Call(environment, plan).resume(scope, outs, handles, result);
}

Call::Extras& Call::extras() {
  if (!extras_) extras_ = std::make_unique<Extras>();
  return *extras_;
}

void Call::fail(Failure failure) {
  // A callback's exception is the cause of whatever C made of its `onError`.
  if (!failure_ || (failure.callbackId && !failure_->callbackId)) {
    failure_ = std::move(failure);
  }
}

std::vector<Handle*> Call::allHandles() const {
  std::vector<Handle*> all;
  forEachHandle([&](size_t, Handle& handle) { all.push_back(&handle); });
  return all;
}

napi_value Call::run(napi_callback_info info) {
  prepare(info);
  if (plan_.endsHandles) begin();
  if (failure_) return finish();

  Visit* carrier = nullptr;
  if (Scope::mayNeedCarrying(environment_)) {
    forEachHandle([&](size_t, Handle& handle) {
      if (carrier == nullptr) carrier = Scope::carrierFor(environment_, handle);
    });
  }

  const std::vector<Handle*> all =
      extras_ && !extras_->elements.empty() ? allHandles() : std::vector<Handle*>();
  Handle* const self = receiver();
  Scope scope(environment_, all.empty() ? handles_ : all.data(), all.empty() ? taken_ : all.size(),
              &self);
  scope.exposesMemory = exposesMemory_;
  if (carrier == nullptr) {
    execute();
  } else {
    findContexts();
    if (!carrier->perform([this] { execute(); })) fail("busy", 0);
  }
  scope.leave();
  return finish(&scope);
}

napi_value Call::resume(Scope& scope, const Word* outs, Handle* const* handles, Word result) {
  for (; taken_ < count(); taken_++) {
    const Parameter& parameter = plan_.parameters[taken_];
    // Nothing that is left to do looks at the value of an argument.
    positions_.words[taken_] = parameter.indirect ? extend(*outs++, parameter.scalar) : 0;
    positions_.counts[taken_] = Positions::kUnknown;
    const bool isHandle = parameter.role == Parameter::Role::Handle;
    handles_[taken_] = isHandle ? *handles++ : nullptr;
    if (handles_[taken_] != nullptr) lifetime::Graph::use(*handles_[taken_]);
  }
  positions_.words[count()] = result;
  positions_.counts[count()] = Positions::kUnknown;
  conclude(0);
  scope.leave();
  return finish(&scope);
}

void Call::abandon() {
  fail("stopped", 0);
  copies_ = false;
  finish();
}

napi_value Call::finish(Scope* scope) {
  napi_env env = environment_.env;
  if (scope != nullptr && scope->wasVisited()) {
    if (auto fromCallback = scope->takeFailure()) fail(std::move(*fromCallback));
  }

  if (ran_) {
    if (extras_) checkMissedCallbacks();
    for (size_t i = 0; copies_ && i < count(); i++) {
      const Parameter& parameter = plan_.parameters[i];
      if (!parameter.writable || parameter.keep != Parameter::Keep::No || originals_[i] == nullptr)
        continue;
      copyInto(env, arguments_[parameter.argument], originals_[i],
               positions_.counts[i] * parameter.content.elementSize);
    }
    if (!failure_ && plan_.valueCount > 0) {
      if (auto failure = results_.publish()) fail(std::move(*failure));
    }
  }
  if (consuming_) finishConsuming();
  if (ran_ && plan_.makesHandles) {
    if (auto failure = results_.adoptHandles(parents(), hasFailed())) fail(std::move(*failure));
  }
  if (ran_ && environment_.loans.anyForParts) reclaimLoans();
  if (ran_ && (plan_.lends || extras_)) placeLoans();
  if (ran_ && consuming_) passOnLoans();

  // Destructors may run from here on, and JavaScript with them. The families go last, so that all
  // that waited for them is freed together, in order.
  results_.release(hasFailed());
  releaseAll();
  if (scope != nullptr) scope->finish();
  if (afterRelease) afterRelease();
  environment_.settle();

  if (!environment_.isRunning()) return nullptr;
  environment_.frame->failed = hasFailed() ? 1 : 0;
  if (failure_) return failure_->toJs(env);
  napi_value values[kMaxParameters + 1];
  const size_t valueCount = results_.write(values);
  if (valueCount <= 1) return valueCount == 1 ? values[0] : nullptr;
  napi_value array = js::array(env);
  for (size_t i = 0; i < valueCount; i++) js::setElement(env, array, i, values[i]);
  return array;
}

}  // namespace haft
