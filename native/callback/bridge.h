// Carries callbacks from other threads to the JavaScript thread, and calls back the other way.
#pragma once

#include <node_api.h>

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "call/context.h"
#include "plan/closure.h"

namespace haft {

// One callback, made on another thread, which waits for the answer.
class RemoteCallback final : public WaitingThread {
 public:
  RemoteCallback(Closure& closure, void** arguments, AsyncCall* asyncCall)
      : closure(closure), lease(closure.lease), arguments(arguments), asyncCall(asyncCall) {}

  Closure& closure;
  const uint32_t lease;
  void** const arguments;
  AsyncCall* const asyncCall;  // The one that the thread is running, if any.

  bool perform(const std::function<void()>& job) override;
  // Runs `write`, which may touch the waiting thread's memory, unless that thread has left.
  void whileWaiting(const std::function<void()>& write);
  void answer(Word result);

 private:
  friend class Bridge;
  enum class Stage : uint8_t { Waiting, Serving, Answered, Left };

  Stage stage_ = Stage::Waiting;
  Word result_ = 0;
  const std::function<void()>* job_ = nullptr;
  std::shared_ptr<RemoteCallback> nested_;  // A callback that the job made.
  std::condition_variable changed_;
};

// Outlives its environment, since C may keep a closure for ever.
class Bridge {
 public:
  explicit Bridge(CallContext& context);

  // Null on any other thread, and after the environment has ended.
  CallContext* contextOfThisThread() const {
    return std::this_thread::get_id() == thread_ ? context_.load() : nullptr;
  }

  // For other threads: waits for the JavaScript thread to run the callback.
  Word carry(Closure& closure, void** arguments);
  // For any thread: C has called a destroy notifier.
  void notify(Closure& notifier);

  std::vector<Closure*> takeNotifications();
  void refuseRemoteCallbacks();
  void close();

 private:
  friend class RemoteCallback;
  using Lock = std::unique_lock<std::mutex>;

  void wake();
  void onWake();
  std::optional<uint32_t> runningCall();
  bool awaitTurn(RemoteCallback& remote, Lock& lock);
  void awaitAnswer(RemoteCallback& remote, Lock& lock);

  const std::thread::id thread_ = std::this_thread::get_id();
  std::atomic<CallContext*> context_;
  std::mutex mutex_;
  napi_threadsafe_function waker_ = nullptr;
  bool refusing_ = false;
  bool awake_ = false;
  std::deque<std::shared_ptr<RemoteCallback>> waiting_;
  std::vector<RemoteCallback*> present_;
  std::vector<Closure*> notifications_;
  std::vector<uint32_t> stalled_;  // The signatures of the callbacks that gave up.
  uint32_t callsWatched_ = 0;
  std::optional<uint32_t> stuckCall_;
};

}  // namespace haft
