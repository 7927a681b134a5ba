#include "lifetime/graph.h"

#include <algorithm>
#include <utility>

#include "lifetime/ancestry.h"
#include "lifetime/edges.h"

namespace haft::lifetime {
namespace {

Edge*& ownListOf(const Edge& edge) {
  return edge.toParent ? edge.child->parents : edge.keeps->first;
}

Keeps& keepsOf(Record& keeper) {
  auto& keeps = keeper.detailed().keeps;
  if (!keeps) keeps = std::make_unique<Keeps>(Keeps{&keeper});
  return *keeps;
}

// Walks the keeper's edges and the other's side by side, so it costs as much as the fewer.
std::vector<Edge*> keepsBetween(const Record& keeper, const Record& kept) {
  std::vector<Edge*> amongKeeps;
  std::vector<Edge*> amongDependents;
  Edge* keep = keeper.keeps();
  Edge* dependent = kept.dependents;
  for (; keep && dependent; keep = nextOwn(*keep), dependent = nextDependent(*dependent)) {
    if (keep->to == &kept) amongKeeps.push_back(keep);
    if (!dependent->toParent && &dependent->from() == &keeper) amongDependents.push_back(dependent);
  }
  return keep == nullptr ? amongKeeps : amongDependents;
}

bool mayBeInCycle(Record& record) {
  return firstDependency(record) != nullptr && Families::of(record).hasKeeps;
}

}  // namespace

void Graph::link(Edge& edge, Record& to) {
  // A family that is held does not split, so it must take in no more than it has to.
  if (families.anyBusy()) {
    families.separateIfIdle(edge.from());
    families.separateIfIdle(to);
  }
  edge.to = &to;
  edge.settled = false;
  insertEdge(to.dependents, edge, &Edge::amongDependents, isBorrowing(edge));
  insertEdge(ownListOf(edge), edge, &Edge::amongOwn, true);
  families.connect(edge.from(), to);
  families.separation.earn();
}

void Graph::unlink(Edge& edge) {
  Record& to = *std::exchange(edge.to, nullptr);
  if (to.details && to.details->lead == &edge) to.details->lead = edge.amongDependents.next;
  removeEdge(to.dependents, edge, &Edge::amongDependents);
  removeEdge(ownListOf(edge), edge, &Edge::amongOwn);
  if (edge.toParent) edge.amongOwn.next = std::exchange(spareEdges_, &edge);
}

// Removes an edge between two records that both stay.
void Graph::tear(Edge& edge) {
  Tears& tears = Families::of(*edge.to).tears;
  tears.note(edge.from());
  tears.note(*edge.to);
  unlink(edge);
}

void Graph::add(Record& record) {
  record.state = State::Open;
  record.ending = Ending::None;
  record.dropped = record.revoked = record.torn = record.postponed = false;
  record.uses = 0;
  record.reservations = 0;
  record.age = ++ages_;
}

void Graph::addTwin(Record& record, Record& listed) {
  Record& next = listed.twin() != nullptr ? *listed.twin() : listed;
  record.detailed().previousTwin = &listed;
  record.details->nextTwin = &next;
  listed.detailed().nextTwin = next.detailed().previousTwin = &record;
}

void Graph::unlist(Record& record) {
  const bool wasListed = identities_.erase(record);
  Record* next = record.twin();
  if (next == nullptr) return;
  Record* previous = record.details->previousTwin;
  previous->details->nextTwin = previous == next ? nullptr : next;
  next->details->previousTwin = previous;
  record.details->nextTwin = nullptr;
  if (wasListed) list(*next);
}

void Graph::addParent(Record& child, Record& parent) {
  forgetAncestry(child);
  Edge* edge = spareEdges_ != nullptr ? std::exchange(spareEdges_, spareEdges_->amongOwn.next)
                                      : &edges_.emplace_back();
  edge->child = &child;
  edge->toParent = true;
  link(*edge, parent);
  if (parent.state != State::Open) end(child, Ending::ParentClosed);
}

// An owner that lies inside the record, as when a child gives its parent, has no say over it.
void Graph::addOwner(Record& borrowed, Record& owner) {
  for (const Edge& edge : parentsOf(borrowed)) {
    if (edge.to == &owner) return;
  }
  if (!descendsFrom(owner, borrowed)) secondOwners_.note(owner, borrowed);
}

void Graph::promote(Record& record) {
  record.ownership = Ownership::Owned;
  forgetAncestry(record);
  Candidates candidates;
  for (Edge& edge : parentsOf(record)) {
    candidates.add(*edge.to);
    tear(edge);
  }
  reap(candidates);
}

void Graph::keep(Edge& edge, Record& keeper, Record& kept) {
  edge.keeps = &keepsOf(keeper);
  link(edge, kept);
  Families::of(keeper).hasKeeps = true;
}

void Graph::unkeep(Edge& edge) {
  if (edge.to == nullptr) return;
  Record& kept = *edge.to;
  tear(edge);
  if (kept.isEnding()) reap(kept);
}

void Graph::swapKeeps(Record& a, Record& b) {
  if (a.keeps() == nullptr && b.keeps() == nullptr) return;
  for (Edge* edge : keepsBetween(a, b)) unlink(*edge);
  for (Edge* edge : keepsBetween(b, a)) unlink(*edge);
  std::swap(keepsOf(a).keeper, keepsOf(b).keeper);
  a.details->keeps.swap(b.details->keeps);
  families.connect(a, b);
  Tears& tears = Families::of(a).tears;
  tears.note(a);
  tears.note(b);
}

// The descendants that no earlier close has been through to.
std::vector<Record*> Graph::settleDescendants(Record& record) {
  const uint64_t seen = nextMark();
  std::vector<Record*> found;
  const auto settle = [&](Edge* edge) {
    if (edge == nullptr || std::exchange(edge->settled, true)) return false;
    edgesWalked++;
    if (edge->toParent && std::exchange(edge->child->mark, seen) != seen)
      found.push_back(edge->child);
    return true;
  };
  const auto settleChildren = [&](const Record& parent) {
    Edge* edge = parent.dependents;
    while (settle(edge)) edge = edge->amongDependents.next;
    if (edge == nullptr) return;
    for (edge = parent.dependents; settle(edge->amongDependents.previous);)
      edge = edge->amongDependents.previous;
  };
  settleChildren(record);
  for (size_t i = 0; i < found.size(); i++) settleChildren(*found[i]);
  return found;
}

void Graph::reopen(Record& record) {
  record.state = State::Open;
  record.ending = Ending::None;
  record.dropped = record.revoked = false;
  for (std::vector<Record*> pending{&record}; !pending.empty();) {
    const Record& child = *pending.back();
    pending.pop_back();
    for (Edge& edge : parentsOf(child)) {
      if (!std::exchange(edge.settled, false)) continue;
      removeEdge(edge.to->dependents, edge, &Edge::amongDependents);
      insertEdge(edge.to->dependents, edge, &Edge::amongDependents, isBorrowing(edge));
      pending.push_back(edge.to);
    }
  }
}

void Graph::end(Record& record, Ending ending) {
  const bool borrowed = record.ownership == Ownership::Borrowed;
  if (borrowed && ending == Ending::ParentClosed) ending = Ending::OwnerClosed;
  if (record.ending == Ending::None) record.ending = ending;
  if (record.state == State::Open) record.state = State::Closing;
  if (ending == Ending::Returned) record.revoked = true;
  // What C lends at this address from now on is another object.
  if (borrowed && record.revoked) unlist(record);
}

void Graph::endAll(const std::vector<Record*>& records, Ending ending, Candidates& candidates) {
  std::vector<RecordRef> used;
  for (Record* record : records) {
    end(*record, ending);
    if (record->uses > 0) used.emplace_back(*record);
  }
  const auto add = [&](Record* record) { candidates.add(*record); };
  if (records.size() > 1 && records.front()->age > records.back()->age) {
    std::for_each(records.rbegin(), records.rend(), add);
  } else {
    std::for_each(records.begin(), records.end(), add);
  }
  for (const RecordRef& ref : used) {
    if (Record* record = ref.get()) host_.evict(*record);
  }
}

void Graph::close(Record& record, Ending ending) {
  const bool wasClosed = record.state == State::Closing;
  end(record, ending);
  Candidates candidates;
  if (record.dependents == nullptr) {
    if (record.isIdle() && !mustWaitForFamily(record)) free(record, candidates);
  } else if (ending == Ending::Returned) {
    // Those that are closed already must be revoked too.
    candidates.add(record);
    endAll(doomedBy(record, Reach::All).records, ending, candidates);
  } else {
    if (!wasClosed) candidates.add(record);
    endAll(settleDescendants(record), Ending::ParentClosed, candidates);
  }
  candidates.empty() ? host_.reaped() : reap(candidates);
}

void Graph::drop(Record& record) {
  record.dropped = true;
  // One that was closed and is needed is no freer for this, and a search for a cycle can be long.
  if (record.state != State::Closing || record.dependents == nullptr) reap(record);
}

void Graph::closeAll(const std::vector<Record*>& records) {
  Candidates candidates;
  endAll(records, Ending::Closed, candidates);
  reap(candidates);
}

void Graph::abandon(Record& record) {
  for (Edge& edge : dependenciesOf(record)) unlink(edge);
}

void Graph::resume() {
  if (!families.hasDeferred() && reaping_ == nullptr) return host_.reaped();
  const std::vector<RecordRef> deferred = families.takeDeferred();
  for (const RecordRef& ref : deferred) {
    if (Record* record = ref.get()) record->postponed = false;
  }
  Candidates candidates;
  for (const RecordRef& ref : deferred) candidates.add(ref);
  reap(candidates);
  for (const RecordRef& ref : deferred) {
    Record* record = ref.get();
    if (record != nullptr && !record->postponed) host_.notePostponed(*record);
  }
}

bool Graph::canConsume(const Record& record) {
  for (const Edge& edge : dependentsOf(record)) {
    if (!edge.toParent) return false;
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
    forgetAncestry(record);
  }
  if (record.ending != Ending::None) end(record, record.ending);
}

void Graph::reap(Record& record) {
  Candidates candidates;
  if (reaping_ != nullptr || record.dependents != nullptr) {
    candidates.add(record);
  } else if (record.isIdle() && !mustWaitForFamily(record)) {
    free(record, candidates);
  }
  reap(candidates);
}

void Graph::reap(Candidates& candidates) {
  if (reaping_ != nullptr) {
    while (!candidates.empty()) reaping_->add(candidates.take());
    return;
  }
  std::vector<RecordRef> stuck;
  while (!candidates.empty()) {
    Record* record = candidates.take().get();
    if (record != nullptr && record->isIdle()) {
      if (record->dependents == nullptr) {
        if (!mustWaitForFamily(*record)) free(*record, candidates);
      } else if (mayBeInCycle(*record) && Families::of(*record).holds > 0) {
        defer(*record);
      } else if (mayBeInCycle(*record)) {
        stuck.emplace_back(*record);
      }
    }
    if (candidates.empty() && !stuck.empty()) freeCycles(std::exchange(stuck, {}), candidates);
  }
  host_.reaped();
}

// A destructor is a call like any other, so it queues behind the one that holds the family.
// One that is revoked cannot: C is about to free its parent.
bool Graph::mustWaitForFamily(Record& record) {
  if (record.ownership != Ownership::Owned || record.revoked) return false;
  const Family* family = Families::find(record);
  if (family == nullptr || family->holds == 0) return host_.putOff(record);
  defer(record);
  return true;
}

void Graph::defer(Record& record) {
  if (!record.postponed) families.defer(record);
  record.postponed = true;
  if (record.state == State::Closing) host_.notePostponed(record);
}

bool Graph::free(Record& record, Candidates& candidates) {
  record.state = State::Freeing;
  if (!host_.destroy(record)) {
    reopen(record);
    return false;
  }
  Candidates* outer = std::exchange(reaping_, &candidates);
  host_.destroyed(record);
  detach(record, candidates);
  record.state = State::Free;
  host_.retire(record);
  reaping_ = outer;
  return true;
}

void Graph::detach(Record& record, Candidates& candidates) {
  unlist(record);
  // The end of a callback takes away the handle, and not the object.
  if (record.ownership == Ownership::Borrowed && (!record.revoked || record.lent)) {
    if (!secondOwners_.empty()) secondOwners_.bridge(record);
  } else if (!secondOwners_.empty() && find(*record.kind, record.address) == nullptr) {
    secondOwners_.forget(Identity(record));
  }

  // Taking out a record with one edge cannot part the others.
  const bool mayPart =
      record.torn || record.dependents != nullptr || hasSeveralDependencies(record);
  const auto letGo = [&](Edge& edge, Record& other) {
    if (mayPart) Families::of(other).tears.note(other);
    unlink(edge);
    if (other.isEnding() && (other.dependents == nullptr || mayBeInCycle(other)))
      candidates.add(other);
  };
  // These steps are not counted, since each removes the edge that it is at.
  while (Edge* edge = record.dependents) letGo(*edge, edge->from());
  while (Edge* edge = firstDependency(record)) letGo(*edge, *edge->to);
  record.family = {};
  record.details.reset();
}

}  // namespace haft::lifetime
