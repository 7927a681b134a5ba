// Families: connected records, which C may be inside of for only one call at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <utility>
#include <vector>

#include "lifetime/record.h"
#include "lifetime/separation.h"
#include "lifetime/ticket.h"

namespace haft::lifetime {

// Who is in a family, or waits for it. Most families have none of this.
struct Traffic {
  std::vector<const Hold*> holders;
  Tickets queue;   // An owner stays in it, and so bars the way to all that came later.
  Tickets owners;  // The first one counts: the innermost, or after a merge the earliest.
  Tickets watchers;
  size_t idlers = 0;  // How many in the queue have the purpose `Idle`.
  uint64_t turn = 0;  // While not 0, the queue waits for the code that awaited the last ticket.

  Ticket* owner() const { return owners.empty() ? nullptr : *owners.begin(); }
  // Whether no owner keeps out what is made within `ticket`, which may be null.
  bool isOpenTo(const Ticket* ticket) const {
    return owners.empty() || (ticket != nullptr && ticket->isWithin(*owner()));
  }
  // The first in the queue that no owner keeps out. It may be the owner.
  Ticket* front() const {
    if (queue.empty()) return nullptr;
    return owners.empty() ? *queue.begin() : *queue.lower_bound(TicketOrder::StartOf{*owner()});
  }
};

// Connecting two families merges one into the other; ask `Families` for the one that counts.
class Family {
 public:
  size_t holds = 0;           // How many calls are inside it.
  bool hasKeeps = false;      // Without a keep there can be no cycle.
  bool hasCallbacks = false;  // A call on it may run JavaScript.
  Tears tears;

  bool isBusy() const { return traffic_ && (holds > 0 || !traffic_->queue.empty()); }

 private:
  friend class Families;
  friend class FamilyRef;

  // The family that this one has become part of, or itself.
  const Family& current() const {
    const Family* family = this;
    while (family->mergedInto_) family = family->mergedInto_.get();
    return *family;
  }

  size_t references_ = 1;
  FamilyRef mergedInto_;
  uint8_t rank_ = 0;
  std::unique_ptr<Traffic> traffic_;
  std::vector<RecordRef> deferred_;
};

// Who is inside which family (family.cc), and who is next (queue.cc).
class Families {
 public:
  Separation separation;
  // The steps of every loop here whose length has no small bound. Tests hold them to a budget.
  uint64_t steps = 0;

  // Whether any family is held or waited for. While none is, calls need not look at theirs.
  bool anyBusy() const { return claims_ > 0; }

  // The record's family, or null if it was never connected or held.
  static Family* find(Record& record);
  static Family& of(Record& record);
  // Whether nobody is inside the record's family, or waits to be.
  static bool isIdle(const Record& record) {
    return !record.family || !record.family->current().isBusy();
  }
  void connect(Record& a, Record& b);
  // Splits the record's family if it has come apart, and nobody is in it.
  void separateIfIdle(Record& record);

  // Adds the record's family to a hold, at once.
  void acquire(Hold& hold, Record& record);
  void release(Hold& hold);
  // Marks the holds on a family, for `isMarked` to tell until this is next called.
  void markHolders(const Family& family);
  bool isMarked(const Hold& hold) const { return hold.mark_ == marks_; }

  // Whether a synchronous call, made within `outer` if that is not null, may go ahead of all that
  // waits for a busy family which no call is inside of. `hasTurn` gives it a turn in any case.
  static bool letsIn(const Family& family, const Ticket* outer, bool hasTurn);

  // Queues a ticket for these records' families. `outer` may be null.
  void enqueue(Ticket& ticket, const std::vector<Record*>& records, Ticket* outer);
  // Has `next` give a ticket once the earlier ones have left the record's family, which is busy.
  void watch(Ticket& ticket, Record& record, Ticket* outer);

  struct Next {
    Ticket* ticket = nullptr;
    bool isDeadlocked = false;  // It could never start, and has been taken out of its queues.
  };
  // A ticket whose time has come. It holds nothing until `start`, which must come next.
  Next next();
  void start(Ticket& ticket);
  // Ends a ticket that `next` gave, and gives the families that it had. Any that are still within
  // it pass to its outer ticket, which it must then have.
  std::vector<FamilyRef> leave(Ticket& ticket);

  // Stops the queues of these families until `endTurns`, or until a ticket joins them. Gives the
  // number of the turn, or 0 if nothing waits there.
  uint64_t giveTurn(std::vector<FamilyRef> families);
  void endTurns(uint64_t last);

  // Remembers a record that could be freed if its family were not held.
  static void defer(Record& record);
  // Takes out the deferred records of the families that are no longer held.
  std::vector<RecordRef> takeDeferred();

  // Whether `takeDeferred` or `next` may have anything.
  bool hasNews() const { return !released_.empty() || !candidates_.empty(); }
  bool hasDeferred() const { return !released_.empty(); }

 private:
  static Family& resolve(FamilyRef& family);
  Family& take(Record& record);
  void merge(Traffic& into, Traffic& from);
  bool addHolder(Family& family, const Hold& hold);
  void removeHolder(Family& family, const Hold& hold);
  void noteChange(FamilyRef& family);

  // In queue.cc.
  void issue(Ticket& ticket, Ticket* outer);
  void retire(Ticket& ticket);
  Next examine(Family& family);
  bool isReady(Ticket& ticket);
  void dequeue(Ticket& ticket);
  void setShutOut(Ticket& ticket, bool shutOut);
  Ticket* blockerOf(Ticket& ticket) const;
  Ticket* findDeadlocked(Ticket* from);

  size_t claims_ = 0;
  uint64_t numbers_ = 0;  // Of tickets and of turns.
  uint64_t marks_ = 1;
  size_t shutOut_ = 0;  // How many tickets are. Without one there is no deadlock.
  Places places_;
  Tickets nested_;  // All that are within another.
  std::unique_ptr<Traffic> spareTraffic_;
  std::vector<FamilyRef> released_;
  std::vector<FamilyRef> candidates_;
  std::deque<std::pair<uint64_t, FamilyRef>> turns_;
};

}  // namespace haft::lifetime
