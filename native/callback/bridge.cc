#include "callback/bridge.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "call/running_call.h"
#include "callback/own_thread.h"
#include "callback/serve.h"

namespace haft {
namespace {

constexpr auto kLookEvery = std::chrono::milliseconds(100);

}  // namespace

Bridge::Bridge(CallContext& context)
    : context_(&context),
      waker_(
          context, "haft.callback", [this] { onWake(); }, [this] { refuseRemoteCallbacks(); }) {}

void Bridge::wake() {
  if (!refusing_ && !std::exchange(awake_, true)) waker_.wake();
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

std::shared_ptr<RemoteCallback> Bridge::withdraw(const RemoteCallback& remote) {
  const auto place = std::find_if(waiting_.begin(), waiting_.end(),
                                  [&](const auto& each) { return each.get() == &remote; });
  std::shared_ptr<RemoteCallback> found = std::move(*place);
  waiting_.erase(place);
  return found;
}

// From inside a running call, which has to protect its handles as if the callback were its own.
void Bridge::serveOutOfTurn(RemoteCallback& remote, Lock& lock) {
  const std::shared_ptr<RemoteCallback> held = withdraw(remote);
  remote.stage_ = RemoteCallback::Stage::Serving;
  lock.unlock();
  CallContext& context = *context_;
  context.running.load()->noteCallback();
  serveRemote(context, remote);
  lock.lock();
}

Word Bridge::carry(Closure& closure, void** arguments) {
  const Word onError = closure.signature.onError;
  Errand* errand = Errand::onThisThread;
  if (errand != nullptr && &errand->bridge_ != this) errand = nullptr;
  OwnThread* own = OwnThread::current;
  if (own != nullptr && &own->bridge_ != this) own = nullptr;
  if (errand == nullptr && closure.blocksItsThread) {
    closure.signalled = true;
    return onError;
  }

  Lock lock(mutex_);
  // Callbacks are refused so that Node can wait for its pool. It never waits for an own thread.
  if (refusing_ && (errand == nullptr || own == nullptr)) return onError;
  AsyncCall* asyncCall = AsyncCall::onThisThread;
  if (asyncCall != nullptr && !asyncCall->belongsTo(*context_)) asyncCall = nullptr;
  const auto remote = std::make_shared<RemoteCallback>(closure, arguments, asyncCall);
  remote->isOnOwnThread_ = own != nullptr;
  present_.push_back(remote.get());
  if (errand != nullptr) {
    remote->stage_ = RemoteCallback::Stage::Serving;
    errand->callback_ = remote;
  } else {
    waiting_.push_back(remote);
    wake();
  }
  RemoteCallback* outer = own != nullptr ? std::exchange(own->callback_, remote.get()) : nullptr;
  progress_.notify_all();
  if (awaitTurn(*remote, lock)) {
    awaitAnswer(*remote, lock);
  } else {
    withdraw(*remote);
  }
  if (own != nullptr) own->callback_ = outer;
  present_.erase(std::find(present_.begin(), present_.end(), remote.get()));
  const bool answered =
      std::exchange(remote->stage_, RemoteCallback::Stage::Left) == RemoteCallback::Stage::Answered;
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
    while (Errand* errand = std::exchange(remote.errand_, nullptr)) errand->run(lock);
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
  while (remote.stage_ != RemoteCallback::Stage::Answered &&
         (!refusing_ || remote.isOnOwnThread_)) {
    if (Errand* errand = std::exchange(remote.errand_, nullptr)) {
      errand->run(lock);
    } else {
      remote.changed_.wait(lock);
    }
  }
}

void Errand::run(Bridge::Lock& lock) {
  lock.unlock();
  Errand* outer = std::exchange(onThisThread, this);
  work_();
  onThisThread = outer;
  lock.lock();
  isDone_ = true;
  bridge_.progress_.notify_all();
}

void Errand::await(Bridge::Lock& lock) {
  while (!isDone_) {
    if (const std::shared_ptr<RemoteCallback> callback = std::move(callback_)) {
      lock.unlock();
      serveNestedRemote(*bridge_.context_, *callback);
      lock.lock();
    } else {
      bridge_.progress_.wait(lock);
    }
  }
}

void RemoteCallback::take(Errand& errand) {
  errand_ = &errand;
  changed_.notify_all();
}

bool RemoteCallback::perform(const std::function<void()>& job) {
  Bridge& bridge = closure.bridge;
  Bridge::Lock lock(bridge.mutex_);
  if (bridge.refusing_ && !isOnOwnThread_) return false;
  Errand errand(bridge, job);
  take(errand);
  errand.await(lock);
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
