#include "entry/environment.h"

#include <algorithm>
#include <utility>

#include "callback/bridge.h"
#include "callback/closure.h"
#include "support/immortal.h"
#include "support/per_thread.h"

namespace haft {

// `process.exit()` runs no cleanup hook. But its thread's own objects are destroyed at the moment
// wanted: after JavaScript's last listener, and while the C libraries still work.
class Environment::ExitWatch {
 public:
  static std::vector<Environment*>& environments() { return perThread<ExitWatch>().environments_; }

  ~ExitWatch() {
    Reference::engineIsGone = true;
    for (auto each = environments_.rbegin(); each != environments_.rend(); ++each) (*each)->end();
  }

 private:
  std::vector<Environment*> environments_;
};

void Environment::create(napi_env env) {
  auto* environment = new Environment(env);
  napi_set_instance_data(env, environment, nullptr, nullptr);
  if (napi_env none = nullptr; firstEnv_.compare_exchange_strong(none, env)) first_ = environment;
  // A call of one may reach a callback of another.
  for (Environment* earlier : ExitWatch::environments()) {
    earlier->bars.add(1);
    if (!std::exchange(environment->sharesThread, true)) environment->bars.add(1);
  }
  ExitWatch::environments().push_back(environment);
  const auto cleanUp = [](void* data) {
    auto* ending = static_cast<Environment*>(data);
    if (Reference::engineIsGone) return;
    auto& watched = ExitWatch::environments();
    watched.erase(std::remove(watched.begin(), watched.end(), ending), watched.end());
    ending->end();
    ending->release();
  };
  napi_add_env_cleanup_hook(env, cleanUp, environment);
}

Environment& Environment::lookUp(napi_env env) {
  void* environment = nullptr;
  napi_get_instance_data(env, &environment);
  return *static_cast<Environment*>(environment);
}

void Environment::useFrame(Frame* shared) {
  frame = shared;
  bars.showIn(shared);
  if (isFirst(env)) firstFrame_ = shared;
}

void Environment::end() {
  running_ = false;
  bars.showIn(nullptr);
  collecting_ = true;
  beginExit();
  asyncCalls.stop();
  if (Reference::engineIsGone) asyncCalls.finishReturned();
  for (const auto& thread : threads) thread->drain();
  settle();
  handles.closeAll();
  settle();
  // After a worker, the process goes on, and C may still use what it keeps until exit.
  if (isMainThread) retainer.unpinAll();
  settle();

  for (const auto& thread : threads) thread->end();
  if (bridge_ != nullptr) bridge_->close();
  retainer.abandonAll();
  handles.abandonAll();
  hooks.disconnect();
  frameBuffer = {};
  if (firstEnv_ == env) firstEnv_ = nullptr;
}

void Environment::settleNow() {
  takeNotifications();
  do {
    handles.graph.resume();
  } while (asyncCalls.startNext() || handles.graph.families.hasDeferred());
}

void Environment::takeNotifications() {
  if (!notified_.exchange(false)) return;
  for (Closure* notifier : bridge_->takeNotifications()) retainer.notified(*notifier);
}

Bridge& Environment::bridge() {
  if (bridge_ == nullptr) {
    bridge_ = &immortal<Bridge>(*this);
    if (isExiting_) bridge_->refuseRemoteCallbacks();
  }
  bridge_->open();
  return *bridge_;
}

void Environment::beginExit() {
  if (!std::exchange(isExiting_, true)) asyncCalls.noteReturned();
  if (bridge_ != nullptr) bridge_->refuseRemoteCallbacks();
}

Closure* Environment::takeClosure(CallbackSignature* signature) {
  if (signature == nullptr && notifierSignature_ == nullptr) {
    notifierSignature_ = &immortal<CallbackSignature>();
    notifierSignature_->isNotifier = true;
    notifierSignature_->interface = std::make_unique<Interface>(Passing{}, std::vector<Passing>{});
  }
  Closure* closure =
      haft::takeClosure(signature != nullptr ? *signature : *notifierSignature_, bridge());
  if (closure != nullptr) closure->lend(bars);
  return closure;
}

}  // namespace haft
