// Records that wait only for each other: two that keep each other, or a parent that keeps its
// child.
//
// A cycle can only have become free to go through a record that has just become idle or lost a
// dependent. Two searches from there can each find it, and either may be long where the other is
// short, so they take turns on a budget that doubles.

#include <algorithm>
#include <deque>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "lifetime/edges.h"
#include "lifetime/graph.h"

namespace haft::lifetime {
namespace {

// The strongly connected components among some records, by Gabow's path-based search.
std::vector<std::vector<Record*>> componentsOf(const std::vector<Record*>& records) {
  constexpr size_t kUnseen = SIZE_MAX;
  constexpr size_t kDone = SIZE_MAX - 1;
  std::unordered_map<const Record*, size_t> places;  // In `unassigned`.
  for (const Record* record : records) places.emplace(record, kUnseen);
  std::vector<Record*> unassigned;
  std::vector<size_t> boundaries;
  std::vector<std::pair<Record*, Edge*>> path;
  const auto meet = [&](Record& record) {
    const auto found = places.find(&record);
    if (found == places.end() || found->second == kDone) return;
    if (found->second == kUnseen) {
      boundaries.push_back(found->second = unassigned.size());
      unassigned.push_back(&record);
      path.emplace_back(&record, firstDependency(record));
    }
    while (boundaries.back() > found->second) boundaries.pop_back();
  };

  std::vector<std::vector<Record*>> components;
  for (Record* start : records) {
    for (meet(*start); !path.empty();) {
      if (Edge*& edge = path.back().second; edge != nullptr) {
        meet(*std::exchange(edge, nextDependency(*edge))->to);
        continue;
      }
      const size_t place = places[path.back().first];
      path.pop_back();
      if (boundaries.back() != place) continue;
      boundaries.pop_back();
      components.emplace_back(unassigned.begin() + static_cast<ptrdiff_t>(place), unassigned.end());
      unassigned.resize(place);
      for (const Record* member : components.back()) places[member] = kDone;
    }
  }
  return components;
}

bool isNeededOutside(const std::vector<Record*>& members) {
  const std::unordered_set<const Record*> inside(members.begin(), members.end());
  for (const Record* member : members) {
    for (const Edge& edge : dependentsOf(*member)) {
      if (inside.count(&edge.from()) == 0) return true;
    }
  }
  return false;
}

// One record in the search for a dependent that is still wanted. It goes once round its dependents,
// from the one that led to success the last time.
struct Climber {
  Climber(Record& record, size_t below, Edge* reachedBy)
      : record(&record), below(below), reachedBy(reachedBy) {
    const bool hasLead = record.details && record.details->lead != nullptr;
    first = next = hasLead ? record.details->lead : record.dependents;
  }

  Edge& takeEdge() {
    Edge* after = nextDependent(*next);
    if (after == nullptr) after = record->dependents;
    return *std::exchange(next, after == first ? nullptr : after);
  }

