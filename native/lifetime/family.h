// Families: connected records, which C may be inside of for only one call at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <vector>

#include "lifetime/record.h"
#include "lifetime/separation.h"

namespace haft::lifetime {

// The families that one call holds, or waits to hold.
class Hold {
 public:
  // How many of this call's holds are on `family`.
  size_t countOn(const Family& family) const;

 private:
  friend class Families;
  std::vector<FamilyRef> families_;
};

// A call that waits for its turn.
struct Ticket {
  Hold hold;
  uint64_t number = 0;
};

// Connecting two families merges one into the other; ask `Families` for the one that counts.
class Family {
 public:
  size_t holds = 0;
  bool hasKeeps = false;      // Without a keep there can be no cycle.
  bool hasCallbacks = false;  // A call on it may run JavaScript.
  Tears tears;

  bool isBusy() const { return holds > 0 || !queue_.empty(); }

 private:
  friend class Families;
  friend class FamilyRef;
  friend class Hold;

  // The family that this one has become part of, or itself.
  const Family& current() const {
    const Family* family = this;
    while (family->mergedInto_) family = family->mergedInto_.get();
    return *family;
  }

  size_t references_ = 1;
  FamilyRef mergedInto_;
  uint8_t rank_ = 0;
  std::list<Ticket*> queue_;
  std::vector<RecordRef> deferred_;
};

// Who is inside which family, and who is next.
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

  // Adds the record's family to a hold, at once.
  void acquire(Hold& hold, Record& record);
  void release(Hold& hold);

  // Queues a ticket behind the earlier ones of all these records' families.
  void enqueue(Ticket& ticket, const std::vector<Record*>& records);
  // Takes out a ticket whose turn has come. It holds nothing until `start`.
  Ticket* nextReady();
  void start(Ticket& ticket);

  // Remembers a record that could be freed if its family were not held.
  static void defer(Record& record);
  // Takes out the deferred records of the families that are no longer held.
  std::vector<RecordRef> takeDeferred();

  // Whether `takeDeferred` or `nextReady` may have anything.
  bool hasNews() const { return !released_.empty() || !candidates_.empty(); }
  bool hasDeferred() const { return !released_.empty(); }

 private:
  static Family& resolve(FamilyRef& family);
  bool add(Hold& hold, Record& record);
  static bool isReady(Ticket& ticket);
  void noteReleased(FamilyRef& family);

  size_t claims_ = 0;
  uint64_t tickets_ = 0;
  std::vector<FamilyRef> released_;
  std::vector<FamilyRef> candidates_;
};

}  // namespace haft::lifetime
