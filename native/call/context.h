// The layer of an environment (see js/context.h) that has the calls which are running.
#pragma once

#include <atomic>
#include <deque>
#include <optional>
#include <vector>

#include "call/callback_state.h"
#include "handle/context.h"

namespace haft {

struct Answering;
class RunningCall;

class CallContext : public HandleContext {
 public:
  // The innermost call into C on this thread, and the innermost callback that another thread waits
  // for. Other threads read them to tell whether this one is stuck in C.
  std::atomic<RunningCall*> running{nullptr};
  std::atomic<RunningCall*> remoteCall{nullptr};
  // Such a thread sets this, and each outermost call clears it: while it stays set, it is the same
  // call.
  std::atomic<bool> watched{false};

  // Reused, so that a call with a callback allocates nothing for it.
  std::deque<CallbackState> callbackStates;
  std::vector<CallbackState*> spareCallbackStates;
  std::vector<Handle*> spareParents;  // Likewise, for a call that gives a handle.

  // The signature of a callback that came during a fast crossing, until that has been reported.
  std::optional<uint32_t> missedCallback;

  Answering* answering = nullptr;  // Of the innermost callback that has one.

  // One async call has finished and the next has not begun, so that its results can be constructed.
  bool isBetweenCalls = false;
  // The `exclusive` that the running JavaScript is part of, if any.
  virtual lifetime::Ticket* currentExclusive() = 0;

  // Without a signature, a destroy notifier. Null if the system will not give executable memory.
  virtual Closure* takeClosure(CallbackSignature* signature) = 0;

  bool runDestructor(Handle& handle, const Routine& destructor) final;

 protected:
  using HandleContext::HandleContext;

 private:
  bool runElaborateDestructor(Handle& handle, const Routine& destructor);
};

}  // namespace haft
