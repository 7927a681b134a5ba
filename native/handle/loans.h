// What C keeps after a call, and for how long.
#pragma once

#include <cstdint>
#include <memory>
#include <unordered_map>
#include <vector>

#include "handle/handle.h"

namespace haft {

class Environment;

// The destroy notifiers of one call, and the loans that end when C has called them all.
struct Notice {
  std::vector<Closure*> notifiers;
  std::vector<uint64_t> loans;
};

class Loans {
 public:
  explicit Loans(Environment& environment) : environment_(environment) {}

  size_t keptCallbacks = 0;
  size_t keptForParts = 0;

  std::unique_ptr<Loan> create();
  // Makes a loan findable by its id.
  void list(Loan& loan) { listed_.emplace(loan.id, &loan); }
  Loan* find(uint64_t id) const;

  // Whose destructor ends the C object behind a handle: itself, or what it is borrowed from. Null
  // if no single one does.
  Handle* keeperOf(Handle* handle);

  // Keeps a loan until `keeper` is freed; without one, until exit.
  void keep(std::unique_ptr<Loan> loan, Handle* keeper);
  void keepHandle(Handle& kept, Handle& keeper);
  uint64_t keepValue(napi_value value, Handle* owner);
  // The ids of the loans under a key.
  std::vector<uint64_t> under(const LoanKey& key, Handle* keeper);

  void release(std::unique_ptr<Loan> loan);
  void release(uint64_t id);
  void releaseAll(Ledger& ledger);

  // The C object of `consumed` now lives inside `heir`'s, and still needs its loans and parents.
  void inherit(Handle& consumed, Handle* heir);
  // A borrowed handle is about to become owned, so it takes back what its owner kept for it.
  void reclaim(Handle& promoted);
  // An owned result without an earlier handle may be a part of `source`, or hold one, that was
  // given loans. Nothing says whether it is, so it keeps their keeper.
  void reclaimFrom(Handle& source, Handle& made);
  // A keeper is about to go, but what waits for a destroy notifier stays.
  void outlive(Handle& keeper);

  void await(std::unique_ptr<Notice> notice);
  void cancel(std::unique_ptr<Notice> notice);
  void notified(Closure& notifier);

  // Lets the handles that are kept until exit be freed, after all others.
  void unpinAll();
  // Forgets the loans that are left, leaving their memory to C.
  void abandon(Ledger& ledger);
  void abandonAll();

 private:
  Ledger& ledgerOf(Handle* keeper) { return keeper != nullptr ? keeper->more().loans : global_; }
  std::unique_ptr<Loan> withdraw(Loan& loan);
  void move(Loan& loan, Handle* keeper);
  void count(const Loan& loan, int change);

  Environment& environment_;
  Ledger global_;
  uint64_t ids_ = 0;
  std::unordered_map<uint64_t, Loan*> listed_;
  std::unordered_map<const Closure*, std::shared_ptr<Notice>> notices_;
};

}  // namespace haft
