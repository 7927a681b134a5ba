#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "lifetime/record.h"

namespace haft::lifetime {

// Finds a record by its address and root kind. Open addressing, because a node for each entry would
// cost an allocation for every handle made.
class IdentityMap {
 public:
  Record* find(const Kind& kind, uint64_t address) const {
    return buckets_[position(kind, address)].record;
  }

  // Lists a record, in place of any other with its identity.
  void insert(Record& record) {
    if (size_ * 4 >= buckets_.size() * 3) grow();
    Bucket& bucket = buckets_[position(*record.kind, record.address)];
    if (bucket.record == nullptr) size_++;
    bucket = {record.address, &record};
  }

  void erase(const Record& record) {
    size_t hole = position(*record.kind, record.address);
    if (buckets_[hole].record != &record) return;
    size_--;
    // Moves later entries back, so that no search has to step over a hole.
    for (size_t at = next(hole); buckets_[at].record != nullptr; at = next(at)) {
      const size_t mask = buckets_.size() - 1;
      if (((at - home(buckets_[at].address)) & mask) < ((at - hole) & mask)) continue;
      buckets_[hole] = buckets_[at];
      hole = at;
    }
    buckets_[hole] = {};
  }

 private:
  struct Bucket {
    uint64_t address = 0;
    Record* record = nullptr;
  };

  size_t home(uint64_t address) const { return (address * 0x9E3779B97F4A7C15U) >> shift_; }
  size_t next(size_t at) const { return (at + 1) & (buckets_.size() - 1); }

  // Where this identity is, or would go.
  size_t position(const Kind& kind, uint64_t address) const {
    size_t at = home(address);
    for (; buckets_[at].record != nullptr; at = next(at)) {
      if (buckets_[at].address == address && buckets_[at].record->kind->root == kind.root) break;
    }
    return at;
  }

  void grow() {
    std::vector<Bucket> old(buckets_.size() * 2);
    old.swap(buckets_);
    shift_--;
    for (const Bucket& bucket : old) {
      if (bucket.record == nullptr) continue;
      size_t at = home(bucket.address);
      while (buckets_[at].record != nullptr) at = next(at);
      buckets_[at] = bucket;
    }
  }

  std::vector<Bucket> buckets_{64};
  unsigned shift_ = 64 - 6;
  size_t size_ = 0;
};

}  // namespace haft::lifetime
