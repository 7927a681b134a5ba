// The thread of a library that must stay on one: in which order its work gets there.
//
// It is given one async call at a time, and the next when that has been finished. So it is free
// whenever finishing needs it, and the destructors that were put off have their chance.
#pragma once

#include <deque>
#include <vector>

#include "async/loop_tasks.h"
#include "callback/own_thread.h"
#include "ffi/home_thread.h"

namespace haft {

class LibraryThread final : public HomeThread {
 public:
  // Throws std::system_error if the system will not start it.
  LibraryThread(CallContext& context, LoopTasks& loopTasks, Bridge& bridge)
      : context_(context), loopTasks_(loopTasks), bridge_(bridge), thread_(bridge) {}

  // `complete` runs on the JavaScript thread, even if that ends before `execute` has begun.
  void runAsync(Work execute, Work complete);

  bool isHere() const override;
  bool hasAsyncCalls() const override { return !handed_.empty() || !backlog_.empty(); }
  bool runCall(const Work& work) override;
  void runDestructor(const Work& work) override;
  void runHelper(const Work& work) override;
  bool wouldDelay(bool isUnasked) const override;
  void whenFree(Work work) override { putOff_.push_back(std::move(work)); }

  // JavaScript has ended. Waits for the calls that are in C, and drops the others.
  void drain();
  // After the last destructor.
  void end() { thread_.end(); }

 private:
  struct Job {
    Work execute;
    Work complete;
  };

  bool mayRunJavaScript() const;
  void handOver();
  void completeFirst();
  void doPutOff();

  CallContext& context_;
  LoopTasks& loopTasks_;
  Bridge& bridge_;
  std::deque<Job> backlog_;
  std::deque<Work> handed_;  // What completes each call that the thread has been given.
  std::vector<Work> putOff_;
  bool isCompleting_ = false;
  OwnThread thread_;
};

}  // namespace haft
