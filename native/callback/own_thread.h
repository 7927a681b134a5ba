// A thread that does nothing but run C for one environment. While the JavaScript thread waits for
// it, that serves its callbacks, so neither can wait for the other for ever.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>

#include "callback/bridge.h"
#include "callback/system_thread.h"

namespace haft {

class OwnThread {
 public:
  // Throws std::system_error if the system will not start it.
  explicit OwnThread(Bridge& bridge) : bridge_(bridge), thread_([this] { serve(); }) {}

  static inline thread_local OwnThread* current = nullptr;

  // What to do while earlier work is in the way.
  struct Manner {
    // Its callbacks may run now. If not, the new work is done inside one that is waiting.
    bool servesCallbacks = false;
    bool mayGiveUp = false;
  };

  // For the JavaScript thread, in a running call: has the work done, after all that was posted or
  // inside the callback that is being served. False if it gave up.
  bool perform(const std::function<void()>& work, Manner manner);
  // For any thread.
  void post(std::function<void()> work);
  void postAndWait(const std::function<void()>& work);

  // Whether it waits for a callback that JavaScript is running.
  bool isBeingServed() const;
  // These two are for when callbacks are refused. False if the thread will never come to rest.
  bool awaitRest();
  void end();

 private:
  friend class Bridge;
  using Stage = RemoteCallback::Stage;
  using Lock = Bridge::Lock;

  void serve();
  bool isAt(Stage stage) const { return callback_ != nullptr && callback_->stage_ == stage; }
  bool isAtRest() const { return !isWorking_ && posted_.empty(); }
  bool hand(Errand& errand, Manner manner, Lock& lock);

  // The bridge's mutex guards all of these.
  Bridge& bridge_;
  std::condition_variable hasWork_;
  std::deque<std::function<void(Lock&)>> posted_;
  RemoteCallback* callback_ = nullptr;  // The innermost that it is in.
  bool isWorking_ = false;
  bool isEnding_ = false;
  SystemThread thread_;  // Last, since it starts at once.
};

}  // namespace haft
