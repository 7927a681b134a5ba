#include "typeclass/table.h"

#include <algorithm>

namespace haft::typeclass {

std::optional<InstanceId> Table::add(const Keys& keys) {
  const auto instance = static_cast<InstanceId>(registered_.size());
  if (!registered_.insert(keys).second) return std::nullopt;
  byFirstKey_[keys[0]].emplace_back(keys[1], instance);
  for (size_t position = 0; position < kPositions; ++position) noteKey(position, keys[position]);
  return instance;
}

void Table::noteKey(size_t position, const Key& key) {
  if (key.guard == kNoGuard) return;
  std::vector<GuardId>& guards = guards_[position][key.type];
  if (std::find(guards.begin(), guards.end(), key.guard) == guards.end()) {
    guards.push_back(key.guard);
  }
}

// Each class of the lineage, after its refinements; then the guards of no class; then Object.
// Guards that are known to fail are left out.
std::vector<Key> Table::dispatchOrder(size_t position, const Argument& argument) const {
  std::vector<TypeId> types = argument.lineage;
  types.insert(std::find(types.begin(), types.end(), kObjectType), kAnyType);

  std::vector<Key> order;
  for (const TypeId type : types) {
    if (const auto found = guards_[position].find(type); found != guards_[position].end()) {
      for (const GuardId guard : found->second) {
        const auto answer = argument.answers.find(guard);
        if (answer == argument.answers.end() || answer->second) order.push_back({type, guard});
      }
    }
    order.push_back({type, kNoGuard});
  }
  return order;
}

// The instances that may match, sorted so that each comes after all that could beat it.
std::vector<Table::Candidate> Table::candidates(const Arguments& arguments) const {
  std::map<Key, size_t> secondRanks;
  for (const Key& key : dispatchOrder(1, arguments[1])) {
    secondRanks.emplace(key, secondRanks.size());
  }

  std::vector<Candidate> found;
  const std::vector<Key> firsts = dispatchOrder(0, arguments[0]);
  for (size_t firstRank = 0; firstRank < firsts.size(); ++firstRank) {
    const auto row = byFirstKey_.find(firsts[firstRank]);
    if (row == byFirstKey_.end()) continue;
    for (const auto& [second, instance] : row->second) {
      if (const auto rank = secondRanks.find(second); rank != secondRanks.end()) {
        found.push_back({instance, {row->first, second}, {firstRank, rank->second}});
      }
    }
  }
  std::sort(found.begin(), found.end(),
            [](const Candidate& a, const Candidate& b) { return a.ranks < b.ranks; });
  return found;
}

Resolution Table::resolve(const Arguments& arguments) const {
  Verdict unbeaten;
  // Earlier matches are at least as specific in the first position, so a candidate survives only
  // by being more specific than all of them in the second.
  size_t bestSecondRank = SIZE_MAX;
  for (const Candidate& candidate : candidates(arguments)) {
    if (candidate.ranks[1] >= bestSecondRank) continue;
    for (size_t position = 0; position < kPositions; ++position) {
      const GuardId guard = candidate.keys[position].guard;
      if (guard != kNoGuard && arguments[position].answers.count(guard) == 0) {
        return Question{position, guard};
      }
    }
    unbeaten.push_back(candidate.instance);
    bestSecondRank = candidate.ranks[1];
  }
  return unbeaten;
}

}  // namespace haft::typeclass
