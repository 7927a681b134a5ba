// A call into C that is running on the JavaScript thread.
//
// Until C calls back, no JavaScript can run, so nothing needs protecting. This therefore only
// notes what the call has. The first callback pins those handles and holds their families.
#pragma once

#include <cstddef>
#include <optional>

#include "call/context.h"
#include "support/hints.h"

namespace haft {

class RunningCall {
 public:
  // `receiver` says where the receiver is kept, if there is one.
  RunningCall(CallContext& context, Handle* const* handles, size_t count, Handle* const* receiver)
      : context_(context),
        outer_(context.running.load(kRelaxed)),
        handles_(handles),
        receiver_(receiver),
        count_(count) {
    if (usually(outer_ == nullptr) || outer_ == context.remoteCall.load(kRelaxed))
      context.watched.store(false, kRelaxed);
    context.running.store(this, kRelaxed);
  }

  // One for one handle that is made once, and entered whenever there is no other.
  struct Standing {};
  RunningCall(Standing /*tag*/, CallContext& context, Handle* const* handle,
              Handle* const* receiver)
      : context_(context), outer_(nullptr), handles_(handle), receiver_(receiver), count_(1) {}
  static bool isInside(const CallContext& context) {
    return context.running.load(kRelaxed) != nullptr;
  }
  void enterOutermost(CallContext& context) {
    context.watched.store(false, kRelaxed);
    context.running.store(this, kRelaxed);
  }
  static void leaveOutermost(CallContext& context) { context.running.store(nullptr, kRelaxed); }

  RunningCall(const RunningCall&) = delete;
  RunningCall& operator=(const RunningCall&) = delete;

  // C has pointers into memory that JavaScript could move, so no callback may run.
  bool exposesMemory = false;
  // haft began it by itself, for a destructor or a callback, and not for a call from JavaScript.
  bool isOwn = false;
  // False in a fast crossing, where the engine allows none.
  bool mayRunJavaScript = true;

  CallContext& context() const { return context_; }

  Handle* receiver() const { return receiver_ != nullptr ? *receiver_ : nullptr; }
  // For making several calls in a row.
  void setReceiver(Handle* const* receiver) { receiver_ = receiver; }

  // C has returned.
  void leave() { context_.running.store(outer_, kRelaxed); }
  bool wasCalledBack() const { return state_ != nullptr; }
  // Lets go of what callbacks made it hold, and gives the first of their failures.
  MaybeFailure finish() { return wasCalledBack() ? finishCallbacks() : std::nullopt; }
  // Leaves and finishes it if its callbacks all went well; else does nothing, and gives false.
  bool finishIfUnfailed();
  // The first step of finishing, for a call that was called back and has results to make in
  // between.
  MaybeFailure takeFailure();

  CallbackState& noteCallback() { return state_ != nullptr ? *state_ : noteFirstCallback(); }
  // Protects one more handle: the keeper of a callback.
  void include(Handle* handle);
  bool isInCallback() const { return state_ && state_->inCallback; }

  // Whether a callback from another thread is running, on which a call may have to run too.
  static bool isInRemoteCallback(const CallContext& context) {
    return context.remoteCall.load(kRelaxed) != nullptr;
  }
  // The thread on which a call on this handle has to run, if not on this one.
  static WaitingThread* threadFor(CallContext& context, Handle& handle);

  // For admission.cc. The last two are for a call with marked holds.
  const RunningCall* outer() const { return outer_; }
  // How many of its holds `Families::markHolders` has marked.
  size_t markedHolds() const;
  bool isPartOfAsyncCall() const { return state_->asyncCall != nullptr; }
  bool letsCallbackUse(const Handle& handle) const {
    return state_->reentrant && receiver() != &handle;
  }

 private:
  static constexpr auto kRelaxed = std::memory_order_relaxed;

  CallbackState& noteFirstCallback();
  MaybeFailure finishCallbacks();

  CallContext& context_;
  RunningCall* outer_;
  Handle* const* handles_;
  Handle* const* receiver_;
  size_t count_;
  CallbackState* state_ = nullptr;  // From the context's stock, until `finish`.
};

}  // namespace haft
