#include "lifetime/separation.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "lifetime/edges.h"
#include "lifetime/family.h"

namespace haft::lifetime {
namespace {

// Connected records, found one edge at a time.
class Part {
 public:
  void add(Record& record) {
    members_.push_back(&record);
    if (Edge* edge = record.dependents) cursors_.push_back({edge, true});
    // Taken first, because two parts most often meet at a parent.
    if (Edge* edge = firstDependency(record)) cursors_.push_back({edge, false});
  }

  // Null once the part is complete.
  Record* nextNeighbour() {
    if (cursors_.empty()) return nullptr;
    auto& [edge, amongDependents] = cursors_.back();
    Record* neighbour = amongDependents ? &edge->from() : edge->to;
    edge = amongDependents ? nextDependent(*edge) : nextDependency(*edge);
    if (edge == nullptr) cursors_.pop_back();
    return neighbour;
  }

  void absorb(Part& other) {
    if (other.members_.size() > members_.size()) std::swap(*this, other);
    members_.insert(members_.end(), other.members_.begin(), other.members_.end());
    cursors_.insert(cursors_.end(), other.cursors_.begin(), other.cursors_.end());
    other = {};
  }

  void leave(const Family& family) const {
    const auto fresh = FamilyRef::make();
    fresh->hasCallbacks = family.hasCallbacks;
    fresh->hasKeeps = family.hasKeeps;
    for (Record* member : members_) {
      member->family = fresh;
      member->torn = false;
    }
  }

 private:
  struct Cursor {
    Edge* edge;
    bool amongDependents;
  };

  std::vector<Record*> members_;
  std::vector<Cursor> cursors_;
};

// Grows a part from each start, in turns, and stops when only one is left growing. That one, which
// is the largest, stays in the family unwalked.
void splitOffParts(const Family& family, const std::vector<Record*>& starts) {
  std::vector<Part> parts(starts.size());
  std::vector<size_t> joinedTo;
  std::unordered_map<const Record*, size_t> foundBy;
  for (size_t i = 0; i < starts.size(); i++) {
    parts[i].add(*starts[i]);
    joinedTo.push_back(i);
    foundBy.emplace(starts[i], i);
  }
  const auto partOf = [&](size_t i) {
    while (joinedTo[i] != i) i = joinedTo[i] = joinedTo[joinedTo[i]];
    return i;
  };
  // False once the part is complete, or has joined another.
  const auto grow = [&](size_t i) {
    Record* neighbour = parts[i].nextNeighbour();
    if (neighbour == nullptr) {
      parts[i].leave(family);
      return false;
    }
    const auto [entry, isNew] = foundBy.emplace(neighbour, i);
    if (isNew) parts[i].add(*neighbour);
    const size_t other = joinedTo[i] = partOf(entry->second);
    if (other != i) parts[other].absorb(parts[i]);
    return other == i;
  };

  std::vector<size_t> growing = joinedTo;
  for (size_t turn = 0; growing.size() > 1; turn = turn < growing.size() ? turn : 0) {
    if (grow(growing[turn])) {
      turn++;
    } else {
      growing[turn] = growing.back();
      growing.pop_back();
    }
  }
}

}  // namespace

void Tears::note(Record& record) {
  overdue_ = false;
  if (record.torn) return;
  record.torn = true;
  records_.emplace_back(record);
  if (records_.size() < 2 * afterPruning_ + 16) return;
  const auto isGone = [](const RecordRef& ref) { return ref.get() == nullptr; };
  records_.erase(std::remove_if(records_.begin(), records_.end(), isGone), records_.end());
  afterPruning_ = records_.size();
}

void Tears::absorb(Tears& other) {
  if (!other.any()) return;
  overdue_ = other.overdue_ && (overdue_ || !any());
  if (other.records_.size() > records_.size()) records_.swap(other.records_);
  records_.insert(records_.end(), other.records_.begin(), other.records_.end());
  other = {};
}

void Separation::separate(Record& record) {
  Family& family = Families::of(record);
  if (credit_ <= 0) {
    earn();
    family.tears.overdue_ = true;
    return;
  }
  // Not to be freed while its members leave.
  const FamilyRef alive = record.family;
  std::vector<Record*> starts;
  for (const RecordRef& ref : std::exchange(family.tears, {}).records_) {
    Record* torn = ref.get();
    if (torn == nullptr || !torn->torn || Families::find(*torn) != &family) continue;
    torn->torn = false;
    starts.push_back(torn);
  }
  if (starts.size() < 2) return;
  const uint64_t before = edgesWalked;
  splitOffParts(family, starts);
  credit_ -= static_cast<int64_t>(edgesWalked - before);
}

bool Separation::breakAway(Record& record) {
  const Family& family = Families::of(record);
  if (!family.tears.overdue_) return false;
  const FamilyRef alive = record.family;
  Part part;
  std::unordered_set<const Record*> seen;
  for (Record* next = &record; next != nullptr; next = part.nextNeighbour()) {
    if (!seen.insert(next).second) continue;
    if ((next->uses > 0 && !next->kind->isView) || next->reservations > 0) return false;
    part.add(*next);
  }
  part.leave(family);
  return true;
}

}  // namespace haft::lifetime
