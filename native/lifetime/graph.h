// The rules of lifetime: when a record is freed, and in which order.
//
// A record is freed once JavaScript is done with it (closed or dropped), no call uses it, nothing
// depends on it, and no call holds its family. Children go before parents, keepers before the kept,
// and otherwise the newest first.
#pragma once

#include <cstdint>
#include <queue>
#include <vector>

#include "lifetime/family.h"
#include "lifetime/identity_map.h"
#include "lifetime/record.h"

namespace haft::lifetime {

// What the graph needs done. `destroy` may run code that comes back into the graph.
class Host {
 public:
  // Frees the C object. False if it refused, and is still open.
  virtual bool destroy(Record& record) = 0;
  // The record has left the graph; its storage can be reused.
  virtual void retire(Record& record) = 0;
  // Whether `evict` would end the record's use.
  virtual bool canEvict(Record& record) = 0;
  // Ends the use of a record that has just been closed, if it can.
  virtual void evict(Record& record) = 0;
  // A closed record now waits only for a call to end.
  virtual void postpone(Record& record) = 0;

 protected:
  ~Host() = default;
};

class Graph {
 public:
  explicit Graph(Host& host) : host_(host) {}

  Families families;

  // Opens a record whose address, kind and ownership are set. An unlisted one has no identity.
  void add(Record& record, bool listed = true);
  Record* find(const Kind& kind, uint64_t address) const { return identities_.find(kind, address); }

  // A child of a parent that is closed is closed too.
  void addParent(Record& child, Record& parent);
  // Makes a borrowed record an owned one, without parents.
  void promote(Record& record);
  void keep(Edge& edge, Record& keeper, Record& kept);
  void unkeep(Edge& edge);

  Record* nearestAncestor(Record& record, const Kind& kind);
  // A record counts as descending from itself.
  bool descendsFrom(Record& record, const Record& ancestor);

  static void use(Record& record) { record.uses++; }
  void release(Record& record) {
    if (--record.uses == 0 && record.isEnding()) reap(record);
  }

  // Closes a record and its descendants, and frees what can be freed.
  void close(Record& record, Ending ending);
  // JavaScript let go.
  void drop(Record& record);
  // Closes everything, as one operation, so that the order holds among all of them.
  void closeAll(const std::vector<Record*>& records);
  // Forgets the parents of a record that will never be freed.
  static void abandon(Record& record);
  // Frees what waited for a family to be released.
  void resume();

  // Which descendants a call puts an end to before C runs.
  enum class Reach : uint8_t { Borrowed, All };
  // Whether they can all go now. `arguments` are in use by that call; borrowed ones may outlast
  // being invalidated by it, but not their owner being consumed.
  bool canClear(Record& record, Reach reach, const std::vector<Record*>& arguments);
  // Ends them. False if a destructor refused.
  bool clear(Record& record, Reach reach);
  bool isClear(Record& record, Reach reach);

  // Whether a call that uses the record once may take it over.
  static bool canConsume(const Record& record);
  static void beginConsuming(Record& record) { record.state = State::Consuming; }
  void finishConsuming(Record& record, bool taken);

 private:
  // Records that may have become free to go, newest first.
  using Candidates = std::priority_queue<RecordRef>;

  uint32_t nextMark() { return ++mark_; }
  std::vector<Record*> descendants(Record& record, Reach reach, bool whole);
  template <typename Predicate>
  Record* findAncestor(Record& record, Predicate matches);
  void end(Record& record, Ending ending);
  void endAll(const std::vector<Record*>& records, Ending ending, Candidates& candidates);
  void reap(Record& record);
  void reap(Candidates& candidates);
  bool mustWaitForFamily(Record& record);
  void defer(Record& record);
  bool free(Record& record, Candidates& candidates);
  void link(Edge& edge, Record& from, Record& to);
  static void unlink(Edge& edge);

  // In cycles.cc.
  void freeCycles(const std::vector<RecordRef>& stuck, Candidates& candidates);
  std::vector<Record*> blockersOf(const std::vector<RecordRef>& stuck);
  void freeCycle(std::vector<RecordRef>& members, Candidates& candidates);

  Host& host_;
  IdentityMap identities_;
  uint64_t ages_ = 0;
  uint32_t mark_ = 0;
  bool anyRefused_ = false;  // Only then can a closing record have an open descendant.
};

}  // namespace haft::lifetime
