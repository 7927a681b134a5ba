// The instances of one typeclass, and the rule that chooses among them. Knows nothing of Node-API.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

namespace haft::typeclass {

using TypeId = uint32_t;
using GuardId = uint32_t;
using InstanceId = uint32_t;

// The type of a key that is only a guard. A typeclass of one parameter uses it, unguarded, as its
// second key, so that one rule serves both kinds.
inline constexpr TypeId kAnyType = 0;
inline constexpr TypeId kObjectType = 1;
inline constexpr GuardId kNoGuard = 0;
inline constexpr size_t kPositions = 2;

struct Key {
  TypeId type = kAnyType;
  GuardId guard = kNoGuard;

  bool operator<(const Key& other) const {
    return std::pair(type, guard) < std::pair(other.type, other.guard);
  }
};
using Keys = std::array<Key, kPositions>;

// What is known of one dispatched argument.
struct Argument {
  std::vector<TypeId> lineage;  // Nearest first; ends with kObjectType if the value has that too.
  std::map<GuardId, bool> answers;
};
using Arguments = std::array<Argument, kPositions>;

// Guards are JavaScript, so resolution stops at one and is asked again with the answer.
struct Question {
  size_t position;
  GuardId guard;
};

// The matching instances that no other beats: none, the winner, or the parties to an ambiguity.
using Verdict = std::vector<InstanceId>;
using Resolution = std::variant<Question, Verdict>;

class Table {
 public:
  bool contains(const Keys& keys) const;

  // Ids count from zero in order of registration. Gives nothing if the keys are taken.
  std::optional<InstanceId> add(const Keys& keys);

  // Asks only about guards whose answers can change the verdict, in dispatch order.
  Resolution resolve(const Arguments& arguments) const;

 private:
  std::vector<Key> dispatchOrder(size_t position, const Argument& argument) const;

  std::map<Key, std::map<Key, InstanceId>> instances_;  // By first key, then by second.
  InstanceId count_ = 0;
  std::array<std::map<TypeId, std::vector<GuardId>>, kPositions> guards_;  // As registered.
};

}  // namespace haft::typeclass
