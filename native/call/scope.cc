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
  const auto recent = pinned.end() - static_cast<ptrdiff_t>(std::min<size_t>(pinned.size(), 8));
  if (handle == nullptr || std::find(recent, pinned.end(), handle) != pinned.end()) return;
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
  visits->asyncCall = nullptr;
  visits->warned = false;
  environment_.spareVisits.push_back(visits);
  return std::exchange(visits->ownFailure, std::nullopt);
}

size_t Scope::holdsOn(const lifetime::Family& family) const {
  if (!visits_) return 0;
  const AsyncCall* asyncCall = visits_->asyncCall;
  return visits_->hold.countOn(family) +
         (asyncCall ? AsyncCalls::holdOf(*asyncCall).countOn(family) : 0);
}

bool Scope::admits(Environment& environment, const Plan& plan, Handle& handle) {
  const lifetime::Family* family = lifetime::Families::find(handle);
  if (family == nullptr || !family->isBusy()) return true;
  if (environment.handles.graph.families.separation.breakAway(handle)) return true;
  if (family->holds == 0 && environment.asyncCalls.isBetweenCalls()) return true;

  size_t excused = 0;
  for (const Scope* scope = environment.scope; scope != nullptr; scope = scope->outer_) {
    const size_t holds = scope->holdsOn(*family);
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
  Visit* innermost = nullptr;
  for (const Scope* scope = environment.scope; scope != nullptr; scope = scope->outer_) {
    if (!scope->visits_ || scope->visits_->carrier == nullptr) continue;
    if (innermost == nullptr) innermost = scope->visits_->carrier;
    if (handle.lent || (family != nullptr && scope->holdsOn(*family) > 0)) return innermost;
  }
  return nullptr;
}

}  // namespace haft
