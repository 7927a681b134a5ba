// Calls without libffi. On x86-64 (System V) and arm64, integers and floats fill two separate rows
// of registers in order, and a function ignores those it has no parameter for. So any function
// whose arguments all fit can be called as if it took every register.
#pragma once

#include <cstddef>
#include <utility>

#include "ffi/scalar.h"

namespace haft::registers {

#if defined(__x86_64__) && !defined(_WIN32)
constexpr bool kSystemV = true;
constexpr size_t kIntegers = 6;
#elif defined(__aarch64__)
constexpr bool kSystemV = false;
constexpr size_t kIntegers = 8;
#else
constexpr bool kSystemV = false;
constexpr size_t kIntegers = 0;
#endif
constexpr bool kSupported = kIntegers > 0;
constexpr size_t kFloats = 8;

// The integer registers, then the floating-point ones.
constexpr size_t kCount = kIntegers + kFloats;

template <size_t, typename T>
using Repeat = T;

template <typename Result, typename Integer, typename Float, size_t... I, size_t... F>
Result call(void* function, [[maybe_unused]] Integer integer, [[maybe_unused]] Float real,
            std::index_sequence<I...> /*integers*/, std::index_sequence<F...> /*floats*/) {
  using Pointer = Result (*)(Repeat<I, Word>..., Repeat<F, double>...);
  return reinterpret_cast<Pointer>(function)(integer(I)..., real(F)...);
}

// Calls `function` with `integer(i)` and `real(i)` in the first registers of each row.
template <typename Result, size_t Integers, size_t Floats, typename Integer, typename Float>
Result call(void* function, Integer integer, Float real) {
  return call<Result>(function, integer, real, std::make_index_sequence<Integers>(),
                      std::make_index_sequence<Floats>());
}

// Calls `function` with the values in `row`.
template <typename Result>
Result call(void* function, const Word* row) {
  return call<Result, kIntegers, kFloats>(
      function, [row](size_t i) { return row[i]; },
      [row](size_t i) { return bitCast<double>(row[kIntegers + i]); });
}

}  // namespace haft::registers
