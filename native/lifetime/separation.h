// Finds the parts into which a family has come apart.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "lifetime/record.h"

namespace haft::lifetime {

// The records of a family that have lost an edge. If it has come apart, each part has one of them.
class Tears {
 public:
  bool any() const { return !records_.empty(); }
  void note(Record& record);
  void absorb(Tears& other);

 private:
  friend class Separation;

  std::vector<RecordRef> records_;
  size_t afterPruning_ = 0;
  bool overdue_ = false;  // All are older than the calls that now hold the family.
};

// A search from all the tears at once costs as much as the smaller parts. Where even those are
// large, time after time, it runs only as often as new edges have paid for.
class Separation {
 public:
  void earn() { credit_ += kStepsEarned; }

  // Gives each part of the record's family a family of its own. No call may be in it, or waiting.
  void separate(Record& record);
  // The last resort before a call is refused as busy: takes the record's part out of its family,
  // if that part had come away before the family became busy.
  static bool breakAway(Record& record);

 private:
  static constexpr int64_t kStepsEarned = 16;

  int64_t credit_ = 1 << 12;
};

}  // namespace haft::lifetime
