#include "lifetime/ancestry.h"

#include <algorithm>
#include <unordered_set>

#include "lifetime/edges.h"

namespace haft::lifetime {
namespace {

// So many steps are cheaper to take again than to remember.
constexpr size_t kShortWalk = 4;
constexpr size_t kWidestFrontier = 16;

// Only their addresses count: they name two tests, as a kind's address names its own.
char ownerTest;
char rootTest;

Record* onlyParentOf(const Record& record) {
  const Edge* edge = record.parents;
  return edge != nullptr && nextOwn(*edge) == nullptr ? edge->to : nullptr;
}

bool isOwner(const Record& record) {
  return record.ownership == Ownership::Owned || record.parents == nullptr;
}

const Frontier* remembered(const Record& record, const void* test) {
  if (!record.details) return nullptr;
  for (const Frontier& frontier : record.details->frontiers) {
    if (frontier.test == test) return &frontier;
  }
  return nullptr;
}

void addTo(Frontier& frontier, Frontier::Found found) {
  auto& list = frontier.found;
  const auto same = std::find_if(list.begin(), list.end(),
                                 [&](const auto& other) { return other.record == found.record; });
  if (same != list.end()) {
    if (same->distance <= found.distance) return;
    list.erase(same);
  }
  const auto isFarther = [&](const auto& other) { return other.distance > found.distance; };
  list.insert(std::find_if(list.begin(), list.end(), isFarther), found);
  if (list.size() <= kWidestFrontier) return;
  list.pop_back();
  frontier.isCutShort = true;
}

template <typename Passes>
const Frontier& frontierOf(Record& start, const void* test, Passes passes) {
  for (std::vector<Record*> pending{&start}; !pending.empty();) {
    Record& record = *pending.back();
    if (remembered(record, test) != nullptr) {
      pending.pop_back();
      continue;
    }
    Frontier frontier{test, {}};
    for (const Edge& edge : parentsOf(record)) {
      if (passes(*edge.to)) {
        addTo(frontier, {edge.to, 1});
        edge.to->detailed().isInFrontier = true;
      } else if (const Frontier* above = remembered(*edge.to, test)) {
        frontier.isCutShort |= above->isCutShort;
        for (const auto& [found, distance] : above->found) addTo(frontier, {found, distance + 1});
      } else {
        pending.push_back(edge.to);
      }
    }
    if (pending.back() == &record) record.detailed().frontiers.push_back(std::move(frontier));
  }
  return *remembered(start, test);
}

// The first to pass on a short line up from a record, itself included; else where the walk stopped.
template <typename Passes>
Record& walkUp(Record& record, Passes passes) {
  Record* at = &record;
  for (size_t i = 0; i < kShortWalk && !passes(*at); i++) {
    Record* parent = onlyParentOf(*at);
    if (parent == nullptr) break;
    at = parent;
  }
  return *at;
}

template <typename Passes>
std::vector<Record*> firstToPass(Record& record, const void* test, Passes passes) {
  Record& near = walkUp(record, passes);
  if (passes(near)) return {&near};
  const Frontier& frontier = frontierOf(near, test, passes);
  std::vector<Record*> records;
  if (frontier.isCutShort) return records;
  for (const auto& each : frontier.found) records.push_back(each.record);
  return records;
}

// Gives a record, and all above it on its line, their depths and a pointer that skips ahead. The
// lengths of the skips are those of skew-binary numbers, so any depth is few skips away.
const Details& placeOnLine(Record& record) {
  std::vector<Record*> unplaced;
  for (Record* at = &record; at != nullptr && at->detailed().top == nullptr; at = onlyParentOf(*at))
    unplaced.push_back(at);
  for (auto each = unplaced.rbegin(); each != unplaced.rend(); ++each) {
    Details& own = *(*each)->details;
    Record* parent = onlyParentOf(**each);
    if (parent == nullptr) {
      own.top = own.skip = *each;
      own.depth = 0;
      continue;
    }
    const Details& above = *parent->details;
    const Details& beyond = *above.skip->details;
    const bool evenSkips = above.depth - beyond.depth == beyond.depth - beyond.skip->details->depth;
    own.top = above.top;
    own.skip = evenSkips ? beyond.skip : parent;
    own.depth = above.depth + 1;
  }
  return *record.details;
}

const Record* atDepth(const Record* record, size_t depth) {
  for (; record->details->depth > depth; edgesWalked++) {
    const Record* skip = record->details->skip;
    record = skip->details->depth >= depth ? skip : record->parents->to;
  }
  return record;
}

bool hasMemories(const Record& record) {
  return record.details && (record.details->top != nullptr || !record.details->frontiers.empty());
}

// A record's descendants, found one edge at a time.
class Descent {
 public:
  explicit Descent(const Record& record) { enter(record); }

