#include "handle/loans.h"

#include <algorithm>
#include <utility>

#include "callback/closure.h"
#include "environment.h"
#include "lifetime/ancestry.h"
#include "lifetime/edges.h"

namespace haft {
namespace {

using lifetime::Ownership;

// By id, since moving one may run a destructor that releases another.
std::vector<uint64_t> loansOf(const Handle& keeper) {
  std::vector<uint64_t> ids;
  if (keeper.ledger() == nullptr) return ids;
  for (const auto& [key, loan] : keeper.ledger()->entries) ids.push_back(loan->id);
  lifetime::edgesWalked += ids.size();
  return ids;
}

size_t countLoans(const Handle& keeper) {
  return keeper.ledger() != nullptr ? keeper.ledger()->entries.size() : 0;
}

// Entries are in the order of their receivers, and 0 stands for none.
bool keepsForParts(const Handle& owner) {
  if (countLoans(owner) == 0) return false;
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

std::unique_ptr<Loan> Loans::create() {
  auto loan = std::make_unique<Loan>();
  // Aligned like a real pointer, for libraries that use the low bits of one.
  loan->id = ids_ += 16;
  return loan;
}

Loan* Loans::find(uint64_t id) const {
  const auto found = listed_.find(id);
  return found == listed_.end() ? nullptr : found->second;
}

Ledger& Loans::ledgerOf(Handle* keeper) {
  if (keeper == nullptr) return global_;
  auto& ledger = keeper->more().loans;
  if (!ledger) ledger = std::make_unique<Ledger>();
  ledger->keeper = keeper;
  return *ledger;
}

const Entries& Loans::entriesOf(const Keepers& keepers) const {
  static const Entries& none = *new Entries;
  if (keepers.empty()) return global_.entries;
  return keepers.front()->ledger() != nullptr ? keepers.front()->ledger()->entries : none;
}

void Loans::count(const Loan& loan, int change) {
  if (loan.isCallback()) loan.ledger->callbacks += change;
  if (loan.closure == nullptr) return;
  keptCallbacks += change;
  loan.library->keptCallbacks += change;
  if (loan.keeper() == nullptr) loan.library->globalCallbacks += change;
}

void Loans::keep(std::unique_ptr<Loan> loan, const Keepers& keepers) {
  addStandIns(*loan, loan->handle, keepers);
  enter(std::move(loan), firstOf(keepers));
}

// For all keepers but the first. Each needs an edge of its own: for the order of freeing, to tell a
// cycle from what is still wanted, and to be in one family with what it may use.
void Loans::addStandIns(Loan& loan, Handle* kept, const Keepers& keepers) {
  if (keepers.size() < 2) return;
  if (!loan.group) loan.group = std::make_shared<std::vector<uint64_t>>(1, loan.id);
  const std::vector<Loan*> others = othersInGroup(loan);
  const Environment::Values values(environment_);
  napi_value value = values ? loan.value.get() : nullptr;
  for (size_t i = 1; i < keepers.size(); i++) {
    const auto isThere = [&](const Loan* other) { return other->keeper() == keepers[i]; };
    if (std::any_of(others.begin(), others.end(), isThere)) continue;
    auto standIn = create();
    standIn->group = loan.group;
    standIn->group->push_back(standIn->id);
    standIn->isStandIn = true;
    standIn->standsForCallback = loan.isCallback();
    standIn->key = {loan.key.receiver};
    standIn->handle = kept;
    if (value != nullptr)
      standIn->value = Reference(environment_.env, value, Reference::Strength::Weak);
    enter(std::move(standIn), keepers[i]);
  }
}

std::vector<Loan*> Loans::othersInGroup(const Loan& loan) const {
  std::vector<Loan*> others;
  if (!loan.group) return others;
  lifetime::edgesWalked += loan.group->size();
  for (const uint64_t id : *loan.group) {
    if (id != loan.id) others.push_back(find(id));
  }
  return others;
}

void Loans::enter(std::unique_ptr<Loan> kept, Handle* keeper) {
  Loan& loan = *kept;
  loan.ledger = &ledgerOf(keeper);
  loan.entry = loan.ledger->entries.emplace(loan.key, std::move(kept));
  list(loan);
  count(loan, +1);
  if (keeper != nullptr) {
    anyForParts |= loan.key.receiver != 0 && loan.key.receiver != keeper->address;
    if (loan.isCallback()) lifetime::Families::of(*keeper).hasCallbacks = true;
  }
  if (loan.handle == keeper || (loan.handle && loan.handle->ownership == Ownership::Static)) {
    loan.handle = nullptr;
  }
  if (loan.handle != nullptr) {
    lifetime::Graph& graph = environment_.handles.graph;
    if (keeper != nullptr) {
      graph.keep(loan.edge, *keeper, *loan.handle);
    } else {
      graph.use(*loan.handle);
    }
  }
  if (const Environment::Values values(environment_); values)
    loan.ledger->hold(environment_.env, loan);
}

void Loans::keepHandle(Handle& kept, Handle& keeper) {
  const LoanKey key{0, &kept, kept.age};
  if (entriesOf({&keeper}).count(key) > 0) return;
  auto loan = create();
  loan->key = key;
  loan->handle = &kept;
  enter(std::move(loan), &keeper);
}

uint64_t Loans::keepValue(napi_value value, Handle* owner) {
  auto loan = create();
  const uint64_t id = loan->id;
  loan->value = Reference(environment_.env, value, Reference::Strength::Weak);
  keep(std::move(loan), keepersOf(owner));
  return id;
}

std::unique_ptr<Loan> Loans::withdraw(Loan& loan) {
  count(loan, -1);
  if (const Environment::Values values(environment_, loan.place != 0); values)
    loan.ledger->drop(environment_.env, loan);
  return std::move(loan.ledger->entries.extract(loan.entry).mapped());
}

void Loans::release(uint64_t id) {
  Loan* loan = find(id);
  if (loan == nullptr || loan->ledger == nullptr) return;
  const auto group = loan->group;
  release(withdraw(*loan));
  while (group && !group->empty()) release(withdraw(*find(group->back())));
}

// Letting go of a handle comes last, because its destructor may come back here.
void Loans::release(std::unique_ptr<Loan> loan) {
  if (!listed_.empty()) listed_.erase(loan->id);
  if (const auto& group = loan->group)
    group->erase(std::find(group->begin(), group->end(), loan->id));
  if (loan->closure != nullptr) loan->closure->giveBack();
  if (loan->handle == nullptr || loan->ledger == nullptr) return;
  if (loan->keeper() != nullptr) {
    environment_.handles.graph.unkeep(loan->edge);
  } else {
    environment_.handles.graph.release(*loan->handle);
  }
}

void Loans::releaseAll(Ledger& ledger) {
  while (!ledger.entries.empty()) release(withdraw(*ledger.entries.begin()->second));
}

void Loans::move(Loan& loan, Handle* keeper) {
  if (loan.keeper() == keeper) return;
  lifetime::Graph& graph = environment_.handles.graph;
  const Environment::Values values(environment_);
  Handle* kept = loan.handle = asHandle(loan.edge.to);
  // A local value holds it while it is between two ledgers.
  if (values)
    static_cast<void>(kept != nullptr ? kept->cell.get(environment_.env) : loan.value.get());
  if (kept != nullptr) graph.use(*kept);
  graph.unkeep(loan.edge);
  enter(withdraw(loan), keeper);
  if (kept != nullptr) graph.release(*kept);
}

// The shorter ledger is the one that moves, so a long one can change hands any number of times.
void Loans::passAll(Handle& from, Handle& to) {
  if (countLoans(from) > countLoans(to)) {
    ledgerOf(&to);
    from.extras->loans.swap(to.extras->loans);
    from.ledger()->keeper = &from;
    to.ledger()->keeper = &to;
    environment_.handles.graph.swapKeeps(from, to);
    anyForParts |= keepsForParts(to);
    if (to.ledger()->callbacks > 0) lifetime::Families::of(to).hasCallbacks = true;
    if (const Environment::Values values(environment_); values)
      Ledger::tieToCells(environment_.env, *from.ledger(), *to.ledger());
  }
  for (const uint64_t id : loansOf(from)) {
    if (Loan* loan = find(id)) move(*loan, &to);
  }
}

void Loans::inherit(Handle& consumed, const Keepers& heirs) {
  if (heirs.size() == 1) passAll(consumed, *heirs.front());
  for (const uint64_t id : loansOf(consumed)) {
    Loan* loan = find(id);
    if (loan == nullptr) continue;
    addStandIns(*loan, asHandle(loan->edge.to), heirs);
    move(*loan, firstOf(heirs));
  }
  for (const lifetime::Edge& edge : lifetime::parentsOf(consumed)) {
    Handle& parent = *asHandle(edge.to);
    for (Handle* heir : heirs) {
      if (!lifetime::descendsFrom(*heir, parent)) keepHandle(parent, *heir);
    }
    if (!heirs.empty()) continue;
    auto loan = create();
    loan->handle = &parent;
    enter(std::move(loan), nullptr);
  }
}

void Loans::reclaim(Handle& promoted) {
  if (!anyForParts) return;
  for (Handle* owner : keepersOf(&promoted)) {
    std::vector<Loan*> own;
    const Entries& entries = entriesOf({owner});
    auto entry = entries.lower_bound({promoted.address});
    for (; entry != entries.end() && entry->first.receiver == promoted.address; ++entry) {
      // One that holds nothing was a keep of the owner itself.
      Loan& loan = *entry->second;
      if (loan.edge.to != nullptr || loan.memory || loan.value || loan.isStandIn)
        own.push_back(&loan);
    }
    for (Loan* loan : own) move(*loan, &promoted);
    // Nothing says which of the owner's other parts have left inside this one.
    if (keepsForParts(*owner)) keepHandle(*owner, promoted);
  }
}

void Loans::reclaimFrom(Handle& source, Handle& made) {
  for (Handle* owner : keepersOf(&source)) {
    if (keepsForParts(*owner) && !lifetime::descendsFrom(made, *owner)) keepHandle(*owner, made);
  }
}

void Loans::outlive(Handle& keeper) {
  if (countLoans(keeper) == 0) return;
  environment_.takeNotifications();
  // A counted object lives on in its other handle.
  Handle* twin = asHandle(keeper.twin());
  if (twin != nullptr && twin->ownership == Ownership::Owned && twin->handleClass().ref)
    return passAll(keeper, *twin);

  for (const uint64_t id : loansOf(keeper)) {
    Loan* loan = find(id);
    if (loan == nullptr || loan->isStandIn) continue;
    const std::vector<Loan*> others = othersInGroup(*loan);
    const auto isElsewhere = [&](const Loan* other) { return other->keeper() != &keeper; };
    const auto next = std::find_if(others.begin(), others.end(), isElsewhere);
    if (next != others.end()) {
      move(*loan, (*next)->keeper());
    } else if (loan->awaitsNotice) {
      move(*loan, nullptr);
    }
  }
}

void Loans::await(std::unique_ptr<Notice> notice) {
  const std::shared_ptr<Notice> shared = std::move(notice);
  for (const Closure* notifier : shared->notifiers) notices_.emplace(notifier, shared);
  notified(*shared->notifiers.front());
}

void Loans::cancel(std::unique_ptr<Notice> notice) {
  for (Closure* notifier : notice->notifiers) notifier->giveBack();
}

void Loans::notified(Closure& notifier) {
  const auto found = notices_.find(&notifier);
  if (found == notices_.end() || !isSettled(*found->second)) return;
  const std::shared_ptr<Notice> notice = found->second;
  for (Closure* each : notice->notifiers) {
    notices_.erase(each);
    each->giveBack();
  }
  for (const uint64_t id : notice->loans) release(id);
}

void Loans::unpinAll() {
  std::vector<lifetime::Record*> pinned;
  for (const auto& [key, loan] : global_.entries) {
    if (loan->handle == nullptr) continue;
    loan->handle->uses--;
    pinned.push_back(std::exchange(loan->handle, nullptr));
  }
  environment_.handles.graph.closeAll(pinned);
}

}  // namespace haft
