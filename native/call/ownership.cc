// What a call does to lifetimes: `parent`, `sibling`, `kept`, `consumed` and `invalidates`.

#include <algorithm>
#include <utility>

#include "call/call.h"
#include "call/relations.h"
#include "call/setting.h"
#include "lifetime/ancestry.h"
#include "lifetime/edges.h"
#include "plan/closure.h"

namespace haft {

using wire::Relation;
using Reach = lifetime::Graph::Reach;

namespace {

// The owned handles that one lies in; its parents if it is owned itself, or if those are too many.
std::vector<Handle*> ownersAbove(Handle& handle) {
  std::vector<Handle*> owners;
  if (handle.ownership != lifetime::Ownership::Owned || handle.parents == nullptr) {
    for (lifetime::Record* owner : lifetime::ownersOf(handle)) owners.push_back(asHandle(owner));
  }
  if (!owners.empty()) return owners;
  for (const lifetime::Edge& edge : lifetime::parentsOf(handle))
    owners.push_back(asHandle(edge.to));
  return owners;
}

}  // namespace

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
    if (handle == nullptr || handle->revoked) fail(FailureKind::NotOpen, index);
  };
  for (size_t i = 0; i < taken_; i++) claimOne(i, handles_[i]);
  if (!extras_) return;
  for (auto& [index, handle] : extras_->elements) claimOne(index, handle);
}

void Call::begin() {
  if (!failure_ && does(Effect::EndsHandles)) endHandles();
  if (!failure_ && does(Effect::Releases)) findReleased();
  if (!failure_ && does(Effect::ClearsKeptMessage)) clearKeptMessages();
}

