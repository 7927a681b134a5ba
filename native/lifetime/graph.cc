#include "lifetime/graph.h"

#include <algorithm>
#include <utility>

namespace haft::lifetime {
namespace {

// In both lists the first edge's `previous` is the last edge.
void push(Edge*& head, Edge& edge, Edge::Links Edge::*list, bool atFront) {
  if (head == nullptr) {
    edge.*list = {&edge, nullptr};
    head = &edge;
    return;
  }
  Edge* last = std::exchange((head->*list).previous, &edge);
  edge.*list = {last, atFront ? head : nullptr};
  (atFront ? head : (last->*list).next) = &edge;
}

void remove(Edge*& head, Edge& edge, Edge::Links Edge::*list) {
  const auto [previous, next] = edge.*list;
  (&edge == head ? head : (previous->*list).next) = next;
  if (Edge* after = next != nullptr ? next : head) (after->*list).previous = previous;
}

// These stand first among a record's dependents, so that invalidating never walks the others.
bool isBorrowing(const Edge& edge) {
  return edge.toParent && edge.from->ownership == Ownership::Borrowed;
}

bool mayBeInCycle(Record& record) {
  if (!Families::of(record).hasKeeps) return false;
  for (Edge* edge = record.dependencies; edge != nullptr; edge = edge->amongDependencies.next) {
    if (edge->to->isIdle()) return true;
  }
  return false;
}

}  // namespace

void Graph::link(Edge& edge, Record& from, Record& to) {
  edge.from = &from;
  edge.to = &to;
  push(to.dependents, edge, &Edge::amongDependents, isBorrowing(edge));
  push(from.dependencies, edge, &Edge::amongDependencies, true);
  families.connect(from, to);
}

void Graph::unlink(Edge& edge) {
  remove(edge.to->dependents, edge, &Edge::amongDependents);
  remove(edge.from->dependencies, edge, &Edge::amongDependencies);
  edge.from = edge.to = nullptr;
  if (edge.toParent) delete &edge;
}

void Graph::add(Record& record, bool listed) {
  record.state = State::Open;
  record.ending = Ending::None;
  record.dropped = false;
  record.uses = 0;
  record.reservations = 0;
  record.revoked = false;
  record.age = ++ages_;
  if (listed) identities_.insert(record);
}

void Graph::addParent(Record& child, Record& parent) {
  auto* edge = new Edge;
  edge->toParent = true;
  link(*edge, child, parent);
  if (parent.state != State::Open) end(child, Ending::ParentClosed);
}

void Graph::promote(Record& record) {
  record.ownership = Ownership::Owned;
  Candidates candidates;
  for (Edge *edge = record.dependencies, *next = nullptr; edge != nullptr; edge = next) {
    next = edge->amongDependencies.next;
    if (!edge->toParent) continue;
    Families::of(record).tears.note();
    candidates.emplace(*edge->to);
    unlink(*edge);
  }
  reap(candidates);
}

void Graph::keep(Edge& edge, Record& keeper, Record& kept) {
  link(edge, keeper, kept);
  Families::of(keeper).hasKeeps = true;
}

void Graph::unkeep(Edge& edge) {
  if (edge.to == nullptr) return;
  Record& kept = *edge.to;
  Families::of(kept).tears.note();
  unlink(edge);
  if (kept.isEnding()) reap(kept);
}

template <typename Predicate>
Record* Graph::findAncestor(Record& record, Predicate matches) {
  const uint32_t seen = nextMark();
  std::vector<Record*> found{&record};
  for (size_t i = 0; i < found.size(); i++) {
    for (Edge* edge = found[i]->dependencies; edge; edge = edge->amongDependencies.next) {
      if (!edge->toParent || std::exchange(edge->to->mark, seen) == seen) continue;
      if (matches(*edge->to)) return edge->to;
      found.push_back(edge->to);
    }
  }
  return nullptr;
}

Record* Graph::nearestAncestor(Record& record, const Kind& kind) {
  return findAncestor(record, [&](const Record& other) { return other.kind->isA(kind); });
}

bool Graph::descendsFrom(Record& record, const Record& ancestor) {
  const auto isIt = [&](const Record& other) { return &other == &ancestor; };
  return isIt(record) || findAncestor(record, isIt) != nullptr;
}

// Leaves them marked with the current mark. What is below a closing record was closed with it, so
// that part is skipped unless `whole`.
std::vector<Record*> Graph::descendants(Record& record, Reach reach, bool whole) {
  const uint32_t seen = nextMark();
  std::vector<Record*> found;
  const auto addChildren = [&](const Record& parent, bool onlyBorrowed) {
    for (Edge* edge = parent.dependents; edge != nullptr; edge = edge->amongDependents.next) {
      Record& child = *edge->from;
      if (onlyBorrowed && !isBorrowing(*edge)) return;
      if (!edge->toParent) continue;
      if (std::exchange(child.mark, seen) != seen) found.push_back(&child);
    }
  };
  addChildren(record, reach == Reach::Borrowed);
  for (size_t i = 0; i < found.size(); i++) {
    if (whole || found[i]->state != State::Closing) addChildren(*found[i], false);
  }
  return found;
}

void Graph::end(Record& record, Ending ending) {
  const bool borrowed = record.ownership == Ownership::Borrowed;
  if (borrowed && ending == Ending::ParentClosed) ending = Ending::OwnerClosed;
  if (record.ending == Ending::None) record.ending = ending;
  if (record.state == State::Open) record.state = State::Closing;
  if (ending == Ending::Returned) record.revoked = true;
  // What C lends at this address from now on is another object.
  if (borrowed && record.revoked) identities_.erase(record);
}

void Graph::endAll(const std::vector<Record*>& records, Ending ending, Candidates& candidates) {
  std::vector<RecordRef> used;
  for (Record* record : records) {
    end(*record, ending);
    if (record->uses > 0) used.emplace_back(*record);
    candidates.emplace(*record);
  }
  for (const RecordRef& ref : used) {
    if (Record* record = ref.get()) host_.evict(*record);
  }
}

void Graph::close(Record& record, Ending ending) {
  end(record, ending);
  Candidates candidates;
  if (record.dependents == nullptr) {
    if (record.isIdle() && !mustWaitForFamily(record)) {
      free(record, candidates);
    }
  } else {
    candidates.emplace(record);
    const bool returned = ending == Ending::Returned;
    endAll(descendants(record, Reach::All, anyRefused_ || returned),
           returned ? ending : Ending::ParentClosed, candidates);
  }
  if (!candidates.empty()) reap(candidates);
}

void Graph::drop(Record& record) {
  record.dropped = true;
  reap(record);
}

void Graph::closeAll(const std::vector<Record*>& records) {
  Candidates candidates;
  endAll(records, Ending::Closed, candidates);
  reap(candidates);
}

void Graph::abandon(Record& record) {
  while (record.dependencies != nullptr) unlink(*record.dependencies);
}

void Graph::resume() {
  Candidates candidates({}, families.takeDeferred());
  reap(candidates);
}

bool Graph::canClear(Record& record, Reach reach, const std::vector<Record*>& arguments) {
  if (record.dependents == nullptr) return true;
  const std::vector<Record*> doomed = descendants(record, reach, true);
  const uint32_t isDoomed = mark_;
  return std::all_of(doomed.begin(), doomed.end(), [&](Record* each) {
    for (Edge* edge = each->dependents; edge != nullptr; edge = edge->amongDependents.next) {
      if (edge->from->mark != isDoomed) return false;
    }
    if (each->ownership == Ownership::Owned) {
      return each->uses == 0 && each->state != State::Freeing && Families::of(*each).holds == 0;
    }
    const auto ownUses =
        reach == Reach::Borrowed ? std::count(arguments.begin(), arguments.end(), each) : 0;
    return each->uses == ownUses || host_.canEvict(*each);
  });
}

bool Graph::clear(Record& record, Reach reach) {
  if (record.dependents == nullptr) return true;
  const std::vector<Record*> doomed = descendants(record, reach, true);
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
  if (record.dependents == nullptr) return true;
  const std::vector<Record*> left = descendants(record, reach, true);
  return std::all_of(left.begin(), left.end(), [](const Record* each) { return each->revoked; });
}

bool Graph::canConsume(const Record& record) {
  for (Edge* edge = record.dependents; edge != nullptr; edge = edge->amongDependents.next) {
    if (!edge->toParent) return false;
  }
  return record.uses == 1;
}

void Graph::finishConsuming(Record& record, bool taken) {
  record.state = State::Open;
  if (taken) {
    // It goes as a borrowed record does: without a destructor.
    record.ownership = Ownership::Borrowed;
    record.ending = Ending::Consumed;
    record.revoked = true;
  }
  if (record.ending != Ending::None) end(record, record.ending);
}

void Graph::reap(Record& record) {
  Candidates candidates;
  candidates.emplace(record);
  reap(candidates);
}

void Graph::reap(Candidates& candidates) {
  std::vector<RecordRef> stuck;
  while (!candidates.empty()) {
    Record* record = candidates.top().get();
    candidates.pop();
    if (record != nullptr && record->isIdle()) {
      if (record->dependents == nullptr) {
        if (!mustWaitForFamily(*record)) free(*record, candidates);
      } else if (mayBeInCycle(*record)) {
        stuck.emplace_back(*record);
      }
    }
    if (candidates.empty() && !stuck.empty()) freeCycles(std::exchange(stuck, {}), candidates);
  }
}

// A destructor is a call like any other, so it queues behind the one that holds the family.
// One that is revoked cannot: C is about to free its parent.
bool Graph::mustWaitForFamily(Record& record) {
  const Family* family = Families::find(record);
  if (family == nullptr || family->holds == 0 || record.ownership != Ownership::Owned) return false;
  if (record.revoked) return false;
  defer(record);
  return true;
}

void Graph::defer(Record& record) {
  Families::defer(record);
  if (record.state == State::Closing) host_.postpone(record);
}

bool Graph::free(Record& record, Candidates& candidates) {
  record.state = State::Freeing;
  if (!host_.destroy(record)) {
    record.state = State::Open;
    record.ending = Ending::None;
    record.dropped = false;
    record.revoked = false;
    anyRefused_ = true;
    return false;
  }
  identities_.erase(record);

  size_t edges = 0;
  for (; record.dependents != nullptr; edges++) {
    candidates.emplace(*record.dependents->from);
    unlink(*record.dependents);
  }
  for (; record.dependencies != nullptr; edges++) {
    if (record.dependencies->to->isEnding()) candidates.emplace(*record.dependencies->to);
    unlink(*record.dependencies);
  }
  if (edges > 1) Families::of(record).tears.note();
  record.family = {};
  record.state = State::Free;
  host_.retire(record);
  return true;
}

}  // namespace haft::lifetime
