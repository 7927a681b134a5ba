#pragma once

#include <queue>
#include <vector>

#include "lifetime/record.h"

namespace haft::lifetime {

// Records that may have become free to go, newest first. They mostly come oldest first, so those
// that do are stacked, and only the rest are sorted.
class Candidates {
 public:
  bool empty() const { return stack_.empty() && rest_.empty(); }

  void add(RecordRef record) {
    if (stack_.empty() || !(record < stack_.back())) {
      stack_.push_back(record);
    } else {
      rest_.push(record);
    }
  }
  void add(Record& record) { add(RecordRef(record)); }

  RecordRef take() {
    const bool isStacked = rest_.empty() || (!stack_.empty() && rest_.top() < stack_.back());
    const RecordRef newest = isStacked ? stack_.back() : rest_.top();
    isStacked ? stack_.pop_back() : rest_.pop();
    return newest;
  }

 private:
  std::vector<RecordRef> stack_;
  std::priority_queue<RecordRef> rest_;
};

}  // namespace haft::lifetime
