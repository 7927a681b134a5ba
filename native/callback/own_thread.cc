#include "callback/own_thread.h"

#include <chrono>
#include <utility>

namespace haft {

void OwnThread::serve() {
  current = this;
  Lock lock(bridge_.mutex_);
  for (;;) {
    hasWork_.wait(lock, [this] { return isEnding_ || !posted_.empty(); });
    if (posted_.empty()) return;
    const auto work = std::move(posted_.front());
    posted_.pop_front();
    isWorking_ = true;
    work(lock);
    isWorking_ = false;
    bridge_.progress_.notify_all();
  }
}

void OwnThread::post(std::function<void()> work) {
  const Lock lock(bridge_.mutex_);
  posted_.emplace_back([work = std::move(work)](Lock& held) {
    held.unlock();
    work();
    held.lock();
  });
  hasWork_.notify_one();
}

void OwnThread::postAndWait(const std::function<void()>& work) {
  bool isDone = false;
  post([&] {
    work();
    const Lock lock(bridge_.mutex_);
    isDone = true;
  });
  Lock lock(bridge_.mutex_);
  bridge_.progress_.wait(lock, [&] { return isDone; });
}

bool OwnThread::perform(const std::function<void()>& work, Manner manner) {
  if (thread_.hasBeenKilled()) {
    OwnThread* outer = std::exchange(current, this);
    work();
    current = outer;
    return true;
  }
  Lock lock(bridge_.mutex_);
  Errand errand(bridge_, work);
  if (!hand(errand, manner, lock)) return false;
  errand.await(lock);
  return true;
}

// An errand never waits in the queue. It could then begin while JavaScript was still tidying up
// after a callback of the work before it.
bool OwnThread::hand(Errand& errand, Manner manner, Lock& lock) {
  const auto deadline = std::chrono::steady_clock::now() + Bridge::kPatience;
  while (!isAtRest()) {
    const bool wantsService = isAt(Stage::Waiting) && !bridge_.refusing_;
    if (isAt(Stage::Serving) || (wantsService && !manner.servesCallbacks)) {
      callback_->take(errand);
      return true;
    }
    if (wantsService) {
      bridge_.serveOutOfTurn(*callback_, lock);
    } else if (!manner.mayGiveUp) {
      bridge_.progress_.wait(lock);
    } else if (bridge_.progress_.wait_until(lock, deadline) == std::cv_status::timeout) {
      return false;
    }
  }
  posted_.emplace_back([&errand](Lock& held) { errand.run(held); });
  hasWork_.notify_one();
  return true;
}

bool OwnThread::isBeingServed() const {
  const Lock lock(bridge_.mutex_);
  return isAt(Stage::Serving);
}

bool OwnThread::awaitRest() {
  if (thread_.hasBeenKilled()) return false;
  Lock lock(bridge_.mutex_);
  // The process is exiting from inside the callback.
  if (isAt(Stage::Serving)) return false;
  bridge_.progress_.wait(lock, [this] { return isAtRest(); });
  return true;
}

void OwnThread::end() {
  if (!awaitRest()) return;
  Lock lock(bridge_.mutex_);
  isEnding_ = true;
  hasWork_.notify_one();
  lock.unlock();
  thread_.join();
}

}  // namespace haft
