#include "async/library_thread.h"

#include <utility>

#include "call/running_call.h"

namespace haft {

void LibraryThread::runAsync(Work execute, Work complete) {
  backlog_.push_back({std::move(execute), std::move(complete)});
  if (handed_.empty() && !isCompleting_) handOver();
}

void LibraryThread::handOver() {
  Job job = std::move(backlog_.front());
  backlog_.pop_front();
  handed_.push_back(std::move(job.complete));
  loopTasks_.expect();
  thread_.post([this, execute = std::move(job.execute)] {
    execute();
    loopTasks_.deliver([this] { completeFirst(); });
  });
}

void LibraryThread::completeFirst() {
  const Work complete = std::move(handed_.front());
  handed_.pop_front();
  isCompleting_ = true;
  complete();
  if (handed_.empty()) doPutOff();
  isCompleting_ = false;
  if (handed_.empty() && !backlog_.empty()) handOver();
}

void LibraryThread::doPutOff() {
  for (const Work& work : std::exchange(putOff_, {})) work();
}

bool LibraryThread::mayRunJavaScript() const {
  return !context_.isCollecting() && !context_.running.load()->exposesMemory;
}

bool LibraryThread::runCall(const Work& work) {
  // Calls reach C in the order in which they were made, but for those of a callback.
  if (!backlog_.empty() && !thread_.isBeingServed()) {
    while (!backlog_.empty()) handOver();
  }
  // An async call may be waiting for the thread whose callback has made this call.
  return thread_.perform(work, {mayRunJavaScript(), RunningCall::isInRemoteCallback(context_)});
}

void LibraryThread::runDestructor(const Work& work) { thread_.perform(work, {mayRunJavaScript()}); }

// A thread that waits for its callback has the library's state, and this one may be waiting for it.
bool LibraryThread::isHere() const {
  return OwnThread::current == &thread_ || Errand::onThisThread != nullptr;
}

void LibraryThread::runHelper(const Work& work) {
  if (bridge_.contextOfThisThread() == nullptr) return thread_.postAndWait(work);
  RunningCall call(context_, nullptr, 0, nullptr);
  call.isOwn = true;
  thread_.perform(work, {});
  call.leave();
  if (const auto failure = call.finish()) context_.hooks.report(*failure);
}

bool LibraryThread::wouldDelay(bool isUnasked) const {
  return !handed_.empty() && context_.isRunning() &&
         (isUnasked || RunningCall::isInRemoteCallback(context_));
}

void LibraryThread::drain() {
  const bool isAtRest = thread_.awaitRest();
  for (const Work& complete : std::exchange(handed_, {})) {
    if (isAtRest) complete();
  }
  for (const Job& job : std::exchange(backlog_, {})) job.complete();
  doPutOff();
}

}  // namespace haft
