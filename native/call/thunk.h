// The shortest way to C: for a function of a handle, a few numbers and perhaps a short string,
// called from outside any callback. Each shape of signature has a Node-API function of its own,
// which loads the registers straight from the frame. For anything else it jumps to the plan's lane
// (lane.h).
#pragma once

#include <node_api.h>

#include "call/scope.h"

namespace haft {

// All that such a call reads, side by side.
struct Thunk {
  Thunk(Environment& environment, const Plan& plan);

  // The Node-API function that runs this plan quickest. It makes a thunk if the plan can have one.
  static napi_callback entryFor(Environment& environment, uint32_t planId);

  // Only the outermost call takes a thunk, so one scope, filled in ahead, serves them all.
  Scope scope;
  void* const function;
  const HandleClass* const handleClass;
  const Slot* const firstDouble;
  const size_t textAt;  // The string's slot, if there is one.
  Handle* handle = nullptr;
  const Plan& plan;
};

}  // namespace haft
