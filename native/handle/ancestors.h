#pragma once

#include <cstddef>
#include <optional>

#include "handle/handle.h"
#include "lifetime/ancestry.h"
#include "plan/helper.h"

namespace haft {

// Some handles, or else their nearest ancestor. For the JavaScript thread only.
class Ancestors final : public HandleSource {
 public:
  // Of `gone`, only the ancestors count.
  Ancestors(Handle* const* handles, size_t count, const Handle* gone = nullptr)
      : handles_(handles), count_(count), gone_(gone) {}

  std::optional<Word> find(const HandleClass& wanted) const override {
    for (size_t i = 0; i < count_; i++) {
      const Handle* handle = handles_[i];
      if (handle != nullptr && handle != gone_ && handle->kind->isA(wanted)) return handle->address;
    }
    return findAbove(wanted);
  }

  std::optional<Word> findAbove(const HandleClass& wanted) const {
    for (size_t i = 0; i < count_; i++) {
      const auto* found = handles_[i] ? lifetime::nearestAncestor(*handles_[i], wanted) : nullptr;
      if (found != nullptr) return found->address;
    }
    return std::nullopt;
  }

 private:
  Handle* const* handles_;
  size_t count_;
  const Handle* gone_;
};

}  // namespace haft
