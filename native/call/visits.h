#pragma once

#include <cstdint>
#include <optional>
#include <unordered_set>
#include <vector>

#include "call/async.h"
#include "failure.h"
#include "lifetime/family.h"

namespace haft {

class Visit;

// What a scope (scope.h) has once a callback has come.
struct Visits {
  lifetime::Hold hold;
  std::vector<Handle*> pinned;
  std::unordered_set<Handle*> included;  // Of those, what came after the first few.
  AsyncCall* asyncCall = nullptr;        // The call that the callback is part of, if that is async.
  Visit* carrier = nullptr;              // The running callback, if another thread made it.
  bool inCallback = false;
  bool reentrant = false;  // The running callback says so.
  bool warned = false;
  MaybeFailure ownFailure;

  // Opening a scope for values costs an allocation, so one serves many callbacks in a row; the
  // first few need none. It stays open while C runs, and must be closed before the call makes its
  // results.
  std::optional<ValueScope> values;
  uint32_t served = 0;

  void renewValues(napi_env env) {
    constexpr uint32_t kPerScope = 32;
    if (++served % kPerScope == 0) values.emplace(env);
  }

  // The first failure of a callback. Later ones get `onError` without running.
  MaybeFailure& failure() {
    return asyncCall != nullptr ? AsyncCalls::callbackFailureOf(*asyncCall) : ownFailure;
  }
};

}  // namespace haft
