// What holds a family or waits for it, and the order in which those are served.
#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <set>
#include <vector>

#include "lifetime/places.h"
#include "lifetime/record.h"

namespace haft::lifetime {

// The families that one call holds, or waits to hold. After a merge, several may be the same.
class Hold {
 private:
  friend class Families;
  std::vector<FamilyRef> families_;
  mutable uint64_t mark_ = 0;
};

// A place in the queues of some families.
class Ticket {
 public:
  using Purpose = wire::Purpose;

  explicit Ticket(Purpose purpose) : purpose(purpose) {}
  Ticket(const Ticket&) = delete;
  Ticket& operator=(const Ticket&) = delete;

  const Purpose purpose;
  Hold hold;

  uint64_t number() const { return number_; }
  bool hasStarted() const { return started_; }
  // The nearest exclusive ticket that this one is within, and those that it is the nearest for.
  Ticket* outer() const { return outer_; }
  const std::list<Ticket*>& inner() const { return inner_; }

  // A ticket counts as within itself.
  bool isWithin(const Ticket& other) const {
    return *other.start_ <= *end_ && *end_ <= *other.end_;
  }

  // Tickets are served as they came, but those within another take its place, just ahead of it.
  // One order for all families means that tickets alone never wait for each other in a circle.
  bool precedes(const Ticket& other) const { return *end_ < *other.end_; }

 private:
  friend class Families;

  uint64_t number_ = 0;
  Ticket* outer_ = nullptr;
  // They enclose the places of all that is within it. Only an exclusive ticket has two.
  Places::Place start_;
  Places::Place end_;
  bool started_ = false;
  bool shutOut_ = false;  // It was seen waiting for an owner that comes after it.
  size_t blockedAt_ = 0;  // Which of its families it last had to wait for.
  uint64_t mark_ = 0;
  std::list<Ticket*> inner_;
  std::list<Ticket*>::iterator placeInOuter_;
};

struct TicketOrder {
  using is_transparent = void;
  // The place just ahead of all that is within a ticket.
  struct StartOf {
    const Ticket& ticket;
  };

  bool operator()(const Ticket* a, const Ticket* b) const { return a->precedes(*b); }
  bool operator()(const Ticket* a, StartOf b) const {
    return a->precedes(b.ticket) && !a->isWithin(b.ticket);
  }
};

using Tickets = std::set<Ticket*, TicketOrder>;

}  // namespace haft::lifetime
