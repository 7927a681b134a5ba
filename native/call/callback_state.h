#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <unordered_set>
#include <vector>

#include "handle/keepers.h"
#include "js/reference.h"
#include "lifetime/family.h"
#include "plan/failure.h"

namespace haft {

// A thread that waits for its callback to be answered, and has the library's locks and thread-local
// state meanwhile.
class WaitingThread {
 public:
  // Runs a job on that thread. False if it has left.
  virtual bool perform(const std::function<void()>& job) = 0;

 protected:
  ~WaitingThread() = default;
};

// What its callbacks need to know of a call on the thread pool.
struct AsyncCall : lifetime::Ticket {
  explicit AsyncCall(uint32_t ticket) : Ticket(Purpose::Call), ticket(ticket) {}

  // The one that this thread of the pool is executing.
  static inline thread_local AsyncCall* onThisThread = nullptr;

  const uint32_t ticket;         // The number by which JavaScript knows it.
  MaybeFailure callbackFailure;  // For the JavaScript thread alone.

  virtual bool belongsTo(const HandleContext& context) const = 0;
  virtual Handle* receiver() const = 0;
  virtual std::vector<Handle*> handles() const = 0;

 protected:
  ~AsyncCall() = default;
};

// What a running call has once a callback has come.
struct CallbackState final : Lenders {
  lifetime::Hold hold;
  std::vector<Handle*> pinned;
  ptrdiff_t given = 0;                   // How many of those, the first, are the call's own.
  Handle* keeper = nullptr;              // Of the running callback.
  std::unordered_set<Handle*> included;  // Of those, what came after the first few.
  AsyncCall* asyncCall = nullptr;        // The call that the callback is part of, if that is async.
  WaitingThread* caller = nullptr;       // If another thread made the running callback.
  bool inCallback = false;
  bool reentrant = false;  // The running callback says so.
  bool warned = false;
  MaybeFailure ownFailure;

  // Making room for values costs an allocation, so one serves many callbacks in a row; the first
  // few need none. It stays open while C runs, and must be closed before the call makes its
  // results.
  std::optional<LocalValues> values;
  uint32_t served = 0;

  std::vector<Handle*> list() const override {
    std::vector<Handle*> all = asyncCall != nullptr ? asyncCall->handles() : std::vector<Handle*>();
    all.insert(all.end(), pinned.begin(), pinned.begin() + given);
    if (keeper != nullptr) all.push_back(keeper);
    return all;
  }

  // The first failure of a callback. Later ones get `onError` without running.
  MaybeFailure& failure() { return asyncCall != nullptr ? asyncCall->callbackFailure : ownFailure; }
};

}  // namespace haft
