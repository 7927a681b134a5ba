// Tell the compiler which way a branch nearly always goes.
#pragma once

namespace haft {

[[gnu::always_inline]] inline bool usually(bool condition) {
#ifdef __GNUC__
  return __builtin_expect(static_cast<long>(condition), 1) != 0;
#else
  return condition;
#endif
}

[[gnu::always_inline]] inline bool rarely(bool condition) { return !usually(!condition); }

}  // namespace haft
