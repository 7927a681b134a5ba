// C values as 64-bit words.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "wire/abi.h"

namespace haft {

using wire::kMaxParameters;
using wire::Scalar;

constexpr bool isFloat(Scalar scalar) { return scalar == Scalar::F32 || scalar == Scalar::F64; }

constexpr bool isSigned(Scalar scalar) {
  return scalar == Scalar::I8 || scalar == Scalar::I16 || scalar == Scalar::I32 ||
         scalar == Scalar::I64;
}

inline constexpr uint8_t kScalarSizes[] = {0, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8};

constexpr size_t sizeOf(Scalar scalar) { return kScalarSizes[static_cast<size_t>(scalar)]; }

template <typename To, typename From>
To bitCast(From from) {
  To to{};
  std::memcpy(&to, &from, sizeof(To) < sizeof(From) ? sizeof(To) : sizeof(From));
  return to;
}

template <typename T>
Word wordOf(T* pointer) {
  return reinterpret_cast<Word>(pointer);
}

template <typename T = uint8_t>
T* pointerOf(Word word) {
  return reinterpret_cast<T*>(word);
}

// C leaves the bits above a narrow value undefined; this sets them.
inline Word extend(Word word, Scalar scalar) {
  const size_t unused = (64 - 8 * sizeOf(scalar)) % 64;
  const Word high = word << unused;
  return isSigned(scalar) ? static_cast<Word>(static_cast<int64_t>(high) >> unused)
                          : high >> unused;
}

inline Word load(const void* address, Scalar scalar) {
  switch (sizeOf(scalar)) {
    case 1:
      return extend(*static_cast<const uint8_t*>(address), scalar);
    case 8: {
      Word word;
      std::memcpy(&word, address, 8);
      return word;
    }
    case 4: {
      uint32_t half;
      std::memcpy(&half, address, 4);
      return extend(half, scalar);
    }
    default: {
      uint16_t quarter;
      std::memcpy(&quarter, address, 2);
      return extend(quarter, scalar);
    }
  }
}

inline void store(void* address, Word word, Scalar scalar) {
  // Each size is written out, because a copy of unknown length would be a call.
  switch (sizeOf(scalar)) {
    case 8:
      std::memcpy(address, &word, 8);
      break;
    case 4:
      std::memcpy(address, &word, 4);
      break;
    default:
      std::memcpy(address, &word, sizeOf(scalar));
  }
}

// Whether a count can be told to C in this type.
inline bool fits(uint64_t count, Scalar scalar) {
  return count <= INT64_MAX && extend(count, scalar) == count;
}

}  // namespace haft
