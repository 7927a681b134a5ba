#include "environment.h"

#include <algorithm>

#include "call/thunk.h"
#include "callback/bridge.h"
#include "immortal.h"
#include "per_thread.h"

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

Environment::Environment(napi_env env)
    : env(env),
      handles(*this),
      loans(*this),
      hooks(*this),
      asyncCalls(*this),
      waits(*this),
      loopTasks(*this) {}

Environment::~Environment() = default;

Environment& Environment::create(napi_env env) {
  auto* environment = new Environment(env);
  napi_set_instance_data(env, environment, nullptr, nullptr);
  if (napi_env none = nullptr; firstEnv_.compare_exchange_strong(none, env)) first_ = environment;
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
  return *environment;
}

Environment& Environment::lookUp(napi_env env) {
  void* environment = nullptr;
  napi_get_instance_data(env, &environment);
  return *static_cast<Environment*>(environment);
}

void Environment::end() {
  running_ = false;
  collecting_ = true;
  refuseVisits();
  asyncCalls.stop();
  settle();
  handles.closeAll();
  settle();
  // After a worker, the process goes on, and C may still use what it keeps until exit.
  if (isMainThread) loans.unpinAll();
  settle();

  if (bridge_ != nullptr) bridge_->close();
  loans.abandonAll();
  for (uint32_t slot = 0; slot < handles.table.size(); slot++) {
    Handle& handle = handles.table[slot];
    handle.cell.reset(env);
    if (!handle.extras) continue;
    handle.extras->viewBuffer = {};
    handle.extras->pinnedCell = {};
    loans.abandon(handle.extras->loans);
  }
  hooks.disconnect();
  frameBuffer = {};
  if (firstEnv_ == env) firstEnv_ = nullptr;
}

// Node-API refuses whatever could run JavaScript once none may run, and a comparison is among that.
bool Environment::canRunJavaScript() const {
  const Values values(*this);
  bool same = false;
  return values && napi_strict_equals(env, js::null(env), js::null(env), &same) == napi_ok;
}

void Environment::settleNow() {
  takeNotifications();
  do {
    handles.graph.resume();
  } while (asyncCalls.startNext() || handles.graph.families.hasDeferred());
}

void Environment::takeNotifications() {
  if (!notified_.exchange(false)) return;
  for (Closure* notifier : bridge_->takeNotifications()) loans.notified(*notifier);
}

Bridge& Environment::bridge() {
  if (bridge_ == nullptr) {
    bridge_ = &immortal<Bridge>(*this);
    if (refusesVisits_) bridge_->refuseVisits();
  }
  return *bridge_;
}

void Environment::refuseVisits() {
  refusesVisits_ = true;
  if (bridge_ != nullptr) bridge_->refuseVisits();
}

CallbackSignature& Environment::notifierSignature() {
  if (notifierSignature_ == nullptr) {
    notifierSignature_ = &immortal<CallbackSignature>();
    notifierSignature_->isNotifier = true;
    notifierSignature_->interface = std::make_unique<Interface>(Type{}, std::vector<Type>{});
  }
  return *notifierSignature_;
}

void Environment::adjustMemory(int64_t change) const {
  int64_t total = 0;
  if (change != 0 && !Reference::engineIsGone) napi_adjust_external_memory(env, change, &total);
}

}  // namespace haft
