// Gets a function run from the event loop, at the request of any thread. No timer or other function
// that a program could replace has a part in it.
#pragma once

#include <node_api.h>

#include <cstddef>
#include <functional>
#include <mutex>
#include <utility>

#include "js/context.h"

namespace haft {

// It must live as long as its context, which it retains until Node is done with it.
class Waker {
 public:
  // `onWake` runs once for each `wake`, and the microtasks after it. `onClose` runs when the loop
  // ends.
  Waker(JsContext& context, const char* name, std::function<void()> onWake,
        std::function<void()> onClose = {})
      : context_(context), name_(name), onWake_(std::move(onWake)), onClose_(std::move(onClose)) {}

  // Must come before the rest. The first time, it runs the program's async hooks, and it keeps the
  // async context for good.
  void open();
  // For any thread. It does nothing once the loop has ended.
  void wake();
  // The process stays alive while the sum of the changes is above zero.
  void hold(int change);

 private:
  void close();

  JsContext& context_;
  const char* const name_;
  const std::function<void()> onWake_;
  const std::function<void()> onClose_;
  std::mutex mutex_;  // For other threads, which only read `function_`.
  napi_threadsafe_function function_ = nullptr;
  bool closed_ = false;
  size_t holds_ = 0;
};

}  // namespace haft
