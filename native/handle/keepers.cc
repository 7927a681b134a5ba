#include "handle/keepers.h"

#include <algorithm>
#include <utility>

#include "handle/retainer.h"
#include "lifetime/ancestry.h"

namespace haft {
namespace {

Keepers oldestFirst(Keepers keepers) {
  std::sort(keepers.begin(), keepers.end(), [](Handle* a, Handle* b) { return a->age < b->age; });
  keepers.erase(std::unique(keepers.begin(), keepers.end()), keepers.end());
  return keepers;
}

}  // namespace

Keepers Retainer::keepersOf(Handle* handle) const {
  if (handle == nullptr) return {};
  Keepers keepers;
  std::vector<const lifetime::Record*> asked;
  for (std::vector<lifetime::Record*> pending = lifetime::ownersOf(*handle); !pending.empty();) {
    lifetime::Record& owner = *pending.back();
    pending.pop_back();
    if (owner.ownership == lifetime::Ownership::Owned) {
      keepers.push_back(asHandle(&owner));
      continue;
    }
    if (std::find(asked.begin(), asked.end(), &owner) != asked.end()) continue;
    asked.push_back(&owner);
    // It was lent to the innermost callback that began before it was made.
    const Lending* lentTo = owner.lent ? lending : nullptr;
    while (lentTo != nullptr && lentTo->newestAge >= owner.age) lentTo = lentTo->outer;
    if (lentTo == nullptr || lentTo->lenders == nullptr) return {};
    const std::vector<Handle*> lenders = lentTo->lenders->list();
    if (lenders.empty()) return {};
    for (Handle* lender : lenders) {
      const std::vector<lifetime::Record*> roots = lifetime::rootsOf(*lender);
      if (roots.empty()) return {};
      pending.insert(pending.end(), roots.begin(), roots.end());
    }
  }
  return oldestFirst(std::move(keepers));
}

Keepers Retainer::keepersOf(const std::vector<Handle*>& handles) const {
  Keepers keepers;
  for (Handle* handle : handles) {
    const Keepers own = keepersOf(handle);
    if (own.empty()) return {};
    keepers.insert(keepers.end(), own.begin(), own.end());
  }
  return oldestFirst(std::move(keepers));
}

Keepers Retainer::keepersOf(const Retained& retained) const {
  if (retained.keeper() == nullptr) return {};
  Keepers keepers{retained.keeper()};
  for (const Retained* other : othersInGroup(retained)) {
    if (other->keeper() != nullptr) keepers.push_back(other->keeper());
  }
  return keepers;
}

}  // namespace haft
