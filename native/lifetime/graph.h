// The rules of lifetime: when a record is freed, and in which order.
//
// A record is freed once JavaScript is done with it (closed or dropped), no call uses it, nothing
// depends on it, and no call holds its family. Children go before parents, keepers before the kept,
// and otherwise the newest first.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "lifetime/candidates.h"
#include "lifetime/family.h"
#include "lifetime/identity_map.h"
#include "lifetime/record.h"
#include "lifetime/second_owners.h"

namespace haft::lifetime {

// What the graph needs done.
class Host {
 public:
  // Frees the C object, which may run code that comes back into the graph. False if it refused, and
  // is still open.
  virtual bool destroy(Record& record) = 0;
  // Whether it has taken a use of an owned record, because this is a bad time for its destructor.
  virtual bool putOff(Record& record) = 0;
  // The C object is gone, but the record still has its edges.
  virtual void destroyed(Record& record) = 0;
  // The record has left the graph; its storage can be reused.
  virtual void retire(Record& record) = 0;
  // No more records will leave for now.
  virtual void reaped() = 0;
  // Whether `evict` would end the record's use.
  virtual bool canEvict(Record& record) = 0;
  // Ends the use of a record that has just been closed, if it can.
  virtual void evict(Record& record) = 0;
  // A closed record has begun, or has ceased, to wait for a call to end.
  virtual void notePostponed(Record& record) = 0;

 protected:
  ~Host() = default;
};

class Graph {
 public:
  explicit Graph(Host& host) : host_(host) {}

  Families families;

  // Opens a record whose address, kind and ownership are set.
  void add(Record& record);
  uint64_t newestAge() const { return ages_; }
  // Makes it the one that `find` gives.
  void list(Record& record) { identities_.insert(record); }
  // Makes it a further record of the object that `listed` stands for.
  static void addTwin(Record& record, Record& listed);
  Record* find(const Kind& kind, uint64_t address) const { return identities_.find(kind, address); }

  // A child of a parent that is closed is closed too.
  void addParent(Record& child, Record& parent);
  // A borrowed record was met through this owner, which need not be its parent.
  void addOwner(Record& borrowed, Record& owner);
  // Makes a record an owned one, without parents.
  void promote(Record& record);
  void keep(Edge& edge, Record& keeper, Record& kept);
  void unkeep(Edge& edge);
  // Each comes to keep what the other did, but for itself.
  void swapKeeps(Record& a, Record& b);

  static void use(Record& record) { record.uses++; }
  void release(Record& record) {
    if (--record.uses == 0 && record.isEnding()) reap(record);
  }

  // Closes a record and its descendants, and frees what can be freed.
  void close(Record& record, Ending ending);
  // Opens a record again that was closed, but is not yet freed. Its descendants stay closed.
  static void reopen(Record& record);
  // JavaScript let go.
  void drop(Record& record);
  // Closes everything, as one operation, so that the order holds among all of them.
  void closeAll(const std::vector<Record*>& records);
  // Forgets the parents of a record that will never be freed.
  void abandon(Record& record);
  // Frees what waited for a family to be released.
  void resume();

  // Which descendants a call puts an end to before C runs. In clearing.cc.
  enum class Reach : uint8_t { Borrowed, All };
  // Whether they can all go now. `arguments` are in use by that call; borrowed ones may outlast
  // being invalidated by it, but not their owner being consumed.
  bool canClear(Record& record, Reach reach, const std::vector<Record*>& arguments);
  bool hasAnyToClear(Record& record, Reach reach);
  // Ends them. False if a destructor refused.
  bool clear(Record& record, Reach reach);
  bool isClear(Record& record, Reach reach);

  // Whether a call that uses the record once may take it over.
  static bool canConsume(const Record& record);
  static void beginConsuming(Record& record) { record.state = State::Consuming; }
  void finishConsuming(Record& record, bool taken);

 private:
  uint64_t nextMark() { return ++mark_; }
  void link(Edge& edge, Record& to);
  void unlink(Edge& edge);
  void tear(Edge& edge);
  void unlist(Record& record);
  std::vector<Record*> settleDescendants(Record& record);
  void end(Record& record, Ending ending);
  void endAll(const std::vector<Record*>& records, Ending ending, Candidates& candidates);
  void reap(Record& record);
  void reap(Candidates& candidates);
  bool mustWaitForFamily(Record& record);
  void defer(Record& record);
  bool free(Record& record, Candidates& candidates);
  void detach(Record& record, Candidates& candidates);

  // In clearing.cc.
  struct Doomed {
    std::vector<Record*> records;  // They bear the current mark.
    std::vector<Identity> secondOwners;
  };
  Doomed doomedBy(Record& record, Reach reach);

  // In cycles.cc.
  void freeCycles(const std::vector<RecordRef>& stuck, Candidates& candidates);
  using Suspects = std::optional<std::vector<Record*>>;
  Suspects unwantedAbove(const std::vector<Record*>& stuck, size_t budget);
  Suspects idleBelow(const std::vector<Record*>& stuck, size_t budget);
  std::vector<Record*> suspectsAround(std::vector<Record*> stuck);
  void freeCycle(std::vector<RecordRef>& members, Candidates& candidates);

  Host& host_;
  IdentityMap identities_;
  SecondOwners secondOwners_;
  // The edges to parents, which come and go by the thousand. The spare ones are a list.
  std::deque<Edge> edges_;
  Edge* spareEdges_ = nullptr;
  uint64_t ages_ = 0;
  uint64_t mark_ = 0;
  // Set while the host tidies up after a record. What that lets go of queues here, so that a chain
  // of any length is freed by one loop and not by recursion.
  Candidates* reaping_ = nullptr;
};

}  // namespace haft::lifetime
