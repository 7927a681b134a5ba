// A call into C that is running on the JavaScript thread.
//
// Until C calls back, no JavaScript can run, so nothing needs protecting. A scope therefore only
// notes what the call has. The first callback pins those handles and holds their families.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "call/visits.h"
#include "environment.h"
#include "failure.h"

namespace haft {

class Scope {
 public:
  // `receiver` says where the receiver is kept, if there is one.
  Scope(Environment& environment, Handle* const* handles, size_t count, Handle* const* receiver)
      : environment_(environment),
        outer_(environment.scope.load(kRelaxed)),
        handles_(handles),
        receiver_(receiver),
        count_(count) {
    if (usually(outer_ == nullptr) || outer_ == environment.visitScope.load(kRelaxed))
      environment.watched.store(false, kRelaxed);
    environment.scope.store(this, kRelaxed);
  }

  // A scope for one handle that is made once, and entered whenever there is no other.
  struct Standing {};
  Scope(Standing /*tag*/, Environment& environment, Handle* const* handle, Handle* const* receiver)
      : environment_(environment),
        outer_(nullptr),
        handles_(handle),
        receiver_(receiver),
        count_(1) {}
  static bool isInside(const Environment& environment) {
    return environment.scope.load(kRelaxed) != nullptr;
  }
  void enterOutermost(Environment& environment) {
    environment.watched.store(false, kRelaxed);
    environment.scope.store(this, kRelaxed);
  }
  static void leaveOutermost(Environment& environment) {
    environment.scope.store(nullptr, kRelaxed);
  }

  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;

  // C has pointers into memory that JavaScript could move, so no callback may run.
  bool exposesMemory = false;
  // haft began it by itself, for a destructor or a callback, and not for a call from JavaScript.
  bool isOwn = false;

  // For a scope that makes several calls in a row.
  void setReceiver(Handle* const* receiver) { receiver_ = receiver; }

  // C has returned.
  void leave() { environment_.scope.store(outer_, kRelaxed); }
  bool wasVisited() const { return visits_ != nullptr; }
  // Lets go of what callbacks made it hold, and gives the first of their failures.
  MaybeFailure finish() { return wasVisited() ? finishVisits() : std::nullopt; }
  // Leaves and finishes a scope whose callbacks all went well; else does nothing, and gives false.
  bool finishIfUnfailed();
  // The first step of finishing, for a visited scope whose call has results to make in between.
  MaybeFailure takeFailure();

  Visits& visit();
  // Protects one more handle: the keeper of a callback.
  void include(Handle* handle);
  bool isInCallback() const { return visits_ && visits_->inCallback; }

  class InCallback {
   public:
    explicit InCallback(Scope& scope) : visits_(scope.visit()) { visits_.inCallback = true; }
    InCallback(const InCallback&) = delete;
    InCallback& operator=(const InCallback&) = delete;
    ~InCallback() { visits_.inCallback = false; }

   private:
    Visits& visits_;
  };

  // Whether a callback from another thread is running, on which a call may have to run too.
  static bool mayNeedCarrying(const Environment& environment) {
    return environment.visitScope.load(kRelaxed) != nullptr;
  }
  // Whether a synchronous call may take a handle whose family may be busy.
  static bool admits(Environment& environment, const Plan& plan, Handle& handle);
  // The callback on whose thread a call on this handle has to run, if any.
  static Visit* carrierFor(Environment& environment, Handle& handle);

 private:
  static constexpr auto kRelaxed = std::memory_order_relaxed;

  bool isReceiver(const Handle& handle) const {
    return receiver_ != nullptr && *receiver_ == &handle;
  }
  MaybeFailure finishVisits();
  // How many of its holds `Families::markHolders` has marked.
  size_t markedHolds() const;

  Environment& environment_;
  Scope* outer_;
  Handle* const* handles_;
  Handle* const* receiver_;
  size_t count_;
  Visits* visits_ = nullptr;  // From the environment's stock, until `finish`.
};

}  // namespace haft
