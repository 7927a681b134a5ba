// The one lock over all that the audit's threads share.
#pragma once

#include <chrono>
#include <mutex>
#include <thread>

namespace haft::audit {

// A thread that has it may take it again. What such a thread allocates is the audit's own, and is
// not watched. It must not call the dynamic loader, whose lock a library's constructor has.
class Lock {
 public:
  Lock() : isOutermost_(!isHeld_) {
    if (isOutermost_) take();
  }
  // For a crash, which the holder may be waiting on: after a second it goes on without the lock.
  struct Impatient {};
  explicit Lock(Impatient /*tag*/) : isOutermost_(false) {
    for (int tries = 0; !isHeld_ && tries < 1000; tries++) {
      isOutermost_ = isHeld_ = mutex().try_lock();
      if (!isHeld_) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock() {
    if (isOutermost_) giveBack();
  }

  static bool isHeld() { return isHeld_; }

  // For around a `fork`.
  static void take() {
    mutex().lock();
    isHeld_ = true;
  }
  static void giveBack() {
    isHeld_ = false;
    mutex().unlock();
  }

 private:
  // Never destroyed, since memory is freed until the very end.
  static std::mutex& mutex() {
    static std::mutex& one = *new std::mutex;
    return one;
  }

  static inline thread_local bool isHeld_ = false;
  bool isOutermost_;
};

}  // namespace haft::audit
