// The memory that JavaScript and native code share, in place of Node-API arguments and results.
// src/binding/frame.ts is the other side of this layout.
//
// Anything that runs JavaScript may overwrite it: it is read before C is called, and written last.
#pragma once

#include <cstddef>
#include <cstdint>

#include "ffi/scalar.h"

namespace haft {

// One argument or one result.
union Slot {
  // Going in, an integer of up to 32 bits is the low half of `bits`. A wider one is `value`, or if
  // that is NaN all of `bits`. Either way, a `float` is the low half of `value`, as in a register.
  struct {
    double value;
    Word bits;
  } number;

  struct {
    uint32_t slot;
    uint32_t generation;
    uint32_t classId;  // Of a result.
    int32_t standing;  // Of a result: kNew, kKnown, kPromoted, or its Ending if it came closed.
  } handle;

  struct {
    double size;
    int32_t where;   // An offset in the arena, kArgument or kNull.
    uint32_t count;  // The elements of an array that is not of numbers, or a string's UTF-16 units.
  } memory;
};

constexpr uint32_t kNullSlot = 1;  // Slot 0 is for handles that are gone; neither is ever open.
constexpr int32_t kNew = 0;
constexpr int32_t kKnown = -1;
constexpr int32_t kPromoted = -2;
constexpr int32_t kReopened = -3;  // Less the Ending of the handle that it had.
constexpr int32_t kArgument = -1;
constexpr int32_t kNull = -2;

struct Frame {
  // Each parameter, and each result, has this much of the arena for a small struct.
  static constexpr size_t kRegionSize = 1024;

  uint32_t plan;
  uint32_t failed;  // If set, the native function returned a failure in place of its value.
  uint32_t ticket;  // Identifies an async call.
  uint32_t answer;  // Of a function that is not a call.
  Slot slots[kMaxParameters + 1];
  Slot zero;  // Never written.
  uint8_t arena[(kMaxParameters + 1) * kRegionSize];
};

static_assert(sizeof(Slot) == 16 && offsetof(Frame, arena) == 560);

// The bytes of anything but a string.
inline size_t sizeIn(const Slot& slot) {
  return static_cast<size_t>(static_cast<int64_t>(slot.memory.size));
}

inline Word readNarrowInteger(const Slot& slot) {
  int32_t narrow = 0;
  std::memcpy(&narrow, &slot.number.bits, sizeof narrow);
  return static_cast<Word>(int64_t{narrow});
}

inline Word readWideInteger(const Slot& slot) {
  const double value = slot.number.value;
  return value == value ? static_cast<Word>(static_cast<int64_t>(value)) : slot.number.bits;
}

inline Word readNumber(const Slot& slot, Scalar scalar) {
  if (scalar == Scalar::F64) return bitCast<Word>(slot.number.value);
  if (scalar == Scalar::F32) return load(&slot.number.value, scalar);
  return sizeOf(scalar) < 8 ? extend(readNarrowInteger(slot), scalar) : readWideInteger(slot);
}

// Writes both forms of an integer; JavaScript reads the one that its type comes out as.
inline void writeNumber(Slot& slot, Word word, Scalar scalar) {
  slot.number.bits = word;
  slot.number.value =
      isFloat(scalar) ? bitCast<double>(word) : static_cast<double>(static_cast<int64_t>(word));
}

constexpr Word kSafeLimit = (Word{1} << 53) - 1;

// Whether a double holds this integer and its neighbours exactly.
inline bool isSafeInteger(Word word, Scalar scalar) {
  return isSigned(scalar) ? word + kSafeLimit <= 2 * kSafeLimit : word <= kSafeLimit;
}

}  // namespace haft
