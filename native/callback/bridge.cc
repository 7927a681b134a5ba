#include "callback/bridge.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "callback/serve.h"
#include "environment.h"

namespace haft {
namespace {

// Nobody can tell whether a synchronous call is waiting for the thread that waits for it. One that
// lasts this long is taken to be.
constexpr auto kPatience = std::chrono::seconds(2);
constexpr auto kLookEvery = std::chrono::milliseconds(100);

// The visit whose job this thread is running.
thread_local Visit* performingFor = nullptr;

}  // namespace

Bridge::Bridge(Environment& environment) : environment_(&environment) {
  napi_env env = environment.env;
  const auto onCall = [](napi_env calledIn, napi_value, void* bridge, void*) {
    if (calledIn != nullptr) static_cast<Bridge*>(bridge)->onWake();
  };
  napi_create_threadsafe_function(env, nullptr, nullptr, js::string(env, "haft.callback"), 0, 1,
                                  nullptr, nullptr, this, onCall, &waker_);
  napi_unref_threadsafe_function(env, waker_);
  // Hooks run last first, so this one stops the use of the waker before Node frees it.
  napi_add_env_cleanup_hook(
      env, [](void* bridge) { static_cast<Bridge*>(bridge)->refuseVisits(); }, this);
}

void Bridge::wake() {
  if (refusing_ || std::exchange(awake_, true)) return;
  napi_call_threadsafe_function(waker_, nullptr, napi_tsfn_nonblocking);
}

// Serves one visit at a time, so that a thread that calls without pause cannot starve the loop.
void Bridge::onWake() {
  // An ending worker waits for its calls on the pool, and with them for every callback they make.
  if (const Environment* own = environment_; own != nullptr && !own->canRunJavaScript())
    refuseVisits();
  Lock lock(mutex_);
  awake_ = false;
  if (refusing_) return;
  Environment& environment = *environment_;
  const std::vector<uint32_t> stalled = std::exchange(stalled_, {});
  std::shared_ptr<Visit> visit;
  if (!waiting_.empty()) {
    visit = std::move(waiting_.front());
    waiting_.pop_front();
    visit->stage_ = Visit::Stage::Serving;
    if (!waiting_.empty()) wake();
  }
  lock.unlock();

  for (const uint32_t signature : stalled) {
    Failure failure("stalled");
    failure.callbackId = signature;
    environment.hooks.report(failure);
  }
  if (visit) serveVisit(environment, *visit);
  environment.settle();
}

Word Bridge::carry(Closure& closure, void** arguments) {
  const Word onError = closure.signature.onError;
  Visit* outer =
      performingFor != nullptr && &performingFor->closure.bridge == this ? performingFor : nullptr;
  if (outer == nullptr && closure.blocksItsThread) {
    closure.signalled = true;
    return onError;
  }

  Lock lock(mutex_);
  if (refusing_) return onError;
  const auto visit =
      std::make_shared<Visit>(closure, arguments, AsyncCalls::runningOnThisThread(*environment_));
  present_.push_back(visit.get());
  if (outer != nullptr) {
    visit->stage_ = Visit::Stage::Serving;
    outer->nested_ = visit;
    outer->changed_.notify_all();
  } else {
    waiting_.push_back(visit);
    wake();
  }
  if (awaitTurn(*visit, lock)) {
    awaitAnswer(*visit, lock);
  } else {
    waiting_.erase(std::find(waiting_.begin(), waiting_.end(), visit));
  }
  present_.erase(std::find(present_.begin(), present_.end(), visit.get()));
  const bool answered = std::exchange(visit->stage_, Visit::Stage::Left) == Visit::Stage::Answered;
  visit->changed_.notify_all();
  return answered ? visit->result_ : onError;
}

// A number for the synchronous call that the JavaScript thread is in, if any.
std::optional<uint32_t> Bridge::runningCall() {
  Environment& environment = *environment_;
  if (environment.scope.load() == environment.visitScope.load()) return std::nullopt;
  if (!environment.watched.exchange(true)) callsWatched_++;
  return callsWatched_;
}

// False if the JavaScript thread will not come.
bool Bridge::awaitTurn(Visit& visit, Lock& lock) {
  std::optional<uint32_t> call;
  auto since = std::chrono::steady_clock::now();
  for (; visit.stage_ == Visit::Stage::Waiting; visit.changed_.wait_for(lock, kLookEvery)) {
    if (refusing_) return false;
    const std::optional<uint32_t> current = runningCall();
    const auto now = std::chrono::steady_clock::now();
    if (std::exchange(call, current) != current) since = now;
    if (!call || (call != stuckCall_ && now - since < kPatience)) continue;
    if (std::exchange(stuckCall_, call) != call) stalled_.push_back(visit.closure.signature.id);
    return false;
  }
  return true;
}

void Bridge::awaitAnswer(Visit& visit, Lock& lock) {
  while (visit.stage_ != Visit::Stage::Answered && !refusing_) {
    if (visit.job_ == nullptr) {
      visit.changed_.wait(lock);
      continue;
    }
    lock.unlock();
    Visit* outer = std::exchange(performingFor, &visit);
    (*visit.job_)();
    performingFor = outer;
    lock.lock();
    visit.job_ = nullptr;
    visit.changed_.notify_all();
  }
}

bool Visit::perform(const std::function<void()>& job) {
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
    const std::shared_ptr<Visit> nested = std::move(nested_);
    lock.unlock();
    serveNestedVisit(*bridge.environment_, *nested);
    lock.lock();
  }
  return true;
}

void Visit::whileWaiting(const std::function<void()>& write) {
  const Bridge::Lock lock(closure.bridge.mutex_);
  if (stage_ == Stage::Serving) write();
}

void Visit::answer(Word result) {
  whileWaiting([&] {
    result_ = result;
    stage_ = Stage::Answered;
    changed_.notify_all();
  });
}

void Bridge::notify(Closure& notifier) {
  const Lock lock(mutex_);
  Environment* environment = environment_;
  if (environment == nullptr) return;
  notifier.signalled = true;
  notifications_.push_back(&notifier);
  environment->noteNotification();
  if (std::this_thread::get_id() != thread_ || !visitCurrentScope(*environment)) wake();
}

std::vector<Closure*> Bridge::takeNotifications() {
  const Lock lock(mutex_);
  return std::exchange(notifications_, {});
}

void Bridge::refuseVisits() {
  const Lock lock(mutex_);
  refusing_ = true;
  for (Visit* visit : present_) visit->changed_.notify_all();
}

void Bridge::close() {
  const Lock lock(mutex_);
  environment_ = nullptr;
}

}  // namespace haft
