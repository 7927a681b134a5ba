#include "call/running_call.h"

#include <algorithm>
#include <utility>

namespace haft {

CallbackState& RunningCall::noteFirstCallback() {
  auto& spares = context_.spareCallbackStates;
  if (spares.empty()) spares.push_back(&context_.callbackStates.emplace_back());
  state_ = spares.back();
  spares.pop_back();
  for (size_t i = 0; i < count_; i++) {
    if (handles_[i] == nullptr) continue;
    lifetime::Graph::use(*handles_[i]);
    state_->pinned.push_back(handles_[i]);
    context_.handles.graph.families.acquire(state_->hold, *handles_[i]);
  }
  state_->given = static_cast<ptrdiff_t>(state_->pinned.size());
  return *state_;
}

void RunningCall::include(Handle* handle) {
  auto& pinned = state_->pinned;
  if (handle == nullptr || (!pinned.empty() && pinned.front() == handle)) return;
  constexpr size_t kFew = 8;
  const auto few = pinned.begin() + static_cast<ptrdiff_t>(std::min(pinned.size(), kFew));
  if (std::find(pinned.begin(), few, handle) != few) return;
  if (pinned.size() >= kFew && !state_->included.insert(handle).second) return;
  lifetime::Graph::use(*handle);
  pinned.push_back(handle);
  context_.handles.graph.families.acquire(state_->hold, *handle);
}

MaybeFailure RunningCall::takeFailure() {
  state_->values.reset();
  return std::exchange(state_->ownFailure, std::nullopt);
}

bool RunningCall::finishIfUnfailed() {
  if (wasCalledBack() && state_->ownFailure) return false;
  leave();
  finish();
  context_.settle();
  return true;
}

MaybeFailure RunningCall::finishCallbacks() {
  CallbackState* state = std::exchange(state_, nullptr);
  state->values.reset();
  state->served = 0;
  lifetime::Graph& graph = context_.handles.graph;
  for (Handle* handle : state->pinned) graph.release(*handle);
  graph.families.release(state->hold);
  state->pinned.clear();
  if (!state->included.empty()) state->included = std::unordered_set<Handle*>();
  state->asyncCall = nullptr;
  state->warned = false;
  context_.spareCallbackStates.push_back(state);
  return std::exchange(state->ownFailure, std::nullopt);
}

size_t RunningCall::markedHolds() const {
  if (!state_) return 0;
  const AsyncCall* asyncCall = state_->asyncCall;
  const lifetime::Families& families = context_.handles.graph.families;
  return (families.isMarked(state_->hold) ? 1 : 0) +
         (asyncCall != nullptr && families.isMarked(asyncCall->hold) ? 1 : 0);
}

WaitingThread* RunningCall::threadFor(CallContext& context, Handle& handle) {
  const lifetime::Family* family = lifetime::Families::find(handle);
  if (family != nullptr) context.handles.graph.families.markHolders(*family);
  WaitingThread* innermost = nullptr;
  for (const RunningCall* call = context.running; call != nullptr; call = call->outer_) {
    if (call->state_ == nullptr || call->state_->caller == nullptr) continue;
    if (innermost == nullptr) innermost = call->state_->caller;
    if (handle.lent || (family != nullptr && call->markedHolds() > 0)) return innermost;
  }
  return nullptr;
}

}  // namespace haft
