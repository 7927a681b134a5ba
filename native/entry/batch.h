// Runs a batch of C instances in one crossing. Each call has every check of a direct call.
// src/typeclass/batch.ts is the other side of this layout.
#pragma once

#include <napi.h>

#include <cstddef>
#include <cstdint>

#include "plan/frame.h"

namespace haft::typeclass {

// What the calls of one function have in common: all arguments but the value.
struct Pattern {
  uint32_t plan;
  uint32_t position;       // The value's parameter.
  uint32_t firstArgument;  // Where its Node-API arguments begin among those passed.
  uint32_t unused;
  Slot slots[kMaxParameters];
};

struct Step {
  uint32_t pattern;
  uint32_t argument;  // Among those passed, if the value is a string or a buffer.
  Slot slot;          // The value going in, and the result coming out.
};

struct Batch {
  uint32_t patternCount;
  uint32_t stepCount;
  uint32_t done;    // How many steps succeeded.
  uint32_t failed;  // Whether the next one failed.
  Pattern patterns[wire::kBatchPatterns];
  Step steps[wire::kBatchSteps];
};

static_assert(sizeof(Pattern) == 528 && sizeof(Step) == 24 && offsetof(Batch, patterns) == 16);

// Takes a batch's ArrayBuffer, the Node-API arguments, and an array for results that are Node-API
// values. Stops at a failure, which it returns, and after any call in which JavaScript ran: that
// may have moved a buffer, or added an instance.
Napi::Value runBatch(const Napi::CallbackInfo& info);

}  // namespace haft::typeclass
