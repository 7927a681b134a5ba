#include "lifetime/second_owners.h"

#include <iterator>
#include <unordered_set>
#include <vector>

#include "lifetime/edges.h"

namespace haft::lifetime {

void SecondOwners::note(const Record& owner, Record& borrowed) {
  add(owner, borrowed, true);
  if (addsUntilSweep_ == 0) sweep();
}

void SecondOwners::bridge(Record& borrowed) {
  if (inside(Identity(borrowed)) == nullptr) return;
  for (const Edge& edge : parentsOf(borrowed)) add(*edge.to, borrowed, false);
}

void SecondOwners::add(const Record& owner, Record& borrowed, bool replaces) {
  const RecordRef record(borrowed);
  const auto [entry, isNew] = owners_[Identity(owner)].emplace(Identity(borrowed), record);
  if (replaces) entry->second = record;
  if (isNew && addsUntilSweep_ > 0) addsUntilSweep_--;
}

const SecondOwners::Inside* SecondOwners::inside(const Identity& owner) const {
  const auto found = owners_.find(owner);
  return found != owners_.end() ? &found->second : nullptr;
}

void SecondOwners::forget(const Identity& owner) { owners_.erase(owner); }

// Drops the entries that lead to no record any more.
void SecondOwners::sweep() {
  std::unordered_multimap<Identity, Identity, Identity::Hash> outside;
  std::unordered_set<Identity, Identity::Hash> useful;
  std::vector<Identity> pending;
  const auto reach = [&](const Identity& owner) {
    if (useful.insert(owner).second) pending.push_back(owner);
  };
  for (const auto& [owner, entries] : owners_) {
    edgesWalked += entries.size();
    for (const auto& [identity, record] : entries) {
      outside.emplace(identity, owner);
      if (record.get() != nullptr) reach(owner);
    }
  }
  while (!pending.empty()) {
    const auto [first, last] = outside.equal_range(pending.back());
    pending.pop_back();
    for (auto each = first; each != last; ++each) reach(each->second);
  }

  addsUntilSweep_ = kFewEntries;
  for (auto owner = owners_.begin(); owner != owners_.end();) {
    Inside& entries = owner->second;
    for (auto entry = entries.begin(); entry != entries.end();) {
      const bool leadsOn = entry->second.get() != nullptr || useful.count(entry->first) > 0;
      entry = leadsOn ? std::next(entry) : entries.erase(entry);
    }
    addsUntilSweep_ += entries.size();
    owner = entries.empty() ? owners_.erase(owner) : std::next(owner);
  }
}

}  // namespace haft::lifetime
