// Ending what a call is about to spoil: all that was borrowed from a handle that it invalidates, or
// every descendant of one that it consumes.

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "lifetime/ancestry.h"
#include "lifetime/edges.h"
#include "lifetime/graph.h"

namespace haft::lifetime {

Graph::Doomed Graph::doomedBy(Record& record, Reach reach) {
  Doomed doomed;
  const uint64_t seen = nextMark();
  const auto doom = [&](Record& each) {
    if (std::exchange(each.mark, seen) != seen) doomed.records.push_back(&each);
  };
  // C cannot have freed the very object of the call, or one that this lies inside of.
  const auto isSpared = [&](Record& each) {
    return each.ownership != Ownership::Borrowed || descendsFrom(record, each);
  };

  std::unordered_set<Identity, Identity::Hash> known;
  const bool hasSecondOwners = reach == Reach::Borrowed && !secondOwners_.empty();
  const auto lookInside = [&](const Identity& owner) {
    if (hasSecondOwners && secondOwners_.inside(owner) != nullptr && known.insert(owner).second)
      doomed.secondOwners.push_back(owner);
  };
  const auto doomInside = [&](const SecondOwners::Inside& inside) {
    edgesWalked += inside.size();
    for (const auto& [identity, ref] : inside) {
      Record* met = ref.get();
      Record* current = met != nullptr ? met : find(*identity.root, identity.address);
      if (current != nullptr && isSpared(*current)) continue;
      if (met != nullptr && !met->revoked) doom(*met);
      lookInside(identity);
    }
  };
  const auto doomChildren = [&](const Record& parent) {
    for (const Edge& edge : dependentsOf(parent)) {
      if (edge.toParent) doom(*edge.child);
    }
  };
  const auto doomBorrowed = [&](const Record& owner) {
    for (const Edge& edge : dependentsOf(owner)) {
      if (!isBorrowing(edge)) break;
      if (&owner == &record || !isSpared(*edge.child)) doom(*edge.child);
    }
  };

  if (reach == Reach::All) {
    doomChildren(record);
  } else {
    doomBorrowed(record);
    for (Record* twin = record.twin(); twin != nullptr && twin != &record; twin = twin->twin())
      doomBorrowed(*twin);
    lookInside(Identity(record));
  }
  for (size_t records = 0, owners = 0;;) {
    if (records < doomed.records.size()) {
      const Record& each = *doomed.records[records++];
      doomChildren(each);
      lookInside(Identity(each));
    } else if (owners < doomed.secondOwners.size()) {
      doomInside(*secondOwners_.inside(doomed.secondOwners[owners++]));
    } else {
      return doomed;
    }
  }
}

bool Graph::canClear(Record& record, Reach reach, const std::vector<Record*>& arguments) {
  const std::vector<Record*> doomed = doomedBy(record, reach).records;
  const uint64_t isDoomed = mark_;
  return std::all_of(doomed.begin(), doomed.end(), [&](Record* each) {
    for (const Edge& edge : dependentsOf(*each)) {
      if (edge.from().mark != isDoomed) return false;
    }
    if (each->ownership == Ownership::Owned) {
      return each->uses == 0 && each->state != State::Freeing && Families::of(*each).holds == 0;
    }
    if (each->uses == 0 || host_.canEvict(*each)) return true;
    return reach == Reach::Borrowed &&
           each->uses == std::count(arguments.begin(), arguments.end(), each);
  });
}

bool Graph::hasAnyToClear(Record& record, Reach reach) {
  return !doomedBy(record, reach).records.empty();
}

bool Graph::clear(Record& record, Reach reach) {
  const auto [doomed, secondOwners] = doomedBy(record, reach);
  for (const Identity& owner : secondOwners) secondOwners_.forget(owner);
  if (doomed.empty()) return true;
  std::vector<RecordRef> owned;
  for (Record* each : doomed) {
    each->revoked = true;
    if (each->ownership == Ownership::Owned) owned.emplace_back(*each);
  }
  Candidates candidates;
  endAll(doomed, reach == Reach::All ? Ending::ParentClosed : Ending::Invalidated, candidates);
  reap(candidates);
  return std::none_of(owned.begin(), owned.end(), [](const RecordRef& ref) { return ref.get(); });
}

bool Graph::isClear(Record& record, Reach reach) {
  const std::vector<Record*> left = doomedBy(record, reach).records;
  return std::all_of(left.begin(), left.end(), [](const Record* each) { return each->revoked; });
}

}  // namespace haft::lifetime
