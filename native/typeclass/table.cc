#include "typeclass/table.h"

#include <algorithm>

namespace haft::typeclass {

std::optional<InstanceId> Table::add(const Keys& keys) {
  if (!instances_[keys[0]].emplace(keys[1], count_).second) return std::nullopt;
  for (size_t position = 0; position < kPositions; ++position) {
    const auto [type, guard] = keys[position];
    if (guard == kNoGuard) continue;
    std::vector<GuardId>& guards = guards_[position][type];
    if (std::find(guards.begin(), guards.end(), guard) == guards.end()) guards.push_back(guard);
  }
  return count_++;
}

bool Table::contains(const Keys& keys) const {
  const auto row = instances_.find(keys[0]);
  return row != instances_.end() && row->second.count(keys[1]) != 0;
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

Resolution Table::resolve(const Arguments& arguments) const {
  Verdict unbeaten;
  std::vector<Key> seconds = dispatchOrder(1, arguments[1]);
  for (const Key& first : dispatchOrder(0, arguments[0])) {
    const auto row = instances_.find(first);
    if (row == instances_.end()) continue;
    const auto isInRow = [&](const Key& key) { return row->second.count(key) != 0; };
    const auto second = std::find_if(seconds.begin(), seconds.end(), isInRow);
    if (second == seconds.end()) continue;
    const Keys keys{first, *second};
    for (size_t position = 0; position < kPositions; ++position) {
      const GuardId guard = keys[position].guard;
      if (guard != kNoGuard && arguments[position].answers.count(guard) == 0)
        return Question{position, guard};
    }
    unbeaten.push_back(row->second.at(*second));
    // Later matches are less specific in the first position, so one survives only by being more
    // specific than this in the second.
    seconds.erase(second, seconds.end());
  }
  return unbeaten;
}

}  // namespace haft::typeclass
