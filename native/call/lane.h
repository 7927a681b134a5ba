// The fast path: a call whose arguments all travel in registers, and which changes no lifetime.
//
// A lane says which slot of the frame goes into which register. It checks all that a general call
// (call.h) checks, but decides nothing else: on anything unusual it hands the call over, before C
// runs or after.
#pragma once

#include <node_api.h>

#include <cstddef>
#include <cstdint>

#include "ffi/registers.h"
#include "ffi/scalar.h"

namespace haft {

class Environment;
struct HandleClass;
struct Plan;

struct Lane {
  using Runner = napi_value (*)(Environment&, const Plan&, napi_callback_info);

  // From a slot of the frame to a register.
  struct Move {
    uint8_t slot;
    uint8_t destination;
  };

  template <typename T, size_t Capacity>
  struct List {
    T items[Capacity];
    uint8_t size = 0;

    void add(const T& item) { items[size++] = item; }
    const T* begin() const { return items; }
    const T* end() const { return items + size; }
  };

  struct HandleMove : Move {
    const HandleClass* handleClass;
  };

  struct MemoryMove : Move {
    uint8_t argument;
    bool isText;
    uint8_t lengthDestination;  // kSpare if C is not told the length.
    uint64_t longest;
  };

  enum class Yield : uint8_t { Integer, Float, Text };

  static constexpr size_t kMost = 8;
  static constexpr size_t kMostHandles = 3;
  // A row is the registers, a word that nobody reads, and the numbers that `out` parameters point
  // to.
  static constexpr uint8_t kSpare = registers::kCount;
  static constexpr size_t kOuts = kSpare + 1;
  static constexpr size_t kRowSize = kOuts + kMost;

  Runner run = nullptr;  // Always set: to the general call, if the plan has no lane.
  void* function = nullptr;
  List<HandleMove, kMostHandles> handles;
  List<Move, kMost> integers;
  List<Move, kMost> wideIntegers;
  List<Move, kMost> doubles;
  List<Move, kMost> outs;  // `slot` counts them.
  uint8_t receiver = 0;    // Among `handles`.
  bool showsResult = false;
  bool checksRanges = false;

  // Sets the bits above a narrow result, without a branch.
  struct {
    Word mask = ~Word{0};
    Word sign = 0;
    Word extend(Word raw) const { return ((raw & mask) ^ sign) - sign; }
  } result;

  // The results that need no second look.
  struct {
    Word least = 0;
    Word distance = ~Word{0};
  } good;

  Word constants[registers::kCount] = {};
  List<MemoryMove, kMost> memories;

  bool isAlsoGood(const Plan& plan, Word value) const;
  Runner runnerFor(Yield yield, bool hasDoubles) const;
};

// Gives a plan the fastest runner that it can have.
void layLane(Plan& plan);

}  // namespace haft
