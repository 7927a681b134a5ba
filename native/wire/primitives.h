// The C++ types that the schema's `@cpp` tags name.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

static_assert(sizeof(void*) == 8, "haft runs on 64-bit machines only");

namespace haft {

// A C value in 64 bits. An integer is extended to the whole word, and a float is its low half.
using Word = uint64_t;

struct Constant {
  Word word = 0;
  bool isText = false;  // The word is the address of a string.
};

struct Integer {
  Word word = 0;
  bool isSigned = false;
};

class Function;    // NOLINT(bugprone-forward-declaration-namespace): it is in ffi/function.h.
class HomeThread;  // NOLINT(bugprone-forward-declaration-namespace): it is in ffi/home_thread.h.
class Reference;
struct CallbackSignature;
struct HandleClass;
struct LibraryState;

namespace wire {

// Whether a member may be `undefined` in JavaScript.
constexpr bool kOptional = true;
constexpr bool kRequired = false;

}  // namespace wire
}  // namespace haft
