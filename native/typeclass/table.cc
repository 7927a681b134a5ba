#include "table.h"

#include <algorithm>

namespace haft::typeclass {

std::optional<InstanceId> Table::add(const Keys& keys) {
  const auto instance = static_cast<InstanceId>(registered_.size());
  if (!registered_.insert(keys).second) return std::nullopt;
  by_first_key_[keys[0]].emplace_back(keys[1], instance);
  for (size_t position = 0; position < kPositions; ++position) note_key(position, keys[position]);
  return instance;
}

void Table::note_key(size_t position, const Key& key) {
  if (key.guard == kNoGuard) return;
  std::vector<GuardId>& guards = guards_[position][key.type];
  if (std::find(guards.begin(), guards.end(), key.guard) == guards.end()) {
    guards.push_back(key.guard);
  }
}

// Each class of the lineage, after its refinements; then the guards of no class; then Object.
// Guards that are known to fail are left out.
std::vector<Key> Table::dispatch_order(size_t position, const Argument& argument) const {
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
  std::map<Key, size_t> second_ranks;
  for (const Key& key : dispatch_order(1, arguments[1])) {
    second_ranks.emplace(key, second_ranks.size());
  }

  std::vector<Candidate> found;
  const std::vector<Key> firsts = dispatch_order(0, arguments[0]);
  for (size_t first_rank = 0; first_rank < firsts.size(); ++first_rank) {
    const auto row = by_first_key_.find(firsts[first_rank]);
    if (row == by_first_key_.end()) continue;
    for (const auto& [second, instance] : row->second) {
      if (const auto rank = second_ranks.find(second); rank != second_ranks.end()) {
        found.push_back({instance, {row->first, second}, {first_rank, rank->second}});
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
  size_t best_second_rank = SIZE_MAX;
  for (const Candidate& candidate : candidates(arguments)) {
    if (candidate.ranks[1] >= best_second_rank) continue;
    for (size_t position = 0; position < kPositions; ++position) {
      const GuardId guard = candidate.keys[position].guard;
      if (guard != kNoGuard && arguments[position].answers.count(guard) == 0) {
        return Question{position, guard};
      }
    }
    unbeaten.push_back(candidate.instance);
    best_second_rank = candidate.ranks[1];
  }
  return unbeaten;
}

}  // namespace haft::typeclass
