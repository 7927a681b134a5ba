// Carries callbacks from other threads to the JavaScript thread, and calls back the other way.
#pragma once

#include <atomic>
#include <chrono>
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
#include "js/waker.h"
#include "plan/closure.h"

namespace haft {

class RemoteCallback;

// Work that another thread does while the JavaScript thread waits, and serves its callbacks.
class Errand {
 public:
  Errand(Bridge& bridge, const std::function<void()>& work) : bridge_(bridge), work_(work) {}

  static inline thread_local Errand* onThisThread = nullptr;

  // The first is for the other thread. Both let go of the bridge's lock meanwhile.
  void run(std::unique_lock<std::mutex>& lock);
  void await(std::unique_lock<std::mutex>& lock);

 private:
  friend class Bridge;

  Bridge& bridge_;
  const std::function<void()>& work_;
  std::shared_ptr<RemoteCallback> callback_;  // One that the work has made.
  bool isDone_ = false;
};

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
  friend class OwnThread;
  enum class Stage : uint8_t { Waiting, Serving, Answered, Left };

  void take(Errand& errand);

  Stage stage_ = Stage::Waiting;
  bool isOnOwnThread_ = false;
  Word result_ = 0;
  Errand* errand_ = nullptr;  // For the waiting thread to begin.
  std::condition_variable changed_;
};

// Outlives its environment, since C may keep a closure for ever.
class Bridge {
 public:
  explicit Bridge(CallContext& context);

  // Must come first. It runs the program's async hooks.
  void open() { waker_.open(); }
  // The process stays alive while the sum of the changes is above zero.
  void hold(int change) { waker_.hold(change); }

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
  friend class Errand;
  friend class OwnThread;
  friend class RemoteCallback;
  using Lock = std::unique_lock<std::mutex>;

  // Nobody can tell whether a synchronous call is waiting for the thread that waits for it. One
  // that lasts this long is taken to be.
  static constexpr auto kPatience = std::chrono::seconds(2);

  void wake();
  void onWake();
  std::optional<uint32_t> runningCall();
  bool awaitTurn(RemoteCallback& remote, Lock& lock);
  void awaitAnswer(RemoteCallback& remote, Lock& lock);
  std::shared_ptr<RemoteCallback> withdraw(const RemoteCallback& remote);
  void serveOutOfTurn(RemoteCallback& remote, Lock& lock);

  const std::thread::id thread_ = std::this_thread::get_id();
  std::atomic<CallContext*> context_;
  std::mutex mutex_;
  // Tells whoever waits for an errand or for an own thread that something has happened there.
  std::condition_variable progress_;
  Waker waker_;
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
