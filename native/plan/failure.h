// What went wrong, as data.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

#include "ffi/scalar.h"
#include "wire/failure.h"

namespace haft {

using wire::Failure;
using wire::FailureKind;

inline Failure failureOf(FailureKind kind, size_t position = 0) {
  Failure failure;
  failure.kind = kind;
  failure.position = position;
  return failure;
}

inline Failure failureOfCallback(FailureKind kind, size_t callbackId, size_t position = 0) {
  Failure failure = failureOf(kind, position);
  failure.callbackId = callbackId;
  return failure;
}

inline Integer integerOf(Word word, Scalar scalar) { return {word, isSigned(scalar)}; }

// Like std::optional, but one word wide: most calls have none, and should not pay to zero one.
class MaybeFailure {
 public:
  MaybeFailure() = default;
  MaybeFailure(std::nullopt_t /*none*/) {}
  MaybeFailure(Failure&& failure) : box_(std::make_unique<Failure>(std::move(failure))) {}
  MaybeFailure(FailureKind kind, size_t position = 0) : MaybeFailure(failureOf(kind, position)) {}

  explicit operator bool() const { return box_ != nullptr; }
  Failure& operator*() const { return *box_; }
  Failure* operator->() const { return box_.get(); }

 private:
  std::unique_ptr<Failure> box_;
};

}  // namespace haft
