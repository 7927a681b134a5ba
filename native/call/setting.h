// Which of an object's settings a call makes, where one C function makes several, as
// `curl_easy_setopt` does. Two calls make the same one unless they differ in an argument that
// either declaration fixes or calls a `key`.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "marshal/results.h"

namespace haft {

class Setting {
 public:
  Setting(const Plan& plan, const Positions& positions);

  // Makes a `kept latest` value of this call findable by later ones.
  void mark(Retained& retained) const;
  // Adds the ids of the retained values that this call replaces. `key` has no setting.
  void findReplaced(const Entries& entries, RetainedKey key, std::vector<uint64_t>& ids) const;
  // What a `released` call must have in common with the call that kept the value.
  std::string label() const { return valuesAt(labels_); }

 private:
  std::string valuesAt(uint32_t keys) const;
  bool agreesWith(const Retained& earlier) const;

  const Plan& plan_;
  const Positions& positions_;
  uint32_t keys_ = 0;
  uint32_t labels_ = 0;
};

}  // namespace haft
