#include "handle/retainer.h"

#include <algorithm>
#include <utility>

#include "handle/context.h"
#include "lifetime/ancestry.h"
#include "lifetime/edges.h"
#include "plan/closure.h"

namespace haft {
namespace {

using lifetime::Ownership;

// By id, since moving one may run a destructor that releases another.
std::vector<uint64_t> retainedBy(const Handle& keeper) {
  std::vector<uint64_t> ids;
  if (keeper.ledger() == nullptr) return ids;
  for (const auto& [key, retained] : keeper.ledger()->entries) ids.push_back(retained->id);
  lifetime::edgesWalked += ids.size();
  return ids;
}

size_t countRetained(const Handle& keeper) {
  return keeper.ledger() != nullptr ? keeper.ledger()->entries.size() : 0;
}

// Entries are in the order of their receivers, and 0 stands for none.
bool keepsForParts(const Handle& owner) {
  if (countRetained(owner) == 0) return false;
  const Entries& entries = owner.ledger()->entries;
  const auto first = entries.lower_bound({1});
  return first != entries.end() && (first->first.receiver != owner.address ||
                                    entries.rbegin()->first.receiver != owner.address);
}

Handle* firstOf(const Keepers& keepers) { return keepers.empty() ? nullptr : keepers.front(); }

bool isSettled(const Notice& notice) {
  return std::all_of(notice.notifiers.begin(), notice.notifiers.end(),
                     [](const Closure* notifier) { return notifier->signalled.load(); });
}

}  // namespace

std::unique_ptr<Retained> Retainer::create() {
  auto retained = std::make_unique<Retained>();
  // Aligned like a real pointer, for libraries that use the low bits of one.
  retained->id = ids_ += 16;
  return retained;
}

Retained* Retainer::find(uint64_t id) const {
  const auto found = listed_.find(id);
  return found == listed_.end() ? nullptr : found->second;
}

Ledger& Retainer::ledgerOf(Handle* keeper) {
  if (keeper == nullptr) return global_;
  auto& ledger = keeper->more().ledger;
  if (!ledger) ledger = std::make_unique<Ledger>();
  ledger->keeper = keeper;
  return *ledger;
}

const Entries& Retainer::entriesOf(const Keepers& keepers) const {
  static const Entries& none = *new Entries;
  if (keepers.empty()) return global_.entries;
  return keepers.front()->ledger() != nullptr ? keepers.front()->ledger()->entries : none;
}

void Retainer::count(const Retained& retained, int change) {
  if (retained.isCallback()) retained.ledger->callbacks += change;
  if (retained.closure == nullptr) return;
  if (retained.closure->signature.keepAlive) {
    context_.keepAlive(change);
    retained.ledger->keepingAlive += change;
    if (const LocalValuesIfRunning values(context_); values)
      retained.ledger->pinKeeper(context_.env);
  }
  keptCallbacks += change;
  retained.library->keptCallbacks += change;
  if (retained.keeper() == nullptr) retained.library->globalCallbacks += change;
}

void Retainer::keep(std::unique_ptr<Retained> retained, const Keepers& keepers) {
  if (retained->handle != nullptr) {
    retained->keptAddress = retained->handle->address;
    keptHandles_.emplace(retained->key.receiver, *retained->keptAddress, retained->id);
  }
  addStandIns(*retained, retained->handle, keepers);
  enter(std::move(retained), firstOf(keepers));
}

std::vector<Retained*> Retainer::keepsOf(Word receiver, Word address) const {
  std::vector<Retained*> keeps;
  const auto last = keptHandles_.upper_bound({receiver, address, UINT64_MAX});
  for (auto each = keptHandles_.lower_bound({receiver, address, 0}); each != last; ++each)
    keeps.push_back(find(std::get<2>(*each)));
  return keeps;
}

void Retainer::forgetKeep(Retained& retained) {
  if (const auto address = std::exchange(retained.keptAddress, std::nullopt))
    keptHandles_.erase({retained.key.receiver, *address, retained.id});
}

// For all keepers but the first. Each needs an edge of its own: for the order of freeing, to tell a
// cycle from what is still wanted, and to be in one family with what it may use.
void Retainer::addStandIns(Retained& retained, Handle* kept, const Keepers& keepers) {
  if (keepers.size() < 2) return;
  if (!retained.group) retained.group = std::make_shared<std::vector<uint64_t>>(1, retained.id);
  const std::vector<Retained*> others = othersInGroup(retained);
  const LocalValuesIfRunning values(context_);
  napi_value value = values ? retained.value.get() : nullptr;
  for (size_t i = 1; i < keepers.size(); i++) {
    const auto isThere = [&](const Retained* other) { return other->keeper() == keepers[i]; };
    if (std::any_of(others.begin(), others.end(), isThere)) continue;
    auto standIn = create();
    standIn->group = retained.group;
    standIn->group->push_back(standIn->id);
    standIn->isStandIn = true;
    standIn->standsForCallback = retained.isCallback();
    standIn->key = {retained.key.receiver};
    standIn->handle = kept;
    if (value != nullptr)
      standIn->value = Reference(context_.env, value, Reference::Strength::Weak);
    enter(std::move(standIn), keepers[i]);
  }
}

std::vector<Retained*> Retainer::othersInGroup(const Retained& retained) const {
  std::vector<Retained*> others;
  if (!retained.group) return others;
  lifetime::edgesWalked += retained.group->size();
  for (const uint64_t id : *retained.group) {
    if (id != retained.id) others.push_back(find(id));
  }
  return others;
}

void Retainer::enter(std::unique_ptr<Retained> kept, Handle* keeper) {
  Retained& retained = *kept;
  retained.ledger = &ledgerOf(keeper);
  retained.entry = retained.ledger->entries.emplace(retained.key, std::move(kept));
  list(retained);
  count(retained, +1);
  if (keeper != nullptr) {
    anyForParts |= retained.key.receiver != 0 && retained.key.receiver != keeper->address;
    if (retained.isCallback()) lifetime::Families::of(*keeper).hasCallbacks = true;
  }
  if (retained.handle == keeper ||
      (retained.handle && retained.handle->ownership == Ownership::Static)) {
    retained.handle = nullptr;
  }
  if (retained.handle != nullptr) {
    lifetime::Graph& graph = context_.handles.graph;
    if (keeper != nullptr) {
      graph.keep(retained.edge, *keeper, *retained.handle);
    } else {
      graph.use(*retained.handle);
    }
  }
  if (const LocalValuesIfRunning values(context_); values)
    retained.ledger->hold(context_.env, retained);
}

void Retainer::keepHandle(Handle& kept, Handle& keeper) {
  const RetainedKey key{0, &kept, kept.age};
  if (entriesOf({&keeper}).count(key) > 0) return;
  auto retained = create();
  retained->key = key;
  retained->handle = &kept;
  enter(std::move(retained), &keeper);
}

uint64_t Retainer::keepValue(napi_value value, Handle* owner) {
  auto retained = create();
  const uint64_t id = retained->id;
  retained->value = Reference(context_.env, value, Reference::Strength::Weak);
  keep(std::move(retained), keepersOf(owner));
  return id;
}

std::unique_ptr<Retained> Retainer::withdraw(Retained& retained) {
  count(retained, -1);
  if (const LocalValuesIfRunning values(context_, retained.place != 0); values)
    retained.ledger->drop(context_.env, retained);
  return std::move(retained.ledger->entries.extract(retained.entry).mapped());
}

void Retainer::release(uint64_t id) {
  Retained* retained = find(id);
  if (retained == nullptr || retained->ledger == nullptr) return;
  const auto group = retained->group;
  release(withdraw(*retained));
  while (group && !group->empty()) release(withdraw(*find(group->back())));
}

// Letting go of a handle comes last, because its destructor may come back here.
void Retainer::release(std::unique_ptr<Retained> retained) {
  if (!listed_.empty()) listed_.erase(retained->id);
  forgetKeep(*retained);
  if (const auto& group = retained->group)
    group->erase(std::find(group->begin(), group->end(), retained->id));
  if (retained->closure != nullptr) retained->closure->giveBack();
  if (const auto& answers = retained->answers) {
    for (const uint64_t id : answers->latest) release(id);
    for (const uint64_t id : answers->lasting) release(id);
  }
  if (retained->handle == nullptr || retained->ledger == nullptr) return;
  if (retained->keeper() != nullptr) {
    context_.handles.graph.unkeep(retained->edge);
  } else {
    context_.handles.graph.release(*retained->handle);
  }
}

void Retainer::releaseAll(Ledger& ledger) {
  while (!ledger.entries.empty()) release(withdraw(*ledger.entries.begin()->second));
}

void Retainer::move(Retained& retained, Handle* keeper) {
  if (retained.keeper() == keeper) return;
  lifetime::Graph& graph = context_.handles.graph;
  const LocalValuesIfRunning values(context_);
  Handle* kept = retained.handle = asHandle(retained.edge.to);
  // A local value holds it while it is between two ledgers.
  if (values)
    static_cast<void>(kept != nullptr ? kept->findCell(context_.env) : retained.value.get());
  if (kept != nullptr) graph.use(*kept);
  graph.unkeep(retained.edge);
  enter(withdraw(retained), keeper);
  if (kept != nullptr) graph.release(*kept);
}

// The shorter ledger is the one that moves, so a long one can change hands any number of times.
void Retainer::passAll(Handle& from, Handle& to) {
  if (countRetained(from) > countRetained(to)) {
    ledgerOf(&to);
    from.extras->ledger.swap(to.extras->ledger);
    from.ledger()->keeper = &from;
    to.ledger()->keeper = &to;
    context_.handles.graph.swapKeeps(from, to);
    anyForParts |= keepsForParts(to);
    if (to.ledger()->callbacks > 0) lifetime::Families::of(to).hasCallbacks = true;
    if (const LocalValuesIfRunning values(context_); values)
      Ledger::tieToCells(context_.env, *from.ledger(), *to.ledger());
  }
  for (const uint64_t id : retainedBy(from)) {
    if (Retained* retained = find(id)) move(*retained, &to);
  }
}

void Retainer::bequeath(Handle& consumed, Handle* heir) {
  const Keepers heirs = keepersOf(heir);
  if (heir != nullptr && heir->ownership == Ownership::Borrowed) noteParentsOfPart(consumed, heirs);
  if (heirs.size() == 1) passAll(consumed, *heirs.front());
  for (const uint64_t id : retainedBy(consumed)) {
    Retained* retained = find(id);
    if (retained == nullptr) continue;
    addStandIns(*retained, asHandle(retained->edge.to), heirs);
    move(*retained, firstOf(heirs));
  }
  for (const lifetime::Edge& edge : lifetime::parentsOf(consumed)) {
    Handle& parent = *asHandle(edge.to);
    for (Handle* each : heirs) {
      if (!lifetime::descendsFrom(*each, parent)) keepHandle(parent, *each);
    }
    if (!heirs.empty()) continue;
    auto retained = create();
    retained->handle = &parent;
    enter(std::move(retained), nullptr);
  }
}

// It now lies in a part, and whatever takes that part out needs its parents too. An entry that
// holds nothing is enough for `keepsForParts`.
void Retainer::noteParentsOfPart(const Handle& consumed, const Keepers& heirs) {
  constexpr Word kSomePart = ~Word{0};
  if (consumed.parents == nullptr) return;
  for (Handle* heir : heirs) {
    const RetainedKey key{kSomePart};
    if (entriesOf({heir}).count(key) > 0) continue;
    auto retained = create();
    retained->key = key;
    enter(std::move(retained), heir);
  }
}

void Retainer::reclaim(Handle& promoted) {
  if (!anyForParts) return;
  for (Handle* owner : keepersOf(&promoted)) {
    std::vector<Retained*> own;
    const Entries& entries = entriesOf({owner});
    auto entry = entries.lower_bound({promoted.address});
    for (; entry != entries.end() && entry->first.receiver == promoted.address; ++entry) {
      // One that holds nothing was a keep of the owner itself.
      Retained& retained = *entry->second;
      if (retained.edge.to != nullptr || retained.memory || retained.value || retained.isStandIn)
        own.push_back(&retained);
    }
    for (Retained* retained : own) move(*retained, &promoted);
    // Nothing says which of the owner's other parts have left inside this one.
    if (keepsForParts(*owner)) keepHandle(*owner, promoted);
  }
}

void Retainer::reclaimFrom(Handle& source, Handle& made) {
  for (Handle* owner : keepersOf(&source)) {
    if (keepsForParts(*owner) && !lifetime::descendsFrom(made, *owner)) keepHandle(*owner, made);
  }
}

void Retainer::outlive(Handle& keeper) {
  if (countRetained(keeper) == 0) return;
  context_.takeNotifications();
  // A counted object lives on in its other handle.
  Handle* twin = asHandle(keeper.twin());
  if (twin != nullptr && twin->ownership == Ownership::Owned && twin->handleClass().isCounted)
    return passAll(keeper, *twin);

  for (const uint64_t id : retainedBy(keeper)) {
    Retained* retained = find(id);
    if (retained == nullptr || retained->isStandIn) continue;
    const std::vector<Retained*> others = othersInGroup(*retained);
    const auto isElsewhere = [&](const Retained* other) { return other->keeper() != &keeper; };
    const auto next = std::find_if(others.begin(), others.end(), isElsewhere);
    if (next != others.end()) {
      move(*retained, (*next)->keeper());
    } else if (retained->awaitsNotice) {
      move(*retained, nullptr);
    }
  }
}

void Retainer::await(const std::shared_ptr<Notice>& notice) {
  for (const Closure* notifier : notice->notifiers) notices_.emplace(notifier, notice);
  notified(*notice->notifiers.front());
}

void Retainer::notified(Closure& notifier) {
  const auto found = notices_.find(&notifier);
  if (found == notices_.end() || !isSettled(*found->second)) return;
  const std::shared_ptr<Notice> notice = found->second;
  for (Closure* each : notice->notifiers) {
    notices_.erase(each);
    each->giveBack();
  }
  for (const uint64_t id : notice->ids) release(id);
}

void Retainer::unpinAll() {
  std::vector<lifetime::Record*> pinned;
  for (const auto& [key, retained] : global_.entries) {
    if (retained->handle == nullptr) continue;
    retained->handle->uses--;
    pinned.push_back(std::exchange(retained->handle, nullptr));
  }
  context_.handles.graph.closeAll(pinned);
}

}  // namespace haft
