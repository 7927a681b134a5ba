#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "lifetime/record.h"

namespace haft::lifetime {

// What tells one C object from another: its address and the root of its kind.
struct Identity {
  explicit Identity(const Record& record) : address(record.address), root(record.kind->root) {}
  bool operator==(const Identity& other) const {
    return address == other.address && root == other.root;
  }

  struct Hash {
    size_t operator()(const Identity& identity) const { return identity.address; }
  };

  uint64_t address;
  const Kind* root;
};

// Finds a record by its identity. Open addressing, because a node for each entry would
// cost an allocation for every handle made.
class IdentityMap {
 public:
  Record* find(const Kind& kind, uint64_t address) const {
    return buckets_[position(kind, address)];
  }

  // Lists a record, in place of any other with its identity.
  void insert(Record& record) {
    if (size_ * 2 >= buckets_.size()) grow();
    Record*& bucket = buckets_[position(*record.kind, record.address)];
    if (bucket == nullptr) size_++;
    bucket = &record;
  }

  // False if it was not listed.
  bool erase(const Record& record) {
    size_t hole = home(record.address);
    for (; buckets_[hole] != &record; hole = next(hole)) {
      if (buckets_[hole] == nullptr) return false;
    }
    size_--;
    // Moves later entries back, so that no search has to step over a hole.
    const size_t mask = buckets_.size() - 1;
    for (size_t at = next(hole); buckets_[at] != nullptr; at = next(at)) {
      if (((at - home(buckets_[at]->address)) & mask) < ((at - hole) & mask)) continue;
      buckets_[hole] = buckets_[at];
      hole = at;
    }
    buckets_[hole] = nullptr;
    return true;
  }

 private:
  size_t home(uint64_t address) const { return (address * 0x9E3779B97F4A7C15U) >> shift_; }
  size_t next(size_t at) const { return (at + 1) & (buckets_.size() - 1); }

  // Where this identity is, or would go.
  size_t position(const Kind& kind, uint64_t address) const {
    size_t at = home(address);
    for (; buckets_[at] != nullptr; at = next(at)) {
      if (buckets_[at]->address == address && buckets_[at]->kind->root == kind.root) break;
    }
    return at;
  }

  void grow() {
    std::vector<Record*> old(buckets_.size() * 2);
    old.swap(buckets_);
    shift_--;
    for (Record* record : old) {
      if (record == nullptr) continue;
      size_t at = home(record->address);
      while (buckets_[at] != nullptr) at = next(at);
      buckets_[at] = record;
    }
  }

  std::vector<Record*> buckets_ = std::vector<Record*>(64);
  unsigned shift_ = 64 - 6;
  size_t size_ = 0;
};

}  // namespace haft::lifetime
