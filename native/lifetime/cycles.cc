// Records that wait only for each other: two that keep each other, or a parent that keeps its
// child.

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "lifetime/graph.h"

namespace haft::lifetime {
namespace {

template <typename Predicate>
bool allDependents(const Record& record, Predicate holds) {
  for (Edge* edge = record.dependents; edge != nullptr; edge = edge->amongDependents.next) {
    if (!holds(*edge)) return false;
  }
  return true;
}

// The marked records, ordered so that, cycles apart, each stands before those it depends on.
std::vector<Record*> dependentsFirst(const std::vector<Record*>& records, uint32_t marked,
                                     uint32_t visited) {
  std::vector<Record*> finished;
  std::vector<std::pair<Record*, Edge*>> path;
  const auto enter = [&](Record& record) {
    if (record.mark != marked) return;
    record.mark = visited;
    path.emplace_back(&record, record.dependencies);
  };
  for (Record* start : records) {
    for (enter(*start); !path.empty();) {
      auto& [record, edge] = path.back();
      if (edge != nullptr) {
        enter(*std::exchange(edge, edge->amongDependencies.next)->to);
      } else {
        finished.push_back(record);
        path.pop_back();
      }
    }
  }
  std::reverse(finished.begin(), finished.end());
  return finished;
}

}  // namespace

// The stuck records and what they wait for, as far as none of it is plainly still wanted. Leaves
// them marked with the current mark.
std::vector<Record*> Graph::blockersOf(const std::vector<RecordRef>& stuck) {
  const uint32_t seen = nextMark();
  std::vector<Record*> found;
  const auto visit = [&](Record& record) {
    if (std::exchange(record.mark, seen) != seen) found.push_back(&record);
    return true;
  };
  for (const RecordRef& ref : stuck) {
    Record* record = ref.get();
    if (record != nullptr && record->isIdle()) visit(*record);
  }
  for (size_t i = 0; i < found.size(); i++) {
    const Record& record = *found[i];
    if (allDependents(record, [](const Edge& edge) { return edge.from->isIdle(); })) {
      allDependents(record, [&](const Edge& edge) { return visit(*edge.from); });
    }
  }
  return found;
}

// Finds the strongly connected components (Kosaraju), and frees each that nothing outside needs.
void Graph::freeCycles(const std::vector<RecordRef>& stuck, Candidates& candidates) {
  std::vector<Record*> blockers = blockersOf(stuck);
  // Oldest first here puts the newest of two unrelated cycles first below.
  std::sort(blockers.begin(), blockers.end(), [](Record* a, Record* b) { return a->age < b->age; });
  const uint32_t marked = mark_;
  const uint32_t unassigned = nextMark();

  std::vector<std::vector<RecordRef>> cycles;
  for (Record* start : dependentsFirst(blockers, marked, unassigned)) {
    if (start->mark != unassigned) continue;
    const uint32_t member = start->mark = nextMark();
    std::vector<RecordRef> members{RecordRef(*start)};
    bool neededOutside = false;
    for (size_t i = 0; i < members.size(); i++) {
      allDependents(*members[i].get(), [&](const Edge& edge) {
        if (edge.from->mark == unassigned) {
          edge.from->mark = member;
          members.emplace_back(*edge.from);
        }
        neededOutside |= edge.from->mark != member;
        return true;
      });
    }
    if (!neededOutside) cycles.push_back(std::move(members));
  }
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
    allDependents(record, [&](const Edge& edge) {
      children[&record] += edge.toParent ? 1 : 0;
      return true;
    });
    if (children[&record] == 0) childless.push(ref);
  }

  // A keep is broken only when no member is free of keepers; a parent never goes before its child.
  while (!unneeded.empty() || !childless.empty()) {
    Candidates& source = unneeded.empty() ? childless : unneeded;
    Record* record = source.top().get();
    source.pop();
    if (record == nullptr) continue;
    if (!record->isIdle() || mustWaitForFamily(*record)) return;
    std::vector<RecordRef> needed;
    for (Edge* edge = record->dependencies; edge; edge = edge->amongDependencies.next) {
      const auto count = children.find(edge->to);
      if (count == children.end()) continue;
      needed.emplace_back(*edge->to);
      if (edge->toParent && --count->second == 0) childless.emplace(*edge->to);
    }
    if (!free(*record, candidates)) return;
    for (const RecordRef& ref : needed) {
      if (ref.get() != nullptr && ref.get()->dependents == nullptr) unneeded.push(ref);
    }
  }
}

}  // namespace haft::lifetime
