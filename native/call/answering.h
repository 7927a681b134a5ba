// What a running callback has been told to give C.
#pragma once

#include "marshal/memory.h"
#include "plan/closure.h"

namespace haft {

struct Answering {
  Answering(Closure& closure, Scratch& scratch)
      : closure(closure), lease(closure.lease), scratch(scratch) {}

  Closure& closure;
  const uint32_t lease;
  Scratch& scratch;
  // A bit for each `out` parameter that C gave as NULL: it does not want that answer.
  uint64_t declined = 0;
  // By parameter, and then the result. For a struct it is the address of its bytes.
  Word words[kMaxParameters + 1];
};

}  // namespace haft
