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
  Scope(Environment& environment, Handle* const* handles, size_t count, const Handle* receiver)
      : environment_(environment),
        outer_(environment.scope.load(std::memory_order_relaxed)),
        handles_(handles),
        count_(count),
        receiver_(receiver) {
    constexpr auto relaxed = std::memory_order_relaxed;
    const uint32_t isOutermost = outer_ == environment.visitScope.load(relaxed) ? 1 : 0;
    environment.callsBegun.store(environment.callsBegun.load(relaxed) + isOutermost, relaxed);
    environment.scope.store(this, relaxed);
  }
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;

  // C has pointers into memory that JavaScript could move, so no callback may run.
  bool exposesMemory = false;
  // haft began it by itself, for a destructor or a callback, and not for a call from JavaScript.
  bool isOwn = false;

  // For a scope that makes several calls in a row.
  void setReceiver(const Handle* receiver) { receiver_ = receiver; }

  // C has returned.
  void leave() { environment_.scope.store(outer_, std::memory_order_relaxed); }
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

  // Whether any call at all may have to be refused or carried to another thread; and whether one on
  // these handles surely need not.
  static bool mayRefuse(const Environment& environment) {
    return environment.handles.graph.families.anyBusy() ||
           environment.visitScope.load(std::memory_order_relaxed) != nullptr;
  }
  static bool areIdle(const Environment& environment, Handle* const* handles, size_t count);
  // Whether a synchronous call may take a handle whose family may be busy.
  static bool admits(Environment& environment, const Plan& plan, Handle& handle);
  // The callback on whose thread a call on this handle has to run, if any.
  static Visit* carrierFor(Environment& environment, Handle& handle);

 private:
  MaybeFailure finishVisits();
  size_t holdsOn(const lifetime::Family& family) const;

  Environment& environment_;
  Scope* outer_;
  Handle* const* handles_;
  size_t count_;
  const Handle* receiver_;
  Visits* visits_ = nullptr;  // From the environment's stock, until `finish`.
};

}  // namespace haft
