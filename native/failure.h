// What went wrong, as data. JavaScript words the error (src/binding/failures.ts), so that it has
// the caller's stack and realm.
#pragma once

#include <node_api.h>

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ffi/scalar.h"
#include "reference.h"

namespace haft {

struct Failure {
  explicit Failure(const char* kind, size_t position = 0) : kind(kind), position(position) {}

  const char* kind;
  size_t position;  // The parameter, or the result, that it is about.
  std::optional<size_t> element;
  std::optional<std::pair<Word, Scalar>> code;
  std::optional<uint64_t> needed;
  std::optional<uint64_t> given;
  std::optional<int> errorNumber;
  std::optional<std::string> message;
  std::optional<uint32_t> classId;     // Set if one of this class's routines failed.
  std::optional<uint32_t> callbackId;  // Set if it is about a callback of this signature.
  std::vector<std::pair<size_t, std::pair<Word, Scalar>>> outputs;
  Reference thrown;  // An array of the one value that a callback threw.

  // Null if JavaScript can no longer run.
  napi_value toJs(napi_env env) const;
};

// Like std::optional, but one word wide: most calls have none, and should not pay to zero one.
class MaybeFailure {
 public:
  MaybeFailure() = default;
  MaybeFailure(std::nullopt_t /*none*/) {}
  MaybeFailure(Failure&& failure) : box_(std::make_unique<Failure>(std::move(failure))) {}

  void emplace(const char* kind, size_t position = 0) { *this = Failure(kind, position); }
  bool has_value() const { return box_ != nullptr; }
  explicit operator bool() const { return has_value(); }
  Failure& operator*() const { return *box_; }
  Failure* operator->() const { return box_.get(); }

 private:
  std::unique_ptr<Failure> box_;
};

}  // namespace haft
