#include "call/scope.h"

#include <algorithm>
#include <utility>

namespace haft {

Visits& Scope::visit() {
  if (!visits_) {
    auto& spares = environment_.spareVisits;
    if (spares.empty()) spares.push_back(&environment_.allVisits.emplace_back());
    visits_ = spares.back();
    spares.pop_back();
    for (size_t i = 0; i < count_; i++) {
      if (handles_[i] == nullptr) continue;
      lifetime::Graph::use(*handles_[i]);
      visits_->pinned.push_back(handles_[i]);
      environment_.handles.graph.families.acquire(visits_->hold, *handles_[i]);
    }
  }
  return *visits_;
}

void Scope::include(Handle* handle) {
  auto& pinned = visits_->pinned;
  constexpr size_t kFew = 8;
  const auto few = pinned.begin() + static_cast<ptrdiff_t>(std::min(pinned.size(), kFew));
  if (handle == nullptr || std::find(pinned.begin(), few, handle) != few) return;
  if (pinned.size() >= kFew && !visits_->included.insert(handle).second) return;
  lifetime::Graph::use(*handle);
  pinned.push_back(handle);
  environment_.handles.graph.families.acquire(visits_->hold, *handle);
}

MaybeFailure Scope::takeFailure() {
  visits_->values.reset();
  return std::exchange(visits_->ownFailure, std::nullopt);
}

bool Scope::finishIfUnfailed() {
  if (wasVisited() && visits_->ownFailure) return false;
  leave();
  finish();
  environment_.settle();
  return true;
}

MaybeFailure Scope::finishVisits() {
  Visits* visits = std::exchange(visits_, nullptr);
  visits->values.reset();
  visits->served = 0;
  lifetime::Graph& graph = environment_.handles.graph;
  for (Handle* handle : visits->pinned) graph.release(*handle);
  graph.families.release(visits->hold);
  visits->pinned.clear();
  if (!visits->included.empty()) visits->included = std::unordered_set<Handle*>();
  visits->asyncCall = nullptr;
  visits->warned = false;
  environment_.spareVisits.push_back(visits);
  return std::exchange(visits->ownFailure, std::nullopt);
}

size_t Scope::markedHolds() const {
  if (!visits_) return 0;
  const AsyncCall* asyncCall = visits_->asyncCall;
  const lifetime::Families& families = environment_.handles.graph.families;
  return (families.isMarked(visits_->hold) ? 1 : 0) +
         (asyncCall != nullptr && families.isMarked(AsyncCalls::holdOf(*asyncCall)) ? 1 : 0);
}

bool Scope::admits(Environment& environment, const Plan& plan, Handle& handle) {
  const lifetime::Family* family = lifetime::Families::find(handle);
  if (family == nullptr || !family->isBusy()) return true;
  lifetime::Families& families = environment.handles.graph.families;
  if (family->holds == 0 && lifetime::Families::letsIn(*family, environment.waits.current(),
                                                       environment.asyncCalls.isBetweenCalls())) {
    return true;
  }
  if (families.separation.breakAway(handle)) return true;

  families.markHolders(*family);
  size_t excused = 0;
  for (const Scope* scope = environment.scope; scope != nullptr; scope = scope->outer_) {
    families.steps++;
    const size_t holds = scope->markedHolds();
    if (holds == 0) continue;
    if (plan.reentrant || (scope->visits_->reentrant && !scope->isReceiver(handle))) {
      excused += holds;
    } else if (scope->visits_->asyncCall == nullptr) {
      return false;
    }
  }
  // Whatever else holds the family is async.
  return (excused > 0 && excused == family->holds) || plan.threadsafe;
}

Visit* Scope::carrierFor(Environment& environment, Handle& handle) {
  const lifetime::Family* family = lifetime::Families::find(handle);
  if (family != nullptr) environment.handles.graph.families.markHolders(*family);
  Visit* innermost = nullptr;
  for (const Scope* scope = environment.scope; scope != nullptr; scope = scope->outer_) {
    if (!scope->visits_ || scope->visits_->carrier == nullptr) continue;
    if (innermost == nullptr) innermost = scope->visits_->carrier;
    if (handle.lent || (family != nullptr && scope->markedHolds() > 0)) return innermost;
  }
  return nullptr;
}

}  // namespace haft