// Everything is checked before anything is ended, so that a call that is refused changes nothing.
void Call::endHandles() {
  lifetime::Graph& graph = context_.handles.graph;
  const std::vector<Handle*> all = allHandles();
  const std::vector<lifetime::Record*> arguments(all.begin(), all.end());
  const auto reachOf = [&](size_t index) -> std::optional<Reach> {
    const Parameter& parameter = plan_.parameters[index];
    if (parameter.consume != Consume::No) return Reach::All;
    return parameter.invalidates ? std::optional(Reach::Borrowed) : std::nullopt;
  };
  const bool hasLastingHeir =
      plan_.does.hasAny(kMakesRecords) ||
      std::any_of(all.begin(), all.end(), [](const Handle* each) { return !each->lent; });
  const auto refuseUnless = [&](auto isClear) {
    forEachHandle([&](size_t index, Handle& handle) {
      const std::optional<Reach> reach = reachOf(index);
      if (!reach || failure_) return;
      if (reach == Reach::All && !lifetime::Graph::canConsume(handle))
        return fail(FailureKind::InUse, index);
      if (reach == Reach::All && handle.lent && hasLastingHeir)
        return fail(FailureKind::LentKept, index);
      if (!isClear(handle, *reach)) fail(FailureKind::DescendantInUse, index);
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
    context_.handles.graph.finishConsuming(handle, ran_ && isGone(index));
    if (plan_.parameters[index].indirect && ran_ && !isGone(index))
      context_.handles.expectBack(handle);
  });
}

std::vector<Handle*> Call::parents() const {
  std::vector<Handle*> found = std::move(context_.spareParents);
  found.clear();
  for (size_t i = 0; i < taken_; i++) {
    if (handles_[i] != nullptr) addParentsFrom(plan_.parameters[i], *handles_[i], found);
  }
  return found;
}

// An `owned` argument that says `sibling` stays a child of the owned handles that it lay in.
void Call::takeOver() {
  forEachHandle([&](size_t index, Handle& handle) {
    if (!plan_.parameters[index].becomesOwned) return;
    std::vector<Handle*> owners;
    for (size_t i = 0; i < taken_; i++) {
      const Relation relation = plan_.parameters[i].relation;
      if (handles_[i] == nullptr || relation == Relation::None) continue;
      const std::vector<Handle*> more =
          relation == Relation::Parent ? std::vector{handles_[i]} : ownersAbove(*handles_[i]);
      for (Handle* owner : more) {
        if (std::find(owners.begin(), owners.end(), owner) == owners.end()) owners.push_back(owner);
      }
    }
    context_.handles.takeOver(handle, owners);
  });
}

// The handle that stands for whatever C has kept or taken over.
Handle* Call::holder() const {
  if (receiver() != nullptr && !isGone(*plan_.receiver)) return receiver();
  return results_.adopted();
}

// The memory of those of the call's handles that are structs.
std::vector<std::shared_ptr<uint8_t>> Call::structsOfHandles(const Handle* made) const {
  std::vector<std::shared_ptr<uint8_t>> structs;
  const auto add = [&](size_t, const Handle& handle) {
    if (handle.extras && handle.extras->value) structs.push_back(handle.extras->value);
  };
  forEachHandle(add);
  if (made != nullptr && made != receiver()) add(0, *made);
  return structs;
}

void Call::placeRetained() {
  Retainer& retainer = context_.retainer;
  forEachHandle([&](size_t index, Handle& handle) {
    if (plan_.parameters[index].keep != Keep::No) retain(index).handle = &handle;
  });
  Extras& own = extras();
  for (const auto& [index, retained] : own.retained) {
    Handle* made = plan_.parameters[index].becomesHandle ? results_.adopted(index) : nullptr;
    if (made != nullptr && made->handleClass().isStruct) made->more().value = retained->memory;
  }
  Handle* holder = this->holder();
  const Keepers keepers = retainer.keepersOf(holder);
  const Setting setting(plan_, positions_);
  const std::string label = setting.label();
  const std::vector<std::shared_ptr<uint8_t>> structs = structsOfHandles(holder);
  const auto isLatest = [&](size_t index) {
    return plan_.parameters[index].keep == Keep::Latest && !own.notice;
  };
  const void* function = plan_.function ? plan_.function->address() : nullptr;
  const auto keyOf = [&](size_t index) -> RetainedKey {
    return {holder != nullptr ? holder->address : 0, function,
            plan_.access ? plan_.access->field.offset : index, isLatest(index)};
  };
  // A constructor that failed has made nothing that could keep anything.
  const bool nothingKeeps =
      holder == nullptr && plan_.does.hasAny(kMakesRecords) && !plan_.receiver && !succeeded_;

  for (size_t i = 0; succeeded_ && i < count(); i++) {
    if (isLatest(i)) setting.findReplaced(retainer.entriesOf(keepers), keyOf(i), own.replaced);
  }
  for (auto& [index, retained] : own.retained) {
    const Parameter& parameter = plan_.parameters[index];
    if (parameter.becomesHandle && parameter.keep != Keep::No) {
      // C may have linked it into its owners even if the call failed. The key is for `reclaim`.
      retained->key.receiver = wordOf(retained->memory.get());
      retainer.keep(std::move(retained), retainer.keepersOf(parents()));
    } else if (parameter.becomesHandle) {
      Handle* made = results_.adopted(index);
      if (made != nullptr && !made->handleClass().isStruct)
        retainer.keep(std::move(retained), {made});
    } else if (parameter.keep != Keep::No && (!nothingKeeps || own.notice)) {
      retained->key = keyOf(index);
      if (isLatest(index)) setting.mark(*retained);
      retained->label = label;
      retained->structs = structs;
      retained->wasRefused = !accepted_;
      if (parameter.from == From::Allocation && holder != nullptr && accepted_)
        holder->more().messageId = retained->id;
      retained->awaitsNotice = own.notice != nullptr;
      if (retained->closure != nullptr) retained->closure->asyncCall = nullptr;
      if (own.notice) own.notice->ids.push_back(retained->id);
      retainer.keep(std::move(retained), keepers);
    }
  }
}

// With nothing else in the call that could hold it, C must have freed what it consumed.
void Call::passOnRetained() {
  Handle* heir = holder();
  forEachHandle([&](size_t index, Handle& handle) {
    if (heir == nullptr && !isGone(index)) heir = &handle;
  });
  if (heir == nullptr) return;
  forEachHandle([&](size_t index, Handle& handle) {
    if (!isGone(index)) return;
    const auto& close = handle.handleClass().close;
    if (close && plan_.function && close->helper.function->address() == plan_.function->address())
      return;
    Handle* successor = results_.adopted(index);
    context_.retainer.bequeath(handle, successor != nullptr ? successor : heir);
  });
}

// A handle that was ours before the call is no part of anything.
void Call::reclaimRetained() {
  for (Handle* made : results_.acquired())
    forEachHandle([&](size_t, Handle& handle) { context_.retainer.reclaimFrom(handle, *made); });
}

void Call::checkMissedCallbacks() {
  for (const auto& [index, retained] : extras_->retained) {
    const Closure* closure = retained->closure;
    if (closure != nullptr && closure->signalled)
      fail(failureOfCallback(FailureKind::OtherThread, closure->signature.id, index));
  }
}

void Call::releaseAll() {
  if (extras_) {
    Retainer& retainer = context_.retainer;
    for (auto& [index, retained] : extras_->retained) {
      if (retained) retainer.release(std::move(retained));
    }
    for (const uint64_t id : extras_->replaced) retainer.release(id);
    for (Handle* block : extras_->heldBlocks) context_.handles.graph.release(*block);
    if (extras_->notice && ran_) {
      retainer.await(extras_->notice);
    } else if (extras_->notice) {
      for (Closure* notifier : extras_->notice->notifiers) notifier->giveBack();
    }
  }
  forEachHandle([&](size_t, Handle& handle) { context_.handles.graph.release(handle); });
}

}  // namespace haft
