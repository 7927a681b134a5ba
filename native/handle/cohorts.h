// Borrowed handles that come in a run, as in a walk through a list or a tree, share one capsule.
//
// A capsule and a weak reference cost more than all else in a handle, and a borrowed one has
// nothing to free. So the cells of a cohort stand in one array, with its capsule. Each holds that
// array, and they are collected together. All descend from one handle by way of each other, so none
// keeps an owner alive that the others would not.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "handle/handle.h"

namespace haft {

class Cohorts {
 public:
  explicit Cohorts(HandleContext& context) : context_(context) {}

  // Where a member's cell belongs.
  struct Seat {
    napi_value cells = nullptr;  // Null if it has none, or they have been collected.
    uint32_t place = 0;
  };

  // Seats a handle whose cell is to hold that of `parent` and no other, if it can be a member.
  Seat join(Handle& handle, const Handle& parent);
  Seat seatOf(const Handle& handle) const;
  bool includes(const Handle& handle) const {
    return handle.index < seats_.size() && seats_[handle.index] != kNoSeat;
  }
  void leave(const Handle& handle);
  // Gives this handle, and all others of its cohort, capsules of their own.
  void disband(const Handle& handle);

  // A member is gone. JavaScript hears of those that go together in one call, from `announce`.
  void retire(const Handle& handle);
  void announce() {
    if (retired_.places != 0) announceNow();
  }

  // JavaScript has ended.
  void abandonAll();

 private:
  // One bit of a small integer for each.
  static constexpr uint32_t kSize = 30;
  static constexpr uint32_t kNoSeat = UINT32_MAX;
  static constexpr uint32_t kSeatsApart = 32;

  struct Cohort {
    HandleContext* context = nullptr;
    uint32_t id = 0;
    uint32_t taken = 0;    // No place is taken twice.
    uint64_t baseAge = 0;  // Of the handle that they descend from.
    SlimReference cells;
    Handle* members[kSize] = {};
  };

  Cohort* cohortOf(const Handle& handle) const;
  Cohort* found(const Handle& base, napi_value& cells);
  void announceNow();
  static void finalize(napi_env env, void* data, void* hint);

  HandleContext& context_;
  std::vector<std::unique_ptr<Cohort>> cohorts_;  // By id.
  std::vector<uint32_t> spareIds_;
  std::vector<uint32_t> seats_;  // By a handle's index: its cohort's id, and its place there.
  Cohort* newest_ = nullptr;
  struct {
    Cohort* cohort = nullptr;
    uint32_t places = 0;
    lifetime::Ending ending{};
  } retired_;
};

}  // namespace haft
