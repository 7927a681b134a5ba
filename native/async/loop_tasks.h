// Runs tasks from the event loop, each after the microtasks that came before it. No timer or other
// function that a program could replace has a part in it.
#pragma once

#include <node_api.h>

#include <deque>
#include <functional>

#include "call/context.h"

namespace haft {

class LoopTasks {
 public:
  explicit LoopTasks(CallContext& context) : context_(context) {}

  // Must come before `post`. The first time, it runs the program's async hooks.
  void prepare();
  // The task keeps the process alive. It never runs if JavaScript ends first.
  void post(std::function<void()> task);

 private:
  void runNext();

  CallContext& context_;
  napi_threadsafe_function waker_ = nullptr;
  bool closed_ = false;
  std::deque<std::function<void()>> tasks_;
};

}  // namespace haft
