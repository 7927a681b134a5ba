#include "call/admission.h"

#include "call/running_call.h"
#include "plan/types.h"

namespace haft {
namespace {

// Whether a synchronous call may enter a family that is claimed.
bool mayEnter(CallContext& context, const Plan& plan, Handle& handle) {
  const lifetime::Family* family = lifetime::Families::find(handle);
  if (family == nullptr || !family->isBusy()) return true;
  lifetime::Families& families = context.handles.graph.families;
  if (hasTurn(context, handle) || lifetime::Separation::breakAway(handle)) return true;

  families.markHolders(*family);
  size_t excused = 0;
  for (const RunningCall* call = context.running; call != nullptr; call = call->outer()) {
    families.steps++;
    const size_t holds = call->markedHolds();
    if (holds == 0) continue;
    if (plan.does.has(Effect::IsReentrant) || call->letsCallbackUse(handle)) {
      excused += holds;
    } else if (!call->isPartOfAsyncCall()) {
      return false;
    }
  }
  // A callback may give C what its own call has, but not what another thread is using.
  if (plan.is(Action::Answer)) return excused > 0;
  // Whatever else holds the family is async.
  return (excused > 0 && excused == family->holds) || plan.does.has(Effect::IsThreadsafe);
}

}  // namespace

bool hasTurn(CallContext& context, Handle& handle) {
  const lifetime::Family* family = lifetime::Families::find(handle);
  return family != nullptr && family->holds == 0 &&
         lifetime::Families::letsIn(*family, context.currentExclusive(), context.isBetweenCalls);
}

std::optional<FailureKind> refusalOf(CallContext& context, const Plan& plan,
                                     const Parameter& parameter, const wire::Type& type,
                                     const Slot& slot) {
  Handle& handle = context.handles.table[slot.handle.index];
  const Readiness readiness = readinessOf(context, handle, slot, *type.handleClass);
  const bool isAsync = plan.does.has(Effect::IsAsync);
  if (readiness == Readiness::NotOpen) return FailureKind::NotOpen;
  if (handle.lent && isAsync) return FailureKind::LentAsync;
  if (handle.lent && parameter.keep != Keep::No && !plan.is(Action::Answer))
    return FailureKind::LentKept;
  if (parameter.consume != Consume::No && handle.ownership != wire::Ownership::Owned)
    return FailureKind::NotOwned;
  if (parameter.becomesOwned && handle.ownership == wire::Ownership::Static)
    return FailureKind::IsStatic;
  // An async call waits its turn, also behind one that is consuming the handle.
  if (readiness == Readiness::Claimed && !isAsync && !mayEnter(context, plan, handle))
    return FailureKind::Busy;
  return std::nullopt;
}

}  // namespace haft
