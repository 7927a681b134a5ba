// What a call does to lifetimes: `parent`, `sibling`, `kept`, `consumed` and `invalidates`.

#include <algorithm>
#include <utility>

#include "call/call.h"
#include "call/setting.h"
#include "callback/closure.h"
#include "lifetime/edges.h"

namespace haft {

using Consume = Parameter::Consume;
using Keep = Parameter::Keep;
using Reach = lifetime::Graph::Reach;

std::vector<lifetime::Record*> Call::reserve() {
  std::vector<lifetime::Record*> records;
  forEachHandle([&](size_t, Handle& handle) {
    handle.reservations++;
    handle.uses--;
    records.push_back(&handle);
    extras().reserved.emplace_back(handle);
  });
  return records;
}

void Call::claim() {
  size_t next = 0;
  const auto claimOne = [&](size_t index, Handle*& handle) {
    if (handle == nullptr) return;
    if (extras_->reserved[next++].get() == nullptr) {
      handle = nullptr;
    } else {
      handle->reservations--;
      handle->uses++;
    }
    if (handle == nullptr || handle->revoked) fail("handle", index);
  };
  for (size_t i = 0; i < taken_; i++) claimOne(i, handles_[i]);
  if (!extras_) return;
  for (auto& [index, handle] : extras_->elements) claimOne(index, handle);
}

// Everything is checked before anything is ended, so that a call that is refused changes nothing.
void Call::begin() {
  if (failure_ || !plan_.endsHandles) return;
  lifetime::Graph& graph = environment_.handles.graph;
  const std::vector<Handle*> all = allHandles();
  const std::vector<lifetime::Record*> arguments(all.begin(), all.end());
  const auto reachOf = [&](size_t index) -> std::optional<Reach> {
    const Parameter& parameter = plan_.parameters[index];
    if (parameter.consume != Consume::No) return Reach::All;
    return parameter.invalidates ? std::optional(Reach::Borrowed) : std::nullopt;
  };
  const bool hasLastingHeir =
      plan_.makesHandles ||
      std::any_of(all.begin(), all.end(), [](const Handle* each) { return !each->lent; });
  const auto refuseUnless = [&](auto isClear) {
    forEachHandle([&](size_t index, Handle& handle) {
      const std::optional<Reach> reach = reachOf(index);
      if (!reach || failure_) return;
      if (reach == Reach::All && !lifetime::Graph::canConsume(handle)) return fail("inUse", index);
      if (reach == Reach::All && handle.lent && hasLastingHeir) return fail("lentKept", index);
      if (!isClear(handle, *reach)) fail("descendantInUse", index);
    });
  };

  refuseUnless(
      [&](Handle& handle, Reach reach) { return graph.canClear(handle, reach, arguments); });
  // A destructor's callback may have made or kept something meanwhile, so look again afterwards.
  refuseUnless([&](Handle& handle, Reach reach) { return graph.clear(handle, reach); });
  refuseUnless([&](Handle& handle, Reach reach) { return graph.isClear(handle, reach); });
  if (failure_) return;

  forEachHandle([&](size_t index, Handle& handle) {
    if (plan_.parameters[index].consume == Consume::No) return;
    lifetime::Graph::beginConsuming(handle);
    consuming_ = true;
  });
}

void Call::finishConsuming() {
  forEachHandle([&](size_t index, Handle& handle) {
    if (plan_.parameters[index].consume == Consume::No) return;
    environment_.handles.graph.finishConsuming(handle, ran_ && isGone(index));
  });
}

std::vector<Handle*> Call::parents() const {
  std::vector<Handle*> found;
  const auto add = [&](Handle* parent) {
    if (std::find(found.begin(), found.end(), parent) == found.end()) found.push_back(parent);
  };
  for (size_t i = 0; i < taken_; i++) {
    const Parameter& parameter = plan_.parameters[i];
    if (handles_[i] == nullptr || parameter.relation == Parameter::Relation::None) continue;
    if (parameter.relation == Parameter::Relation::Sibling && handles_[i]->parents != nullptr) {
      for (const lifetime::Edge& edge : lifetime::parentsOf(*handles_[i])) add(asHandle(edge.to));
    } else if (parameter.consume == Consume::No) {
      add(handles_[i]);
    }
  }
  return found;
}

// The handle that stands for whatever C has kept or taken over.
Handle* Call::holder() const {
  if (receiver() != nullptr && !isGone(*plan_.receiver)) return receiver();
  return results_.adopted();
}

void Call::placeLoans() {
  Loans& loans = environment_.loans;
  forEachHandle([&](size_t index, Handle& handle) {
    if (plan_.parameters[index].keep != Keep::No) lend(index).handle = &handle;
  });
  Extras& own = extras();
  Handle* holder = this->holder();
  const Keepers keepers = loans.keepersOf(holder);
  const Setting setting(plan_, positions_);
  const auto isLatest = [&](size_t index) {
    return plan_.parameters[index].keep == Keep::Latest && !own.notice;
  };
  const auto keyOf = [&](size_t index) -> LoanKey {
    return {holder != nullptr ? holder->address : 0, plan_.function.address(), index,
            isLatest(index)};
  };
  // A constructor that failed has made nothing that could keep anything.
  const bool nothingKeeps =
      holder == nullptr && plan_.makesHandles && !plan_.receiver && !succeeded_;

  for (size_t i = 0; succeeded_ && i < count(); i++) {
    if (isLatest(i)) setting.findReplaced(loans.entriesOf(keepers), keyOf(i), own.replaced);
  }
  for (auto& [index, loan] : own.loans) {
    const Parameter& parameter = plan_.parameters[index];
    if (parameter.role == Parameter::Role::Allocation) {
      if (Handle* made = results_.adopted(index)) loans.keep(std::move(loan), {made});
    } else if (parameter.keep != Keep::No && (!nothingKeeps || own.notice)) {
      loan->key = keyOf(index);
      if (isLatest(index)) setting.mark(*loan);
      loan->awaitsNotice = own.notice != nullptr;
      if (loan->closure != nullptr) loan->closure->asyncCall = nullptr;
      if (own.notice) own.notice->loans.push_back(loan->id);
      loans.keep(std::move(loan), keepers);
    }
  }
}

// With nothing else in the call that could hold it, C must have freed what it consumed.
void Call::passOnLoans() {
  Handle* heir = holder();
  forEachHandle([&](size_t index, Handle& handle) {
    if (heir == nullptr && !isGone(index)) heir = &handle;
  });
  if (heir == nullptr) return;
  forEachHandle([&](size_t index, Handle& handle) {
    if (!isGone(index)) return;
    const auto& close = handle.handleClass().close;
    if (close && close->helper.function.address() == plan_.function.address()) return;
    environment_.loans.inherit(handle, environment_.loans.keepersOf(heir));
  });
}

void Call::reclaimLoans() {
  Handle* made = results_.adopted();
  if (made == nullptr || made->ownership != lifetime::Ownership::Owned) return;
  forEachHandle([&](size_t, Handle& handle) { environment_.loans.reclaimFrom(handle, *made); });
}

void Call::checkMissedCallbacks() {
  for (const auto& [index, loan] : extras_->loans) {
    if (loan->closure == nullptr || !loan->closure->signalled) continue;
    Failure failure("otherThread", index);
    failure.callbackId = loan->closure->signature.id;
    fail(std::move(failure));
  }
}

void Call::releaseAll() {
  if (extras_) {
    Loans& loans = environment_.loans;
    for (auto& [index, loan] : extras_->loans) {
      if (loan) loans.release(std::move(loan));
    }
    for (const uint64_t id : extras_->replaced) loans.release(id);
    if (extras_->notice && ran_) loans.await(std::move(extras_->notice));
    if (extras_->notice) loans.cancel(std::move(extras_->notice));
  }
  forEachHandle([&](size_t, Handle& handle) { environment_.handles.graph.release(handle); });
}

}  // namespace haft
