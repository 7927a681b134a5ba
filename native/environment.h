// All of haft's state for one JavaScript environment: the main thread's, or a worker's.
#pragma once

#include <node_api.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "call/async.h"
#include "call/visits.h"
#include "call/waits.h"
#include "frame.h"
#include "handle/handles.h"
#include "handle/loans.h"
#include "hints.h"
#include "hooks.h"
#include "loop_tasks.h"
#include "plan/plan.h"
#include "reference.h"

namespace haft {

class Bridge;
class Scope;
struct Thunk;

class Environment {
 public:
  static Environment& create(napi_env env);

  static Environment& of(napi_env env) { return isFirst(env) ? first() : lookUp(env); }
  // The first environment to load haft, mostly the only one, is found without asking Node-API.
  static bool isFirst(napi_env env) { return env == firstEnv_.load(std::memory_order_relaxed); }
  static Environment& first() { return *first_; }

  napi_env env;
  Frame* frame = nullptr;
  std::vector<std::unique_ptr<Plan>> plans;
  std::vector<std::unique_ptr<Thunk>> thunks;  // By plan; most have none.

  // The innermost call into C on this thread, and the innermost callback that another thread waits
  // for. Other threads read them to tell whether this one is stuck in C.
  std::atomic<Scope*> scope{nullptr};
  std::atomic<Scope*> visitScope{nullptr};
  // Such a thread sets this, and each outermost call clears it: while it stays set, it is the same
  // call.
  std::atomic<bool> watched{false};

  Handles handles;
  Loans loans;
  Hooks hooks;
  AsyncCalls asyncCalls;
  Waits waits;
  LoopTasks loopTasks;
  std::vector<std::unique_ptr<HandleClass>> classes;
  std::map<void*, LibraryState> libraries;
  // Reused, so that a call with a callback allocates nothing for it.
  std::deque<Visits> allVisits;
  std::vector<Visits*> spareVisits;
  Reference frameBuffer;
  bool isMainThread = false;
  // The handles that the last call made, until JavaScript has them.
  std::vector<lifetime::RecordRef> undelivered;

  // The handle in the frame's first slot; null if it is gone.
  Handle* subject() const { return handles.table.find(frame->slots[0]); }

  // Counts the calls into JavaScript, after which nothing that it said before can be relied on.
  uint32_t entries = 0;
  // The Node-API arguments of a call that has no `info`, because it is one of a stretch.
  const napi_value* queuedArguments = nullptr;

  // Fetches the first `count` Node-API arguments of a call.
  void fetchArguments(napi_callback_info info, size_t count, napi_value* arguments) const {
    if (rarely(info == nullptr)) {
      std::copy_n(queuedArguments, count, arguments);
    } else {
      napi_get_cb_info(env, info, &count, arguments, nullptr, nullptr);
    }
  }

  // False once JavaScript has ended.
  bool isRunning() const { return running_; }
  // False too while a worker is being ended, which nothing announces.
  bool canRunJavaScript() const;
  bool isCollecting() const { return collecting_; }

  // Does what had to wait for a call to end: releases, destructors and queued calls.
  void settle() {
    if (notified_.load(std::memory_order_relaxed) || handles.graph.families.hasNews()) settleNow();
  }
  void noteNotification() { notified_.store(true); }
  void takeNotifications();

  // The way in for other threads, made on first use.
  Bridge& bridge();
  // Gives every callback from another thread its `onError`, now and from now on.
  void refuseVisits();
  CallbackSignature& notifierSignature();

  void adjustMemory(int64_t change) const;

  // Finalizers may run after the environment has ended, so each holds a reference to this.
  void retain() { references_++; }
  void release() {
    if (--references_ == 0) delete this;
  }

  // While one of these lives, destructors do not enter JavaScript.
  class Collecting {
   public:
    explicit Collecting(Environment& environment)
        : environment_(environment), before_(std::exchange(environment.collecting_, true)) {}
    Collecting(const Collecting&) = delete;
    Collecting& operator=(const Collecting&) = delete;
    ~Collecting() {
      environment_.settle();
      environment_.collecting_ = before_;
    }

   private:
    Environment& environment_;
    bool before_;
  };

  // A scope for JavaScript values; false if there can be none any more.
  class Values {
   public:
    explicit Values(const Environment& environment, bool wanted = true) {
      if (wanted && environment.running_) scope_.emplace(environment.env);
    }
    explicit operator bool() const { return scope_.has_value(); }

   private:
    std::optional<ValueScope> scope_;
  };

 private:
  class ExitWatch;

  explicit Environment(napi_env env);
  ~Environment();

  static Environment& lookUp(napi_env env);
  void settleNow();
  void end();

  static inline std::atomic<napi_env> firstEnv_{nullptr};
  static inline Environment* first_ = nullptr;

  Bridge* bridge_ = nullptr;
  CallbackSignature* notifierSignature_ = nullptr;
  std::atomic<bool> notified_{false};
  size_t references_ = 1;
  bool refusesVisits_ = false;
  bool running_ = true;
  bool collecting_ = false;
};

}  // namespace haft
