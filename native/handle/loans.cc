#include "handle/loans.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "callback/closure.h"
#include "environment.h"
#include "immortal.h"

namespace haft {
namespace {

using lifetime::Edge;
using lifetime::Ownership;

std::vector<Loan*> loansOf(const Handle& keeper) {
  std::vector<Loan*> loans;
  if (!keeper.extras) return loans;
  for (const auto& [key, loan] : keeper.extras->loans) loans.push_back(loan.get());
  return loans;
}

bool keepsForParts(const Handle& owner) {
  const Ledger& ledger = owner.extras->loans;
  return std::any_of(ledger.begin(), ledger.end(),
                     [](const auto& each) { return each.second->isForPart; });
}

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

Handle* Loans::keeperOf(Handle* handle) {
  if (handle == nullptr || handle->ownership == Ownership::Owned) return handle;
  Handle* keeper = nullptr;
  std::unordered_set<Handle*> seen;
  for (std::vector<Handle*> pending{handle}; !pending.empty();) {
    const Handle& borrowed = *pending.back();
    pending.pop_back();
    bool hasParent = false;
    for (Edge* edge = borrowed.dependencies; edge != nullptr; edge = edge->amongDependencies.next) {
      Handle* parent = asHandle(edge->to);
      hasParent |= edge->toParent;
      if (!edge->toParent || !seen.insert(parent).second) continue;
      if (parent->ownership != Ownership::Owned) {
        pending.push_back(parent);
      } else if (std::exchange(keeper, parent) != nullptr) {
        return nullptr;
      }
    }
    if (!hasParent) return nullptr;
  }
  return keeper;
}

void Loans::count(const Loan& loan, int change) {
  if (loan.isForPart) keptForParts += change;
  if (loan.closure == nullptr) return;
  keptCallbacks += change;
  loan.library->keptCallbacks += change;
  if (loan.keeper == nullptr) loan.library->globalCallbacks += change;
}

void Loans::keep(std::unique_ptr<Loan> kept, Handle* keeper) {
  Loan& loan = *kept;
  loan.keeper = keeper;
  loan.isForPart =
      keeper != nullptr && loan.key.receiver != 0 && loan.key.receiver != keeper->address;
  loan.ledger = &ledgerOf(keeper);
  loan.entry = loan.ledger->emplace(loan.key, std::move(kept));
  list(loan);
  count(loan, +1);
  if (loan.closure != nullptr && keeper != nullptr) {
    lifetime::Families::of(*keeper).hasCallbacks = true;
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
  environment_.hooks.hold(loan);
}

void Loans::keepHandle(Handle& kept, Handle& keeper) {
  auto loan = create();
  loan->handle = &kept;
  keep(std::move(loan), &keeper);
}

uint64_t Loans::keepValue(napi_value value, Handle* owner) {
  auto loan = create();
  const uint64_t id = loan->id;
  loan->value = Reference(environment_.env, value, Reference::Strength::Weak);
  keep(std::move(loan), keeperOf(owner));
  return id;
}

std::vector<uint64_t> Loans::under(const LoanKey& key, Handle* keeper) {
  std::vector<uint64_t> ids;
  const auto [first, last] = ledgerOf(keeper).equal_range(key);
  for (auto entry = first; entry != last; ++entry) ids.push_back(entry->second->id);
  return ids;
}

std::unique_ptr<Loan> Loans::withdraw(Loan& loan) {
  count(loan, -1);
  return std::move(loan.ledger->extract(loan.entry).mapped());
}

void Loans::release(uint64_t id) {
  Loan* loan = find(id);
  if (loan == nullptr || loan->ledger == nullptr) return;
  environment_.hooks.drop(*loan);
  release(withdraw(*loan));
}

// Letting go of a handle comes last, because its destructor may come back here.
void Loans::release(std::unique_ptr<Loan> loan) {
  if (!listed_.empty()) listed_.erase(loan->id);
  if (loan->closure != nullptr) loan->closure->giveBack();
  if (loan->handle == nullptr || loan->ledger == nullptr) return;
  if (loan->keeper != nullptr) {
    environment_.handles.graph.unkeep(loan->edge);
  } else {
    environment_.handles.graph.release(*loan->handle);
  }
}

void Loans::releaseAll(Ledger& ledger) {
  while (!ledger.empty()) release(withdraw(*ledger.begin()->second));
}

void Loans::move(Loan& loan, Handle* keeper) {
  if (loan.keeper == keeper) return;
  lifetime::Graph& graph = environment_.handles.graph;
  const Environment::Values values(environment_);
  // A local value holds it while it is between two cells.
  [[maybe_unused]] napi_value held = values ? loan.value.get() : nullptr;
  environment_.hooks.drop(loan);
  Handle* kept = loan.handle = asHandle(loan.edge.to);
  if (kept != nullptr) graph.use(*kept);
  graph.unkeep(loan.edge);
  keep(withdraw(loan), keeper);
  if (kept != nullptr) graph.release(*kept);
}

void Loans::inherit(Handle& consumed, Handle* heir) {
  for (Loan* loan : loansOf(consumed)) move(*loan, heir);
  for (Edge* edge = consumed.dependencies; edge != nullptr; edge = edge->amongDependencies.next) {
    if (heir != nullptr && environment_.handles.graph.descendsFrom(*heir, *edge->to)) continue;
    auto loan = create();
    loan->handle = asHandle(edge->to);
    keep(std::move(loan), heir);
  }
}

void Loans::reclaim(Handle& promoted) {
  Handle* owner = keptForParts > 0 ? keeperOf(&promoted) : nullptr;
  if (owner == nullptr || !owner->extras) return;
  std::vector<Loan*> own;
  const Ledger& ledger = owner->extras->loans;
  auto entry = ledger.lower_bound({promoted.address});
  for (; entry != ledger.end() && entry->first.receiver == promoted.address; ++entry) {
    // One that holds nothing was a keep of the owner itself.
    Loan& loan = *entry->second;
    if (loan.handle != nullptr || loan.memory || loan.value) own.push_back(&loan);
  }
  for (Loan* loan : own) move(*loan, &promoted);
  // Nothing says which of the owner's other parts have left inside this one.
  if (keepsForParts(*owner)) keepHandle(*owner, promoted);
}

void Loans::reclaimFrom(Handle& source, Handle& made) {
  Handle* owner = keeperOf(&source);
  if (owner == nullptr || owner == &made || !owner->extras) return;
  if (keepsForParts(*owner) && !environment_.handles.graph.descendsFrom(made, *owner))
    keepHandle(*owner, made);
}

void Loans::outlive(Handle& keeper) {
  environment_.takeNotifications();
  for (Loan* loan : loansOf(keeper)) {
    if (loan->awaitsNotice) move(*loan, nullptr);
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
  for (const auto& [key, loan] : global_) {
    if (loan->handle == nullptr) continue;
    loan->handle->uses--;
    pinned.push_back(std::exchange(loan->handle, nullptr));
  }
  environment_.handles.graph.closeAll(pinned);
}

void Loans::abandon(Ledger& ledger) {
  for (const auto& [key, loan] : ledger) {
    if (loan->memory) immortal<std::shared_ptr<uint8_t>>(std::move(loan->memory));
    loan->value = {};
  }
}

void Loans::abandonAll() { abandon(global_); }

}  // namespace haft
