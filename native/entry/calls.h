// Node-API's way into a call. It chooses a path for each plan, supplies the JavaScript values that
// one needs, and turns what comes back into a value.
#pragma once

#include <node_api.h>

#include <cstddef>
#include <memory>

#include "entry/gate.h"
#include "fast/direct_call.h"
#include "fast/layout.h"

namespace haft {

// The `Entry` that fast/layout.h describes.
struct NodeApiEntry {
  using Outcome = napi_value;
  using Value = napi_value;
  static constexpr bool kMayRunJavaScript = true;

  // Null for a call of a batch, whose values are the environment's `batchValues`.
  napi_callback_info info;

  static CallContext& context(const DirectCall& call);
  static Frame& frame(const DirectCall& call) { return *context(call).frame; }
  // It is cold, so that the usual way is a straight line.
  [[gnu::cold, gnu::noinline]] static napi_value handOver(CallContext& context,
                                                          const LaidPlan& laid, NodeApiEntry entry);
  napi_value decline(CallContext& context, const LaidPlan& laid) const {
    return handOver(context, laid, *this);
  }
  napi_value declineDirect(DirectCall& call) const;
  static napi_value finish(CallContext& context, const Plan& plan, const Returned& returned);

  void fetch(const CallContext& context, size_t count, napi_value* values) const;
  [[gnu::always_inline]] static size_t readText(const CallContext& context, napi_value string,
                                                size_t /*nth*/, size_t units, bool counted,
                                                char* target) {
    return text::read(context.env, string, units, counted, target);
  }
  static uint8_t* bytesOf(const CallContext& context, napi_value array, size_t /*nth*/) {
    return haft::bytesOf(context.env, array);
  }
  static bool giveText(const CallContext& context, const char* text, napi_value& outcome) {
    outcome = js::string(context.env, text);
    return outcome != nullptr;
  }
};

// A plan, with the ways in which it can be run.
struct Route {
  explicit Route(Plan plan);

  bool isInRegisters() const { return laid.layout.function != nullptr; }
  napi_value run(CallContext& context, napi_callback_info info) const {
    return runner(context, laid, {info});
  }

  napi_value (*runner)(CallContext&, const LaidPlan&, NodeApiEntry);
  LaidPlan laid;
  std::unique_ptr<PlanGate> gate;  // Once a stub has asked for it.
};

}  // namespace haft
