// Who is next in a family.

#include <utility>

#include "lifetime/family.h"

namespace haft::lifetime {

using Purpose = Ticket::Purpose;

bool Families::letsIn(const Family& family, const Ticket* outer, bool hasTurn) {
  const Traffic& traffic = *family.traffic_;
  if (traffic.queue.size() == traffic.idlers) return true;
  if (!traffic.isOpenTo(outer)) return false;
  return hasTurn || traffic.turn != 0 || (outer != nullptr && !traffic.front()->precedes(*outer));
}

void Families::issue(Ticket& ticket, Ticket* outer) {
  ticket.number_ = ++numbers_;
  const auto next = outer != nullptr ? outer->end_ : places_.end();
  ticket.start_ = places_.addBefore(next, steps);
  ticket.end_ =
      ticket.purpose == Purpose::Exclusive ? places_.addBefore(next, steps) : ticket.start_;
  if (outer == nullptr) return;
  ticket.outer_ = outer;
  ticket.placeInOuter_ = outer->inner_.insert(outer->inner_.end(), &ticket);
  nested_.insert(&ticket);
}

void Families::retire(Ticket& ticket) {
  if (Ticket* outer = ticket.outer_) {
    nested_.erase(&ticket);
    steps += ticket.inner_.size();
    for (Ticket* inner : ticket.inner_) inner->outer_ = outer;
    outer->inner_.splice(outer->inner_.erase(ticket.placeInOuter_), ticket.inner_);
  }
  if (ticket.start_ != ticket.end_) places_.remove(ticket.start_);
  places_.remove(ticket.end_);
}

void Families::enqueue(Ticket& ticket, const std::vector<Record*>& records, Ticket* outer) {
  issue(ticket, outer);
  for (Record* record : records) {
    steps++;
    const Family& family = take(*record);
    Traffic& traffic = *family.traffic_;
    if (!traffic.queue.insert(&ticket).second) continue;
    if (ticket.purpose == Purpose::Idle) {
      traffic.idlers++;
    } else if (traffic.isOpenTo(&ticket)) {
      // As with an empty queue, no synchronous call may overtake a call that was made before it.
      traffic.turn = 0;
    }
    ticket.hold.families_.push_back(record->family);
    claims_++;
    if (family.holds == 0) candidates_.push_back(record->family);
  }
}

void Families::watch(Ticket& ticket, Record& record, Ticket* outer) {
  issue(ticket, outer);
  of(record).traffic_->watchers.insert(&ticket);
  ticket.hold.families_.push_back(record.family);
  claims_++;
  noteChange(record.family);
}

Families::Next Families::next() {
  while (!candidates_.empty()) {
    steps++;
    FamilyRef candidate = std::move(candidates_.back());
    candidates_.pop_back();
    const Next found = examine(resolve(candidate));
    if (found.ticket == nullptr) continue;
    if (found.isDeadlocked) {
      dequeue(*found.ticket);
      release(found.ticket->hold);
    }
    // There may be more to find here.
    if (found.isDeadlocked || found.ticket->purpose == Purpose::Watch) noteChange(candidate);
    return found;
  }
  return {};
}

Families::Next Families::examine(Family& family) {
  if (!family.traffic_ || family.holds > 0) return {};
  Traffic& traffic = *family.traffic_;
  Ticket* front = traffic.front();
  if (const auto watcher = traffic.watchers.begin();
      watcher != traffic.watchers.end() && (front == nullptr || (*watcher)->precedes(*front))) {
    return {traffic.watchers.extract(watcher).value()};
  }
  if (front == nullptr) return {};
  if (Ticket* first = *traffic.queue.begin(); first != front) setShutOut(*first, true);
  if (!front->started_ && isReady(*front)) return {front};
  if (shutOut_ == 0) return {};
  Ticket* deadlocked = findDeadlocked(front);
  return {deadlocked != nullptr ? deadlocked : findDeadlocked(traffic.owner()), true};
}

// Goes on from where it last stopped, so that a ticket for many families passes each about twice.
bool Families::isReady(Ticket& ticket) {
  auto& families = ticket.hold.families_;
  for (size_t passed = 0; passed < families.size(); passed++) {
    steps++;
    const Family& family = resolve(families[ticket.blockedAt_]);
    const Traffic& traffic = *family.traffic_;
    if (family.holds > 0 || traffic.turn != 0 || traffic.front() != &ticket) return false;
    ticket.blockedAt_ = (ticket.blockedAt_ + 1) % families.size();
  }
  return true;
}

void Families::start(Ticket& ticket) {
  ticket.started_ = true;
  setShutOut(ticket, false);
  if (ticket.purpose == Purpose::Watch) return;
  for (auto& family : ticket.hold.families_) {
    steps++;
    Traffic& traffic = *resolve(family).traffic_;
    if (ticket.purpose == Purpose::Call) {
      traffic.queue.erase(&ticket);
      addHolder(*family, ticket.hold);
    } else {
      traffic.owners.insert(&ticket);
    }
  }
}

void Families::dequeue(Ticket& ticket) {
  setShutOut(ticket, false);
  for (auto& family : ticket.hold.families_) {
    steps++;
    Traffic& traffic = *resolve(family).traffic_;
    traffic.queue.erase(&ticket);
    traffic.owners.erase(&ticket);
    if (ticket.purpose == Purpose::Idle) traffic.idlers--;
  }
}

std::vector<FamilyRef> Families::leave(Ticket& ticket) {
  if (ticket.purpose == Purpose::Exclusive || ticket.purpose == Purpose::Idle) dequeue(ticket);
  std::vector<FamilyRef> families = std::exchange(ticket.hold.families_, {});
  claims_ -= families.size();
  for (auto& family : families) {
    removeHolder(resolve(family), ticket.hold);
    noteChange(family);
  }
  retire(ticket);

  // The outer ticket now waits for another, which may close a circle.
  Ticket* awaited = shutOut_ > 0 && ticket.outer_ != nullptr ? blockerOf(*ticket.outer_) : nullptr;
  if (awaited != nullptr && !awaited->started_ && !awaited->hold.families_.empty())
    candidates_.push_back(awaited->hold.families_[awaited->blockedAt_]);
  return families;
}

uint64_t Families::giveTurn(std::vector<FamilyRef> families) {
  uint64_t turn = 0;
  for (auto& family : families) {
    steps++;
    Traffic* traffic = resolve(family).traffic_.get();
    const Ticket* front = traffic != nullptr ? traffic->front() : nullptr;
    if (front == nullptr || front->started_) continue;
    if (turn == 0) turn = ++numbers_;
    traffic->turn = turn;
    turns_.emplace_back(turn, std::move(family));
  }
  return turn;
}

void Families::endTurns(uint64_t last) {
  for (; !turns_.empty() && turns_.front().first <= last; turns_.pop_front()) {
    steps++;
    auto& [turn, family] = turns_.front();
    Traffic* traffic = resolve(family).traffic_.get();
    if (traffic == nullptr || traffic->turn != turn) continue;
    traffic->turn = 0;
    noteChange(family);
  }
}

void Families::setShutOut(Ticket& ticket, bool shutOut) {
  if (std::exchange(ticket.shutOut_, shutOut) != shutOut)
    shutOut_ = shutOut ? shutOut_ + 1 : shutOut_ - 1;
}

// One of the tickets that must end before this one can. One is enough to follow: if it is not part
// of a deadlock it ends, and the question is asked again.
Ticket* Families::blockerOf(Ticket& ticket) const {
  // The first of all that are within it, however deep, which has none within itself.
  if (!ticket.inner_.empty()) return *nested_.lower_bound(TicketOrder::StartOf{ticket});
  if (ticket.started_ || ticket.hold.families_.empty()) return nullptr;
  const Traffic& traffic = *resolve(ticket.hold.families_[ticket.blockedAt_]).traffic_;
  if (ticket.purpose != Purpose::Watch && !traffic.isOpenTo(&ticket)) return traffic.owner();
  Ticket* front = traffic.front();
  return front != nullptr && front->precedes(ticket) ? front : nullptr;
}

// A circle has to go against the order somewhere. The ticket that waits there gives way.
Ticket* Families::findDeadlocked(Ticket* from) {
  const uint64_t seen = ++marks_;
  for (; from != nullptr && std::exchange(from->mark_, seen) != seen; from = blockerOf(*from))
    steps++;
  while (from != nullptr && blockerOf(*from)->precedes(*from)) {
    steps++;
    from = blockerOf(*from);
  }
  return from;
}

}  // namespace haft::lifetime
