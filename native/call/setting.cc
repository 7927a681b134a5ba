#include "call/setting.h"

#include <cstring>

#include "plan/types.h"

namespace haft {
namespace {

bool hasBit(uint32_t bits, size_t index) { return ((bits >> index) & 1) != 0; }

bool isText(const Parameter& parameter) {
  return parameter.constant.isText ||
         (parameter.from == From::Argument && isString(parameter.type));
}

}  // namespace

Setting::Setting(const Plan& plan, const Positions& positions)
    : plan_(plan), positions_(positions) {
  for (size_t i = 0; i < plan.parameters.size(); i++) {
    if (plan.parameters[i].isKey) keys_ |= uint32_t{1} << i;
    if (plan.parameters[i].labels) labels_ |= uint32_t{1} << i;
  }
}

std::string Setting::valuesAt(uint32_t keys) const {
  std::string values;
  for (size_t i = 0; i < plan_.parameters.size(); i++) {
    if (!hasBit(keys, i)) continue;
    const Word word = positions_.words[i];
    if (!isText(plan_.parameters[i]) || word == 0) {
      values += std::to_string(word) + ',';
      continue;
    }
    const char* text = pointerOf<const char>(word);
    const size_t size = plan_.parameters[i].counted ? positions_.counts[i] : std::strlen(text);
    values.append(std::to_string(size) + ':').append(text, size);
  }
  return values;
}

void Setting::mark(Retained& retained) const {
  retained.key.keys = keys_;
  retained.key.setting = valuesAt(keys_);
  retained.arguments.assign(positions_.words, positions_.words + plan_.parameters.size());
}

// On the keys that only this call has. A string that was no key is gone, and so counts as another.
bool Setting::agreesWith(const Retained& earlier) const {
  for (size_t i = 0; i < plan_.parameters.size(); i++) {
    if (!hasBit(keys_ & ~earlier.key.keys, i)) continue;
    if (isText(plan_.parameters[i]) || i >= earlier.arguments.size() ||
        earlier.arguments[i] != positions_.words[i]) {
      return false;
    }
  }
  return true;
}

// The entries lie in a run for each set of keys, and only as many sets exist as declarations.
void Setting::findReplaced(const Entries& entries, RetainedKey key,
                           std::vector<uint64_t>& ids) const {
  for (auto run = entries.lower_bound(key); run != entries.end(); run = entries.lower_bound(key)) {
    const RetainedKey& found = run->first;
    if (found.receiver != key.receiver || found.function != key.function ||
        found.position != key.position) {
      return;
    }
    key.keys = found.keys;
    key.setting = valuesAt(key.keys);
    for (auto [entry, last] = entries.equal_range(key); entry != last; ++entry) {
      if (agreesWith(*entry->second)) ids.push_back(entry->second->id);
    }
    key.setting.clear();
    if (++key.keys == 0) return;
  }
}

}  // namespace haft
