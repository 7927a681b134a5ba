// Which borrowed objects were met again through an owner that is not their parent. Invalidating
// such an owner ends them too, but nothing else about it matters to them, so these are no edges.
//
// Owners are known by identity, not by record: the handle through which something was met may be
// long gone when a new handle of the same object invalidates it.
#pragma once

#include <cstddef>
#include <unordered_map>

#include "lifetime/identity_map.h"
#include "lifetime/record.h"

namespace haft::lifetime {

class SecondOwners {
 public:
  // What was met through one owner. An entry whose record is gone still leads on to others.
  using Inside = std::unordered_map<Identity, RecordRef, Identity::Hash>;

  bool empty() const { return owners_.empty(); }
  void note(const Record& owner, Record& borrowed);
  // Null if there is nothing.
  const Inside* inside(const Identity& owner) const;
  void forget(const Identity& owner);
  // The record of an object that C still has is about to go, so its parents take up the trail.
  void bridge(Record& borrowed);

 private:
  void add(const Record& owner, Record& borrowed, bool replaces);
  void sweep();

  static constexpr size_t kFewEntries = 1024;

  std::unordered_map<Identity, Inside, Identity::Hash> owners_;
  size_t addsUntilSweep_ = kFewEntries;
};

}  // namespace haft::lifetime
