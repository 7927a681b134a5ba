// Whether a call may take a handle. Every way into C asks here.
#pragma once

#include <cstdint>
#include <optional>

#include "call/context.h"
#include "support/hints.h"

namespace haft {

enum class Readiness : uint8_t {
  Ready,
  Claimed,  // Some call is in its family or waits for it, and may be consuming it.
  NotOpen,
};

// This and `isReady` call no function, which would cost a fast call the saving of its registers.
inline Readiness readinessOf(const HandleContext& context, const Handle& handle) {
  using lifetime::State;
  if (rarely(handle.state != State::Open)) {
    const bool mayStay = handle.state == State::Consuming && handle.ending == wire::Ending::None;
    return mayStay ? Readiness::Claimed : Readiness::NotOpen;
  }
  const bool isIdle =
      usually(!context.handles.graph.families.anyBusy()) || lifetime::Families::isIdle(handle);
  return isIdle ? Readiness::Ready : Readiness::Claimed;
}

// The same for a handle that JavaScript has put in a slot, and that must be of a class.
inline Readiness readinessOf(const HandleContext& context, const Handle& handle, const Slot& slot,
                             const HandleClass& wanted) {
  if (rarely(handle.generation != slot.handle.generation)) return Readiness::NotOpen;
  const Readiness readiness = readinessOf(context, handle);
  const bool fits = usually(handle.kind == &wanted) ||
                    (readiness != Readiness::NotOpen && handle.kind->isA(wanted));
  return fits ? readiness : Readiness::NotOpen;
}

// Enough for a plan whose words ask nothing more of the handle. If not, `refusalOf` may yet admit
// it.
inline bool isReady(const HandleContext& context, const Handle& handle, const Slot& slot,
                    const HandleClass& wanted) {
  return readinessOf(context, handle, slot, wanted) == Readiness::Ready;
}

// Whether the running JavaScript may go ahead of the calls that wait for a claimed handle.
bool hasTurn(CallContext& context, Handle& handle);

// Why a call cannot take the handle in a slot for this parameter, if it cannot.
std::optional<FailureKind> refusalOf(CallContext& context, const Plan& plan,
                                     const Parameter& parameter, const wire::Type& type,
                                     const Slot& slot);

}  // namespace haft
