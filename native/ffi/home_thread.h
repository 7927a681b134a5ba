// The one thread on which a library's functions may run. async/library_thread.h is the real thing.
#pragma once

#include <functional>

namespace haft {

class HomeThread {
 public:
  using Work = std::function<void()>;

  // Whether the calling thread may run its functions.
  virtual bool isHere() const = 0;
  // Whether async calls are on it or waiting for it, so that a call would have to serve their
  // callbacks.
  virtual bool hasAsyncCalls() const = 0;

  // Each of these waits until the work is done. The first two are for a running call.
  // False, and nothing is done, if the thread seems to be waiting for the caller.
  virtual bool runCall(const Work& work) = 0;
  virtual void runDestructor(const Work& work) = 0;
  // For any thread that may not, at any moment.
  virtual void runHelper(const Work& work) = 0;

  // Whether a destructor had better not wait for the thread now.
  virtual bool wouldDelay(bool isUnasked) const = 0;
  // Does something on the JavaScript thread once that has changed.
  virtual void whenFree(Work work) = 0;

 protected:
  ~HomeThread() = default;
};

}  // namespace haft
