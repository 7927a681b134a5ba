#include "callback/bridge.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "call/running_call.h"
#include "callback/serve.h"

namespace haft {
namespace {

// Nobody can tell whether a synchronous call is waiting for the thread that waits for it. One that
// lasts this long is taken to be.
constexpr auto kPatience = std::chrono::seconds(2);
constexpr auto kLookEvery = std::chrono::milliseconds(100);

// The remote whose job this thread is running.
thread_local RemoteCallback* performingFor = nullptr;

}  // namespace

Bridge::Bridge(CallContext& context) : context_(&context) {
  napi_env env = context.env;
  const auto onCall = [](napi_env calledIn, napi_value, void* bridge, void*) {
    if (calledIn != nullptr) static_cast<Bridge*>(bridge)->onWake();
  };
  napi_create_threadsafe_function(env, nullptr, nullptr, js::string(env, "haft.callback"), 0, 1,
                                  nullptr, nullptr, this, onCall, &waker_);
  napi_unref_threadsafe_function(env, waker_);
  // Hooks run last first, so this one stops the use of the waker before Node frees it.
  napi_add_env_cleanup_hook(
      env, [](void* bridge) { static_cast<Bridge*>(bridge)->refuseRemoteCallbacks(); }, this);
}

void Bridge::wake() {
  if (refusing_ || std::exchange(awake_, true)) return;
  napi_call_threadsafe_function(waker_, nullptr, napi_tsfn_nonblocking);
}

// Serves one remote at a time, so that a thread that calls without pause cannot starve the loop.
void Bridge::onWake() {
  // An ending worker waits for its calls on the pool, and with them for every callback they make.
  if (const CallContext* own = context_; own != nullptr && !own->canRunJavaScript())
    refuseRemoteCallbacks();
  Lock lock(mutex_);
  awake_ = false;
  if (refusing_) return;
  CallContext& context = *context_;
  const std::vector<uint32_t> stalled = std::exchange(stalled_, {});
  std::shared_ptr<RemoteCallback> remote;
  if (!waiting_.empty()) {
    remote = std::move(waiting_.front());
    waiting_.pop_front();
    remote->stage_ = RemoteCallback::Stage::Serving;
    if (!waiting_.empty()) wake();
  }
  lock.unlock();

  for (const uint32_t signature : stalled)
    context.hooks.report(failureOfCallback(FailureKind::Stalled, signature));
  if (remote) serveRemote(context, *remote);
  context.settle();
}

Word Bridge::carry(Closure& closure, void** arguments) {
  const Word onError = closure.signature.onError;
  RemoteCallback* outer =
      performingFor != nullptr && &performingFor->closure.bridge == this ? performingFor : nullptr;
  if (outer == nullptr && closure.blocksItsThread) {
    closure.signalled = true;
    return onError;
  }

  Lock lock(mutex_);
  if (refusing_) return onError;
  AsyncCall* asyncCall = AsyncCall::onThisThread;
  if (asyncCall != nullptr && !asyncCall->belongsTo(*context_)) asyncCall = nullptr;
  const auto remote = std::make_shared<RemoteCallback>(closure, arguments, asyncCall);
  present_.push_back(remote.get());
  if (outer != nullptr) {
    remote->stage_ = RemoteCallback::Stage::Serving;
    outer->nested_ = remote;
    outer->changed_.notify_all();
  } else {
    waiting_.push_back(remote);
    wake();
  }
  if (awaitTurn(*remote, lock)) {
    awaitAnswer(*remote, lock);
  } else {
    waiting_.erase(std::find(waiting_.begin(), waiting_.end(), remote));
  }
  present_.erase(std::find(present_.begin(), present_.end(), remote.get()));
  const bool answered =
      std::exchange(remote->stage_, RemoteCallback::Stage::Left) == RemoteCallback::Stage::Answered;
  remote->changed_.notify_all();
  return answered ? remote->result_ : onError;
}

// A number for the synchronous call that the JavaScript thread is in, if any.
std::optional<uint32_t> Bridge::runningCall() {
  CallContext& context = *context_;
  if (context.running.load() == context.remoteCall.load()) return std::nullopt;
  if (!context.watched.exchange(true)) callsWatched_++;
  return callsWatched_;
}

// False if the JavaScript thread will not come.
bool Bridge::awaitTurn(RemoteCallback& remote, Lock& lock) {
  std::optional<uint32_t> call;
  auto since = std::chrono::steady_clock::now();
  for (; remote.stage_ == RemoteCallback::Stage::Waiting;
       remote.changed_.wait_for(lock, kLookEvery)) {
    if (refusing_) return false;
    const std::optional<uint32_t> current = runningCall();
    const auto now = std::chrono::steady_clock::now();
    if (std::exchange(call, current) != current) since = now;
    if (!call || (call != stuckCall_ && now - since < kPatience)) continue;
    if (std::exchange(stuckCall_, call) != call) stalled_.push_back(remote.closure.signature.id);
    return false;
  }
  return true;
}

void Bridge::awaitAnswer(RemoteCallback& remote, Lock& lock) {
  while (remote.stage_ != RemoteCallback::Stage::Answered && !refusing_) {
    if (remote.job_ == nullptr) {
      remote.changed_.wait(lock);
      continue;
    }
    lock.unlock();
    RemoteCallback* outer = std::exchange(performingFor, &remote);
    (*remote.job_)();
    performingFor = outer;
    lock.lock();
    remote.job_ = nullptr;
    remote.changed_.notify_all();
  }
}

bool RemoteCallback::perform(const std::function<void()>& job) {
  Bridge& bridge = closure.bridge;
  Bridge::Lock lock(bridge.mutex_);
  if (bridge.refusing_) return false;
  job_ = &job;
  changed_.notify_all();
  while (job_ != nullptr) {
    if (!nested_) {
      changed_.wait(lock);
      continue;
    }
    const std::shared_ptr<RemoteCallback> nested = std::move(nested_);
    lock.unlock();
    serveNestedRemote(*bridge.context_, *nested);
    lock.lock();
  }
  return true;
}

void RemoteCallback::whileWaiting(const std::function<void()>& write) {
  const Bridge::Lock lock(closure.bridge.mutex_);
  if (stage_ == Stage::Serving) write();
}

void RemoteCallback::answer(Word result) {
  whileWaiting([&] {
    result_ = result;
    stage_ = Stage::Answered;
    changed_.notify_all();
  });
}

void Bridge::notify(Closure& notifier) {
  const Lock lock(mutex_);
  CallContext* context = context_;
  if (context == nullptr) return;
  notifier.signalled = true;
  notifications_.push_back(&notifier);
  context->noteNotification();
  RunningCall* call = std::this_thread::get_id() == thread_ ? context->running.load() : nullptr;
  if (call == nullptr) return wake();
  // It then takes the way out that tidies up after callbacks.
  call->noteCallback();
}

std::vector<Closure*> Bridge::takeNotifications() {
  const Lock lock(mutex_);
  return std::exchange(notifications_, {});
}

void Bridge::refuseRemoteCallbacks() {
  const Lock lock(mutex_);
  refusing_ = true;
  for (RemoteCallback* remote : present_) remote->changed_.notify_all();
}

void Bridge::close() {
  const Lock lock(mutex_);
  context_ = nullptr;
}

}  // namespace haft
