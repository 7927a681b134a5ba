// A record, with what ties it to JavaScript.
#pragma once

#include <haft.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <tuple>

#include "lifetime/record.h"
#include "plan/plan.h"
#include "reference.h"

namespace haft {

struct Handle;
struct Loan;

// Which parameter of which function gave a loan, and to which C object.
struct LoanKey {
  Word receiver = 0;
  const void* function = nullptr;
  size_t position = 0;
  bool latest = false;

  bool operator<(const LoanKey& other) const {
    return std::tuple(receiver, wordOf(function), position, latest) <
           std::tuple(other.receiver, wordOf(other.function), other.position, other.latest);
  }
};

using Ledger = std::multimap<LoanKey, std::unique_ptr<Loan>>;

// Something of ours that C has a pointer to: memory, a callback, user data or a handle.
struct Loan {
  uint64_t id = 0;  // Never reused; also the pointer that stands for user data.
  LoanKey key;

  std::shared_ptr<uint8_t> memory;
  size_t size = 0;
  std::pair<size_t, size_t> assigned;  // In a buffer field: the offset and length last assigned.
  Closure* closure = nullptr;
  LibraryState* library = nullptr;
  Handle* handle = nullptr;
  lifetime::Edge edge;
  // Weak: the keeper's cell holds it, so that a callback cannot keep its own handle alive.
  Reference value;
  bool isUserData = false;

  bool isForPart = false;     // It was given to something inside its keeper.
  bool awaitsNotice = false;  // Only C's destroy notifier releases it.
  Handle* keeper = nullptr;   // Null if it is kept until exit, or only for a call.
  Ledger* ledger = nullptr;   // Null while a call still has it.
  Ledger::iterator entry;
};

// What few handles need.
struct Extras {
  Ledger loans;
  int64_t size = 0;
  std::string origin;
  haft_destructor foreignDestructor = nullptr;
  Reference pinnedCell;  // While its destructor waits for a call.
  // A view is a borrowed record too, in use until its backing store is released.
  Reference viewBuffer;
  size_t viewLength = 0;
  uint64_t viewLoan = 0;
};

// The capsule, an external, points here. The cell is the JavaScript object that holds the capsule.
struct Handle : lifetime::Record, haft_internal_capsule {
  uint32_t slot = 0;
  uint32_t capsuleNumber = 0;  // Tells the finalizer of the current capsule from an earlier one's.
  SlimReference cell;
  std::unique_ptr<Extras> extras;

  const HandleClass& handleClass() const { return *static_cast<const HandleClass*>(kind); }

  Extras& more() {
    if (!extras) extras = std::make_unique<Extras>();
    return *extras;
  }
};

inline Handle* asHandle(lifetime::Record* record) { return static_cast<Handle*>(record); }

}  // namespace haft
