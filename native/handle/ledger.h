// What one keeper holds for C.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include "js/reference.h"
#include "lifetime/record.h"
#include "plan/plan.h"

namespace haft {

struct Handle;
struct Ledger;
struct Retained;

// Which parameter of which function gave a retained value, and to which C object.
struct RetainedKey {
  Word receiver = 0;
  const void* function = nullptr;
  size_t position = 0;
  bool latest = false;
  uint32_t keys = 0;      // A bit for each parameter that says which setting is meant.
  std::string setting{};  // The values of those.

  auto tied() const {
    return std::tuple<Word, Word, size_t, bool, uint32_t, const std::string&>(
        receiver, wordOf(function), position, latest, keys, setting);
  }
  bool operator<(const RetainedKey& other) const { return tied() < other.tied(); }
};

using Entries = std::multimap<RetainedKey, std::unique_ptr<Retained>>;

// The ids of what a callback has returned to C, which goes when it does.
struct Answers {
  std::vector<uint64_t> lasting;
  std::vector<uint64_t> latest;                 // These go when it next returns.
  std::unordered_map<std::string, Word> known;  // The strings and handles among the lasting.
};

// Something of ours that C has a pointer to: memory, a callback, user data or a handle.
struct Retained {
  uint64_t id = 0;  // Never reused; also the pointer that stands for user data.
  RetainedKey key;
  std::vector<Word> arguments;  // Of a `kept latest`, for a declaration with other keys to compare.
  std::string label;            // Its `key` arguments, for a `released` to compare.
  bool wasRefused = false;      // The call that gave it failed.
  std::optional<Word> keptAddress;  // Of a handle that a `released` can find.

  std::shared_ptr<uint8_t> memory;
  // The by-value handles of its call are known by these addresses, which must not be used again.
  std::vector<std::shared_ptr<uint8_t>> structs;
  size_t size = 0;
  std::pair<size_t, size_t> assigned;  // In a buffer field: the offset and length last assigned.
  Closure* closure = nullptr;
  std::unique_ptr<Answers> answers;
  LibraryState* library = nullptr;
  Handle* handle = nullptr;
  lifetime::Edge edge;
  // Weak: the ledger's array holds it, so that a callback cannot keep its own handle alive.
  Reference value;
  napi_value argument = nullptr;  // In place of that, for as long as a short call runs.
  bool isUserData = false;

  bool awaitsNotice = false;  // Only C's destroy notifier releases it.
  // Where the C object may lie in any of several handles, one of them has the retained value, and
  // each of the others a stand-in, which holds the same handle or value. All share this list of
  // their ids.
  std::shared_ptr<std::vector<uint64_t>> group;
  bool isStandIn = false;
  bool standsForCallback = false;
  Reference pin;  // Holds the JavaScript side if the ledger's array could not.

  Ledger* ledger = nullptr;  // Null while a call still has it.
  Entries::iterator entry;
  uint32_t place = 0;  // In the ledger's array, from 1.

  // Null if it is kept until exit, or only for a call.
  Handle* keeper() const;
  napi_value function() const { return argument != nullptr ? argument : value.get(); }
  bool isCallback() const { return closure != nullptr || standsForCallback; }
};

// Whether two are the same function, or the same user data.
bool standForOneValue(napi_env env, const Retained& a, const Retained& b);

// The JavaScript sides of the retained values stand in an array, which the keeper's cell holds.
// Filling it runs no JavaScript, so it works however full the stack is.
struct Ledger {
  Handle* keeper = nullptr;
  Entries entries;
  size_t callbacks = 0;
  size_t keepingAlive = 0;  // How many of those keep the process alive.

  // Makes the collector see a retained value or handle for as long as it sees the keeper.
  void hold(napi_env env, Retained& retained);
  void drop(napi_env env, Retained& retained);
  // Gives the array to the keeper's cell. Until there is one, the ledger holds it.
  void tieToCell(napi_env env);
  // What keeps the process alive must not end whenever the collector happens to run.
  void pinKeeper(napi_env env);
  // For two that have changed places.
  static void tieToCells(napi_env env, Ledger& a, Ledger& b);
  void abandon();

 private:
  Reference array_;
  Reference pinnedKeeper_;
  uint32_t length_ = 0;
  std::vector<uint32_t> vacant_;
};

inline Handle* Retained::keeper() const { return ledger != nullptr ? ledger->keeper : nullptr; }

}  // namespace haft