  bool isComplete() const { return cursors_.empty(); }
  bool hasFound(const Record& record) const { return found_.count(&record) > 0; }
  void advance() {
    const Edge& edge = *cursors_.back();
    cursors_.back() = nextDependent(edge);
    if (cursors_.back() == nullptr) cursors_.pop_back();
    if (edge.toParent) enter(*edge.child);
  }

 private:
  void enter(const Record& record) {
    if (found_.insert(&record).second && record.dependents != nullptr)
      cursors_.push_back(record.dependents);
  }

  std::unordered_set<const Record*> found_;
  std::vector<const Edge*> cursors_;
};

}  // namespace

Record* nearestAncestor(Record& record, const Kind& kind) {
  const auto passes = [&](const Record& other) {
    return &other != &record && other.kind->isA(kind);
  };
  Record& near = walkUp(record, passes);
  if (passes(near)) return &near;
  if (near.parents == nullptr) return nullptr;
  const auto& found = frontierOf(near, &kind, passes).found;
  return found.empty() ? nullptr : found.front().record;
}

std::vector<Record*> ownersOf(Record& record) { return firstToPass(record, &ownerTest, isOwner); }

std::vector<Record*> rootsOf(Record& record) {
  return firstToPass(record, &rootTest,
                     [](const Record& other) { return other.parents == nullptr; });
}

bool descendsFrom(Record& record, Record& ancestor) {
  if (ancestor.dependents == nullptr) return &record == &ancestor;
  Record& near = walkUp(record, [&](const Record& other) { return &other == &ancestor; });
  if (&near == &ancestor || near.parents == nullptr) return &near == &ancestor;
  if (isOwner(ancestor)) {
    for (const auto& [owner, distance] : frontierOf(near, &ownerTest, isOwner).found) {
      if (owner == &ancestor) return true;
    }
  }

  const Details& wanted = placeOnLine(ancestor);
  std::unordered_set<const Record*> tops;
  std::vector<Record*> starts{&near};
  // Among records with several parents the way up is long, so the way down is tried beside it.
  Descent descent(ancestor);
  for (size_t i = 0; i < starts.size(); i++) {
    if (descent.isComplete() || descent.hasFound(near)) return descent.hasFound(near);
    descent.advance();
    const Record* top = placeOnLine(*starts[i]).top;
    if (top == wanted.top && atDepth(starts[i], wanted.depth) == &ancestor) return true;
    if (!tops.insert(top).second) continue;
    for (const Edge& edge : parentsOf(*top)) starts.push_back(edge.to);
  }
  return false;
}

// What a record remembers rests on its parents, so below one that has forgotten there is no more.
void forgetAncestry(Record& record) {
  if (!hasMemories(record) && !(record.details && record.details->isInFrontier)) return;
  std::vector<Record*> pending;
  const auto forget = [&](Record& each) {
    pending.push_back(&each);
    if (!each.details) return;
    each.details->frontiers.clear();
    each.details->top = nullptr;
    each.details->isInFrontier = false;
  };
  for (forget(record); !pending.empty();) {
    const Record& parent = *pending.back();
    pending.pop_back();
    for (const Edge& edge : dependentsOf(parent)) {
      if (edge.toParent && hasMemories(*edge.child)) forget(*edge.child);
    }
  }
}

}  // namespace haft::lifetime
