// Finds the parts into which a family has come apart.
#pragma once

#include "lifetime/record.h"

namespace haft::lifetime {

// Where a family has lost edges.
class Tears {
 public:
  bool any() const { return any_; }
  void note() { any_ = true; }
  void absorb(Tears& other) { any_ |= other.any_; }

 private:
  bool any_ = false;
};

class Separation {
 public:
  // Gives each part of the record's family a family of its own. No call may be in it, or waiting.
  void separate(Record& record);
  // The last resort before a call is refused as busy: takes the record's part out of its family,
  // if that part had come away before the family became busy.
  bool breakAway(Record& record);
};

}  // namespace haft::lifetime
