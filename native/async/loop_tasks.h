// Runs tasks from the event loop, each after the microtasks that came before it.
#pragma once

#include <deque>
#include <functional>
#include <mutex>

#include "call/context.h"
#include "js/waker.h"

namespace haft {

class LoopTasks {
 public:
  using Task = std::function<void()>;

  explicit LoopTasks(CallContext& context)
      : context_(context), waker_(context, "haft.queue", [this] { runNext(); }) {}

  // Must come before the rest. The first time, it runs the program's async hooks.
  void prepare() { waker_.open(); }
  // The task keeps the process alive. It never runs if JavaScript ends first.
  void post(Task task);

  // The same in two steps, of which any thread may take the second.
  void expect() { waker_.hold(+1); }
  void deliver(Task task);

 private:
  void runNext();

  CallContext& context_;
  Waker waker_;
  std::mutex mutex_;
  std::deque<Task> tasks_;
};

}  // namespace haft
