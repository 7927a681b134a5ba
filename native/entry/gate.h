// The plain C way into a call, for engines that can enter C more cheaply than through Node-API.
//
// A gate runs a plan's fast path, with all its checks, and touches only the frame and the records.
// It leaves a wire::Reply in the frame. Unless that is `Done`, the stub goes on through Node-API.
#pragma once

#include <node_api.h>

#include <cstddef>
#include <cstdint>
#include <optional>

#include "fast/direct_call.h"

namespace haft {

// The buffers of a call, or its strings of one byte to a character, in whatever form the engine
// gave them.
struct GateValues {
  const void* given[wire::kGateValues];
  // Null if the bytes are not to be had.
  uint8_t* (*bytesOf)(const void* given);
};

struct Gate {
  // JavaScript knows a gate by its address, which fits in a double.
  static Gate& at(double address) {
    return *pointerOf<Gate>(static_cast<Word>(static_cast<int64_t>(address)));
  }

  void enter(const GateValues* values) {
    entered++;
    run(*this, values);
  }

  void (*run)(Gate&, const GateValues*) = nullptr;
  // Of a handle and a few integers, giving an `int` or nothing, in the first environment. Its code
  // is in the entry itself.
  bool isCommonest = false;
  uint64_t entered = 0;  // By the engine's fast way. Tests take it as their proof.
};

// All that the commonest call touches of it lies in two cache lines.
struct alignas(64) PlanGate : Gate {
  PlanGate(CallContext& context, const LaidPlan& laid);

  DirectCall call;
};

// It answers whether it was reached, and with the frame as both buffers.
struct ProbeGate : Gate {
  explicit ProbeGate(CallContext& context);

  CallContext& context;
};

// What C returned in a gate, until Node-API takes over. Nothing is lost if it never does.
struct ParkedCall {
  Handle* handles[RegisterLayout::kMost + 1];
  size_t handleCount;
  Word outs[RegisterLayout::kMost];
  Word result;
  int errorNumber;
};

}  // namespace haft

// What the engines call.
extern "C" NAPI_MODULE_EXPORT void haft_internal_cross(double gate);
extern "C" NAPI_MODULE_EXPORT void haft_internal_cross_with(double gate, void* first, void* second);
