// The memory that JavaScript and native code share, in place of Node-API arguments and results.
// src/wire/views.ts is the other side of this layout.
//
// Anything that runs JavaScript may overwrite it: it is read before C is called, and written last.
#pragma once

#include <cstddef>
#include <cstdint>

#include "ffi/scalar.h"
#include "wire/frame.h"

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
    uint32_t index;  // In the table of handles.
    uint32_t generation;
    uint32_t classId;         // Of a result.
    wire::Standing standing;  // Of a result.
  } handle;

  struct {
    double size;
    wire::Where where;  // Or an offset in the arena.
    uint32_t count;  // The elements of an array that is not of numbers, or a string's UTF-16 units.
  } memory;
};

using wire::kNullIndex;
using wire::kRegionSize;
using wire::Where;

struct Frame {
  // The words that wire::Header names.
  uint32_t plan;
  uint32_t failed;
  uint32_t ticket;
  uint32_t answer;
  uint32_t bars;
  uint32_t index;
  uint32_t generation;
  uint32_t parent;
  Slot slots[kMaxParameters + 1];
  Slot zero;  // Never written.
  uint8_t arena[(kMaxParameters + 1) * kRegionSize];
};

constexpr size_t offsetOf(wire::Header word) { return 4 * static_cast<size_t>(word); }
static_assert(offsetof(Frame, plan) == offsetOf(wire::Header::Plan) &&
              offsetof(Frame, failed) == offsetOf(wire::Header::Failed) &&
              offsetof(Frame, index) == offsetOf(wire::Header::Index) &&
              offsetof(Frame, generation) == offsetOf(wire::Header::Generation) &&
              offsetof(Frame, parent) == offsetOf(wire::Header::Parent) &&
              offsetof(Frame, ticket) == offsetOf(wire::Header::Ticket) &&
              offsetof(Frame, answer) == offsetOf(wire::Header::Answer) &&
              offsetof(Frame, bars) == offsetOf(wire::Header::Bars));
static_assert(offsetof(Frame, slots) == wire::kHeaderSize && sizeof(Slot) == wire::kSlotSize &&
              offsetof(Frame, arena) == wire::kArenaStart);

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
