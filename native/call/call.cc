#include "call/call.h"

#include <utility>

#include "plan/types.h"

namespace haft {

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

void Call::run() {
  prepare();
  if (plan_.does.hasAny(kHasBeginning)) begin();
  if (failure_) return finish();

  WaitingThread* thread = nullptr;
  if (RunningCall::isInRemoteCallback(context_) && !plan_.is(Action::Answer)) {
    forEachHandle([&](size_t, Handle& handle) {
      if (thread == nullptr) thread = RunningCall::threadFor(context_, handle);
    });
  }

  const std::vector<Handle*> all =
      extras_ && !extras_->elements.empty() ? allHandles() : std::vector<Handle*>();
  Handle* const self = receiver();
  RunningCall running(context_, all.empty() ? handles_ : all.data(),
                      all.empty() ? taken_ : all.size(), &self);
  running.exposesMemory = exposesMemory_;
  if (home() != nullptr) {
    findContexts();
    if (!home()->runCall([this] { execute(); })) fail(FailureKind::ThreadBusy, 0);
  } else if (thread == nullptr) {
    execute();
  } else {
    findContexts();
    if (!thread->perform([this] { execute(); })) fail(FailureKind::Busy, 0);
  }
  running.leave();
  finish(&running);
}

void Call::resume(const Returned& returned) {
  const Word* outs = returned.outs;
  Handle* const* handles = returned.handles;
  for (; taken_ < count(); taken_++) {
    const Parameter& parameter = plan_.parameters[taken_];
    // Nothing that is left to do looks at the value of an argument.
    positions_.words[taken_] = parameter.indirect ? extend(*outs++, scalarOf(parameter.type)) : 0;
    positions_.counts[taken_] = Positions::kUnknown;
    const bool isHandle =
        parameter.from == From::Argument && parameter.type.kind == TypeKind::Handle;
    handles_[taken_] = isHandle ? *handles++ : nullptr;
    if (handles_[taken_] != nullptr) lifetime::Graph::use(*handles_[taken_]);
  }
  positions_.words[count()] = returned.result;
  positions_.counts[count()] = Positions::kUnknown;
  conclude(returned.errorNumber);
  returned.running.leave();
  finish(&returned.running);
}

void Call::abandon() {
  fail(FailureKind::Stopped, 0);
  copies_ = false;
  finish();
}

void Call::copyBack() {
  for (size_t i = 0; i < count(); i++) {
    const Parameter& parameter = plan_.parameters[i];
    const bool isWritten =
        parameter.linked ? parameter.linked->writesBack : parameter.type.writable;
    if (!isWritten || parameter.keep != Keep::No || originals_[i].data == nullptr) continue;
    if ((inPlace_ >> i & 1) == 0)
      values->copyInto(parameter.value, originals_[i].data, originals_[i].size);
  }
}

void Call::finish(RunningCall* running) {
  if (running != nullptr && running->wasCalledBack()) fail(running->takeFailure());

  if (ran_) {
    if (failure_) readKeptMessage();
    if (extras_) checkMissedCallbacks();
    if (copies_) copyBack();
    const audit::Scope audited(visit());
    if (!failure_ && plan_.givesValues) fail(results_.publish());
  }
  if (consuming_) finishConsuming();
  if (ran_ && plan_.is(Action::Answer)) {
    placeAnswers();
  } else if (ran_) {
    if (does(Effect::TakesOver) && accepted_) takeOver();
    const bool makesRecords = plan_.does.hasAny(kMakesRecords);
    if (makesRecords) {
      std::vector<Handle*> found = parents();
      fail(results_.adoptHandles(found, hasFailed()));
      context_.spareParents = std::move(found);
    }
    if (!plan_.blockSizes.empty()) noteBlockSizes();
    if (context_.retainer.anyForParts) reclaimRetained();
    if (does(Effect::Releases) && accepted_) endReleased();
    if (does(Effect::Keeps) || (makesRecords && extras_)) placeRetained();
    if (consuming_) passOnRetained();
  }
  if (rarely(audit_ != nullptr) && ran_) audit_->conclude(results_, positions_.words);

  // Destructors may run from here on, and JavaScript with them. The families go last, so that all
  // that waited for them is freed together, in order.
  results_.release(hasFailed());
  releaseAll();
  if (running != nullptr) running->finish();
  if (afterRelease) afterRelease();
  context_.settle();

  if (!context_.isRunning()) return;
  context_.frame->failed = hasFailed() ? 1 : 0;
  if (!failure_) results_.writeFrame();
}

}  // namespace haft
