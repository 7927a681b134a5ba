// From a JavaScript string to UTF-8 for C.
#pragma once

#include <node_api.h>

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace haft::text {

// The bytes that are always enough for a string of this many UTF-16 units, with its closing NUL.
constexpr size_t roomFor(size_t units) { return units * 3 + 1; }

// In place of a size, for a string with a NUL that C would take for its end.
constexpr size_t kHasNul = SIZE_MAX;

constexpr size_t kShort = 64;
constexpr uint64_t kBeyondAscii = 0xff80'ff80'ff80'ff80;

// Copies four units as bytes. The result has one of `kBeyondAscii` set unless all are from 1 to
// 127.
inline uint64_t narrowFour(const char16_t* units, char* target) {
  uint64_t four = 0;
  std::memcpy(&four, units, sizeof four);
  const uint64_t pairs = (four | four >> 8) & 0x0000'ffff'0000'ffff;
  const auto bytes = static_cast<uint32_t>(pairs | pairs >> 16);
  std::memcpy(target, &bytes, sizeof bytes);
  return four | (four - 0x0001'0001'0001'0001);
}

// Node-API copies a string's own units faster than it encodes them, and ASCII needs no encoding.
// False if one of them is not ASCII, or is a NUL.
[[gnu::always_inline]] inline bool readShortAscii(napi_env env, napi_value string, size_t count,
                                                  char* target) {
  char16_t units[kShort + 1];
  napi_get_value_string_utf16(env, string, units, count + 1, nullptr);
  uint64_t bits = 0;
  if (count < 4) {
    for (size_t i = 0; i < count; i++) {
      target[i] = static_cast<char>(units[i]);
      bits |= units[i] | (units[i] - 1U);
    }
  } else {
    for (size_t i = 0; i + 4 < count && (bits & kBeyondAscii) == 0; i += 4)
      bits |= narrowFour(units + i, target + i);
    bits |= narrowFour(units + count - 4, target + count - 4);
  }
  target[count] = 0;
  return (bits & kBeyondAscii) == 0;
}

// Copies Latin-1 characters, and ends them with a NUL. False unless all are from 1 to 127.
inline bool copyAscii(const uint8_t* characters, size_t count, char* target) {
  constexpr uint64_t kOnes = 0x0101'0101'0101'0101;
  uint64_t bits = 0;
  const auto copyEight = [&](size_t at) {
    uint64_t eight = 0;
    std::memcpy(&eight, characters + at, sizeof eight);
    std::memcpy(target + at, &eight, sizeof eight);
    bits |= eight | (eight - kOnes);
  };
  if (count < 8) {
    for (size_t i = 0; i < count; i++) {
      target[i] = static_cast<char>(characters[i]);
      bits |= characters[i] | (characters[i] - 1U);
    }
  } else {
    for (size_t i = 0; i + 8 < count; i += 8) copyEight(i);
    copyEight(count - 8);
  }
  target[count] = 0;
  return (bits & kOnes << 7) == 0;
}

// Fills `target`, which has `roomFor(units)`, and gives the size without the closing NUL. A string
// that is `counted` may hold NULs.
[[gnu::always_inline]] inline size_t read(napi_env env, napi_value string, size_t units,
                                          bool counted, char* target) {
  if (units <= kShort && readShortAscii(env, string, units, target)) return units;
  size_t size = 0;
  napi_get_value_string_utf8(env, string, target, roomFor(units), &size);
  return counted || std::memchr(target, 0, size) == nullptr ? size : kHasNul;
}

}  // namespace haft::text