  Record* record;
  size_t below;
  Edge* reachedBy;
  Edge* first;
  Edge* next;
};

}  // namespace

// The stuck records that nothing wanted depends on, however remotely, with all that depends on
// them.
Graph::Suspects Graph::unwantedAbove(const std::vector<Record*>& stuck, size_t budget) {
  const uint64_t wanted = nextMark();
  const uint64_t unwanted = nextMark();
  std::vector<Record*> found;
  std::vector<Climber> climbers;
  std::deque<size_t> turns;
  for (Record* start : stuck) {
    if (start->mark == wanted || start->mark == unwanted) continue;
    const uint64_t seen = start->mark = nextMark();
    climbers.assign(1, Climber(*start, 0, nullptr));
    // One edge a turn, so that a record with very many dependents holds up no other.
    for (turns.assign(1, 0); !turns.empty() && start->mark != wanted; turns.pop_front()) {
      size_t at = turns.front();
      if (climbers[at].next == nullptr) continue;
      if (budget-- == 0) return std::nullopt;
      Edge* edge = &climbers[at].takeEdge();
      Record& above = edge->from();
      if (above.isIdle() && above.mark != wanted) {
        if (above.mark != seen && above.mark != unwanted) {
          above.mark = seen;
          turns.push_back(climbers.size());
          climbers.emplace_back(above, at, edge);
        }
        turns.push_back(at);
        continue;
      }
      for (; edge != nullptr; edge = climbers[at].reachedBy, at = climbers[at].below) {
        edge->to->mark = wanted;
        if (edge != climbers[at].first) edge->to->detailed().lead = edge;
      }
    }
    for (size_t i = 0; start->mark != wanted && i < climbers.size(); i++) {
      climbers[i].record->mark = unwanted;
      found.push_back(climbers[i].record);
    }
  }
  return found;
}

// The stuck records, and the idle ones that they depend on through others that are idle.
Graph::Suspects Graph::idleBelow(const std::vector<Record*>& stuck, size_t budget) {
  const uint64_t seen = nextMark();
  std::vector<Record*> found;
  const auto visit = [&](Record& record) {
    if (record.isIdle() && std::exchange(record.mark, seen) != seen) found.push_back(&record);
  };
  for (Record* record : stuck) visit(*record);
  for (size_t i = 0; i < found.size(); i++) {
    for (const Edge& edge : dependenciesOf(*found[i])) {
      if (budget-- == 0) return std::nullopt;
      visit(*edge.to);
    }
  }
  return found;
}

// Records among which lies every cycle that one of these is in, and that is free to go. One search
// for them all shares what they have in common; but each may have its own short way.
std::vector<Record*> Graph::suspectsAround(std::vector<Record*> stuck) {
  std::vector<Record*> suspects;
  const auto search = [&](const std::vector<Record*>& starts, size_t budget) {
    Suspects found = unwantedAbove(starts, budget);
    if (!found) found = idleBelow(starts, budget);
    if (found) suspects.insert(suspects.end(), found->begin(), found->end());
    return found.has_value();
  };
  for (size_t budget = 4 * stuck.size() + 4; !search(stuck, budget); budget *= 2) {
    if (stuck.size() < 2) continue;
    const size_t share = budget / stuck.size();
    const auto isSettled = [&](Record* record) { return search({record}, share); };
    stuck.erase(std::remove_if(stuck.begin(), stuck.end(), isSettled), stuck.end());
  }
  return suspects;
}

void Graph::freeCycles(const std::vector<RecordRef>& stuck, Candidates& candidates) {
  std::vector<Record*> starts;
  for (const RecordRef& ref : stuck) {
    Record* record = ref.get();
    if (record != nullptr && record->isIdle()) starts.push_back(record);
  }
  const std::vector<Record*> suspects = suspectsAround(std::move(starts));
  if (suspects.size() < 2) return;

  std::vector<std::vector<RecordRef>> cycles;
  for (const std::vector<Record*>& component : componentsOf(suspects)) {
    if (component.size() < 2 || isNeededOutside(component)) continue;
    auto& members = cycles.emplace_back();
    for (Record* member : component) members.emplace_back(*member);
    std::sort(members.begin(), members.end());
  }
  // The newest of two unrelated cycles goes first.
  std::sort(cycles.begin(), cycles.end(),
            [](const auto& a, const auto& b) { return b.front() < a.front(); });
  for (auto& members : cycles) freeCycle(members, candidates);
}

void Graph::freeCycle(std::vector<RecordRef>& members, Candidates& candidates) {
  // An earlier cycle's destructor may have run code that changed this one.
  std::unordered_map<const Record*, size_t> children;
  for (const RecordRef& ref : members) {
    if (ref.get() == nullptr || !ref.get()->isIdle()) return;
    children[ref.get()] = 0;
  }
  if (Record& any = *members.front().get(); Families::of(any).holds > 0) {
    return defer(any);
  }

  Candidates childless;
  Candidates unneeded;
  for (const RecordRef& ref : members) {
    Record& record = *ref.get();
    end(record, Ending::Closed);
    for (const Edge& edge : dependentsOf(record)) children[&record] += edge.toParent ? 1 : 0;
    if (children[&record] == 0) childless.add(ref);
  }

  // A keep is broken only when no member is free of keepers; a parent never goes before its child.
  while (!unneeded.empty() || !childless.empty()) {
    Candidates& source = unneeded.empty() ? childless : unneeded;
    Record* record = source.take().get();
    if (record == nullptr) continue;
    if (!record->isIdle() || mustWaitForFamily(*record)) return;
    std::vector<RecordRef> needed;
    for (const Edge& edge : dependenciesOf(*record)) {
      const auto count = children.find(edge.to);
      if (count == children.end()) continue;
      needed.emplace_back(*edge.to);
      if (edge.toParent && --count->second == 0) childless.add(*edge.to);
    }
    if (!free(*record, candidates)) return;
    for (const RecordRef& ref : needed) {
      if (ref.get() != nullptr && ref.get()->dependents == nullptr) unneeded.add(ref);
    }
  }
}

}  // namespace haft::lifetime
