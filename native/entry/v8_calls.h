// V8's fast calls, by which optimised JavaScript enters a gate (gate.h) directly.
#pragma once

#include <node_api.h>

#include <optional>

namespace haft {

struct V8Calls {
  napi_value cross;  // Takes a gate.
  // These take two values as well. Unoptimised, or given another kind of value, they do nothing.
  napi_value crossWithBuffers;
  napi_value crossWithTexts;
};

// `unoptimised` is what `cross` does in code that is not optimised. Nothing if this is not a V8
// that is known to work.
std::optional<V8Calls> makeV8Calls(void (*unoptimised)());

}  // namespace haft
