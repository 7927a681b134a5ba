// The outermost layer of an environment (see js/context.h): its queues, its threads and its plans,
// and how it begins and ends.
#pragma once

#include <node_api.h>

#include <atomic>
#include <map>
#include <memory>
#include <vector>

#include "async/calls.h"
#include "async/library_thread.h"
#include "call/context.h"
#include "entry/calls.h"

namespace haft {

class Environment final : public CallContext {
 public:
  static void create(napi_env env);

  static Environment& of(napi_env env) { return isFirst(env) ? first() : lookUp(env); }
  // The first environment to load haft, mostly the only one, is found without asking Node-API.
  static bool isFirst(napi_env env) { return env == firstEnv_.load(std::memory_order_relaxed); }
  static Environment& first() { return *first_; }
  // In one load, where `first().frame` takes two. See `FirstGateEntry` in gate.cc.
  static Frame& firstFrame() { return *firstFrame_; }

  void useFrame(Frame* shared);

  // Both by the id of the plan. Most have no direct call.
  std::vector<std::unique_ptr<Route>> routes;
  std::vector<std::unique_ptr<DirectCall>> directCalls;
  const napi_value* batchValues = nullptr;
  ProbeGate probe{*this};
  ParkedCall parked{};

  AsyncCalls asyncCalls{*this};
  std::map<Word, LibraryState> libraries;
  std::vector<std::unique_ptr<LibraryThread>> threads;  // By id.
  Reference frameBuffer;
  bool isMainThread = false;
  bool sharesThread = false;  // With an earlier one, as under Jest.

  // The way in for other threads, made on first use.
  Bridge& bridge();
  // From now on, every callback from another thread gets its `onError`. It may be called again.
  void beginExit();

  void takeNotifications() override;
  void keepAlive(int change) override { bridge_->hold(change); }
  lifetime::Ticket* currentExclusive() override { return asyncCalls.waits.current(); }
  Closure* takeClosure(CallbackSignature* signature) override;

 private:
  class ExitWatch;

  explicit Environment(napi_env env) : CallContext(env) {}
  ~Environment() override = default;

  static Environment& lookUp(napi_env env);
  void settleNow() override;
  void end();

  static inline std::atomic<napi_env> firstEnv_{nullptr};
  static inline Environment* first_ = nullptr;
  static inline Frame* firstFrame_ = nullptr;

  Bridge* bridge_ = nullptr;
  CallbackSignature* notifierSignature_ = nullptr;
  bool isExiting_ = false;
};

}  // namespace haft
