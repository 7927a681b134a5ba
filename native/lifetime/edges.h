// Walking a record's edges, and the lists that hold them.
#pragma once

#include <cstdint>
#include <utility>

#include "lifetime/record.h"

namespace haft::lifetime {

// How many edges this thread has walked. Tests hold it to a budget.
inline thread_local uint64_t edgesWalked = 0;

inline Edge* nextDependent(const Edge& edge) {
  edgesWalked++;
  return edge.amongDependents.next;
}

inline Edge* nextOwn(const Edge& edge) {
  edgesWalked++;
  return edge.amongOwn.next;
}

// A record's dependencies are its parents, then what it keeps.
inline Edge* firstDependency(const Record& record) {
  return record.parents != nullptr ? record.parents : record.keeps();
}

inline Edge* nextDependency(const Edge& edge) {
  Edge* next = nextOwn(edge);
  return next == nullptr && edge.toParent ? edge.child->keeps() : next;
}

inline bool hasSeveralDependencies(const Record& record) {
  const Edge* first = firstDependency(record);
  return first != nullptr &&
         (first->amongOwn.next != nullptr || (first->toParent && record.keeps() != nullptr));
}

// A range of edges. A loop over it may remove the edge that it is at.
template <Edge* (*step)(const Edge&)>
class Edges {
 public:
  explicit Edges(Edge* first) : current_(first), next_(first != nullptr ? step(*first) : nullptr) {}

  Edges begin() const { return *this; }
  Edges end() const { return Edges(nullptr); }
  Edge& operator*() const { return *current_; }
  void operator++() { *this = Edges(next_); }
  bool operator!=(const Edges& other) const { return current_ != other.current_; }

 private:
  Edge* current_;
  Edge* next_;
};

inline auto dependentsOf(const Record& record) { return Edges<nextDependent>(record.dependents); }
inline auto parentsOf(const Record& record) { return Edges<nextOwn>(record.parents); }
inline auto dependenciesOf(const Record& record) {
  return Edges<nextDependency>(firstDependency(record));
}

// In every list the first edge's `previous` is the last edge.
inline void insertEdge(Edge*& head, Edge& edge, Edge::Links Edge::*list, bool atFront) {
  if (head == nullptr) {
    edge.*list = {&edge, nullptr};
    head = &edge;
    return;
  }
  Edge* last = std::exchange((head->*list).previous, &edge);
  edge.*list = {last, atFront ? head : nullptr};
  (atFront ? head : (last->*list).next) = &edge;
}

inline void removeEdge(Edge*& head, Edge& edge, Edge::Links Edge::*list) {
  const auto [previous, next] = edge.*list;
  (&edge == head ? head : (previous->*list).next) = next;
  if (Edge* after = next != nullptr ? next : head) (after->*list).previous = previous;
}

inline bool isBorrowing(const Edge& edge) {
  return edge.toParent && edge.child->ownership == Ownership::Borrowed;
}

}  // namespace haft::lifetime
