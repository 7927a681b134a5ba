// A record, with what ties it to JavaScript.
#pragma once

#include <haft.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "handle/ledger.h"
#include "js/reference.h"
#include "lifetime/record.h"
#include "plan/plan.h"

namespace haft {

// A view is a borrowed record too, in use until its backing store is released.
struct View {
  // Its address, its length, whether it is lasting, and the ages of its owners.
  using Key = std::tuple<Word, size_t, bool, std::vector<uint64_t>>;

  Key key;
  Reference buffer;
  uint64_t retainedId = 0;  // By which its owner holds the buffer; none if it is lasting.
};

// What few handles need.
struct Extras {
  std::unique_ptr<Ledger> ledger;
  std::unique_ptr<View> view;
  std::shared_ptr<uint8_t> value;   // The struct that it is, if that came by value.
  std::optional<size_t> blockSize;  // Of a class with `memory`.
  bool isExpectedBack = false;      // See `Handles::expectBack`.
  int64_t size = 0;
  uint64_t messageId = 0;  // Of the kept buffer in which C explains its failures.
  std::string origin;
  haft_destructor foreignDestructor = nullptr;
  Reference pinnedCell;  // While its destructor waits for a call.
};

// The capsule, an external, points here. The cell is the JavaScript object that holds the capsule.
struct Handle : lifetime::Record, haft_internal_capsule {
  uint32_t index = 0;          // In the table.
  uint32_t capsuleNumber = 0;  // Tells the finalizer of the current capsule from an earlier one's.
  SlimReference cell;          // Unless it is in a cohort.
  std::unique_ptr<Extras> extras;

  const HandleClass& handleClass() const { return *static_cast<const HandleClass*>(kind); }

  // Null if it has none, or that has been collected. In cohorts.cc.
  napi_value findCell(napi_env env) const;

  // For a new cell: whatever capsule it had no longer speaks for it.
  void disownCapsule(napi_env env) {
    capsuleNumber++;
    cell.reset(env);
    dropped = false;
    exposed = false;
  }

  Ledger* ledger() const { return extras ? extras->ledger.get() : nullptr; }

  std::optional<size_t> blockSize() const { return extras ? extras->blockSize : std::nullopt; }

  Extras& more() {
    if (!extras) extras = std::make_unique<Extras>();
    return *extras;
  }
};

inline Handle* asHandle(lifetime::Record* record) { return static_cast<Handle*>(record); }

}  // namespace haft
