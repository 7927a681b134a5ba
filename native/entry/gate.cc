#include "entry/gate.h"

#include <algorithm>
#include <utility>

#include "entry/environment.h"
#include "entry/exports.h"
#include "entry/v8_calls.h"
#include "fast/register_call.h"

namespace haft {
namespace {

using wire::Reply;

void reply(CallContext& context, Reply reply) {
  context.frame->failed = static_cast<uint32_t>(reply);
}

// The `Entry` that fast/layout.h describes.
struct GateEntry {
  struct Outcome {};
  struct Value {};
  static constexpr bool kMayRunJavaScript = false;

  const GateValues* values;

  static CallContext& context(const DirectCall& call) { return call.running.context(); }
  static Frame& frame(const DirectCall& call) { return call.frame; }
  [[gnu::cold, gnu::noinline]] static Outcome decline(CallContext& context,
                                                      const LaidPlan& /*laid*/) {
    reply(context, Reply::Declined);
    return {};
  }
  static Outcome declineDirect(DirectCall& call) { return decline(context(call), call.laid); }
  [[gnu::cold]] static Outcome finish(CallContext& context, const Plan& plan,
                                      const Returned& returned);

  static void fetch(const CallContext& /*context*/, size_t /*count*/, Value* /*values*/) {}
  // Any other string than ASCII is refused as one with a NUL is, and so is left to Node-API.
  size_t readText(const CallContext& context, Value string, size_t nth, size_t units,
                  bool /*counted*/, char* target) const {
    const uint8_t* characters = bytesOf(context, string, nth);
    return characters != nullptr && text::copyAscii(characters, units, target) ? units
                                                                               : text::kHasNul;
  }
  uint8_t* bytesOf(const CallContext& /*context*/, Value /*array*/, size_t nth) const {
    return values != nullptr ? values->bytesOf(values->given[nth]) : nullptr;
  }
};

GateEntry::Outcome GateEntry::finish(CallContext& context, const Plan& plan,
                                     const Returned& returned) {
  ParkedCall& parked = static_cast<Environment&>(context).parked;
  size_t outs = 0;
  parked.handleCount = 0;
  for (const Parameter& parameter : plan.parameters) {
    if (parameter.indirect) outs++;
    if (parameter.from == From::Argument && parameter.type.kind == TypeKind::Handle)
      parked.handleCount++;
  }
  std::copy_n(returned.handles, parked.handleCount, parked.handles);
  std::copy_n(returned.outs, outs, parked.outs);
  parked.result = returned.result;
  parked.errorNumber = returned.errorNumber;
  // No JavaScript has run, so nothing was closed meanwhile, and this frees nothing.
  returned.running.leave();
  returned.running.finish();
  reply(context, Reply::Parked);
  return {};
}

// For the first environment, which is found without reading the gate. The processor then knows
// early where the reply will be stored. Otherwise the stub reads it too soon, and all is run again:
// with many methods in use, that doubled the cost of a call.
struct FirstGateEntry : GateEntry {
  static CallContext& context(const DirectCall& /*call*/) { return Environment::first(); }
  static Frame& frame(const DirectCall& /*call*/) { return Environment::firstFrame(); }
};

template <bool judged>
using CommonestShape =
    DirectShape<true, Extra::None, RegisterLayout::kFewIntegers, 0, Yield::Int, judged>;

template <typename Shape, typename Entry>
void runDirectGate(Gate& gate, const GateValues* values) {
  Shape::run(static_cast<PlanGate&>(gate).call, Entry{GateEntry{values}});
}

template <auto callInRegisters, typename Entry>
void runRegisterGate(Gate& gate, const GateValues* values) {
  const DirectCall& call = static_cast<PlanGate&>(gate).call;
  callInRegisters(Entry::context(call), call.laid, {values});
}

template <typename Entry>
decltype(Gate::run) runnerOf(const LaidPlan& laid) {
  using Run = decltype(Gate::run);
  if (canBeDirect(laid)) {
    return withDirectShape(laid.layout, [](auto shape) -> Run {
      using Shape = decltype(shape);
      if constexpr (Shape::kYield != Yield::Text) return runDirectGate<Shape, Entry>;
      return nullptr;
    });
  }
  return withRegisterShape(laid.layout, [](auto shape) -> Run {
    using Shape = decltype(shape);
    if constexpr (Shape::kYield != Yield::Text)
      return runRegisterGate<Shape::template run<GateEntry>, Entry>;
    return nullptr;
  });
}

// A string that comes out needs Node-API in any case.
bool canHaveGate(const Route& route) {
  const RegisterLayout& layout = route.laid.layout;
  return route.isInRegisters() && layout.yield != Yield::Text &&
         (layout.texts.size == 0 || layout.buffers.size == 0) &&
         layout.texts.size + layout.buffers.size <= wire::kGateValues;
}

Napi::Value addressOf(const Napi::CallbackInfo& info, const Gate* gate) {
  return Napi::Number::New(info.Env(), static_cast<double>(wordOf(gate)));
}

Napi::Value gateOf(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  Route& route = *environment.routes.at(info[0].As<Napi::Number>().Uint32Value());
  if (!route.gate && canHaveGate(route))
    route.gate = std::make_unique<PlanGate>(environment, route.laid);
  return addressOf(info, route.gate.get());
}

Napi::Value probeGate(const Napi::CallbackInfo& info) {
  return addressOf(info, &Environment::of(info.Env()).probe);
}

Napi::Value countEntered(const Napi::CallbackInfo& info) {
  const uint64_t count = Gate::at(info[0].As<Napi::Number>()).entered;
  return Napi::Number::New(info.Env(), static_cast<double>(count));
}

// V8 calls this in place of the fast function from code that is not optimised. It knows nothing of
// its arguments, and a thread has only one environment that crosses.
thread_local Environment* crossingHere = nullptr;

void enterUnoptimised() {
  const uint32_t plan = crossingHere->frame->plan;
  Gate& gate = plan == wire::kProbePlan ? static_cast<Gate&>(crossingHere->probe)
                                        : *crossingHere->routes[plan]->gate;
  gate.run(gate, nullptr);
}

Napi::Value openV8(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  if (environment.sharesThread) return info.Env().Undefined();
  const std::optional<V8Calls> calls = makeV8Calls(enterUnoptimised);
  if (!calls) return info.Env().Undefined();
  crossingHere = &environment;
  auto functions = Napi::Object::New(info.Env());
  functions.Set("cross", calls->cross);
  functions.Set("crossWithBuffers", calls->crossWithBuffers);
  functions.Set("crossWithTexts", calls->crossWithTexts);
  return functions;
}

void barCrossing(const Napi::CallbackInfo& info) { Environment::of(info.Env()).bars.add(1); }

}  // namespace

PlanGate::PlanGate(CallContext& context, const LaidPlan& laid) : call(context, laid) {
  call.running.mayRunJavaScript = false;
  run = Environment::isFirst(context.env) ? runnerOf<FirstGateEntry>(laid)
                                          : runnerOf<GateEntry>(laid);
  isCommonest = run == runDirectGate<CommonestShape<true>, FirstGateEntry> ||
                run == runDirectGate<CommonestShape<false>, FirstGateEntry>;
}

ProbeGate::ProbeGate(CallContext& context) : context(context) {
  run = [](Gate& gate, const GateValues* values) {
    CallContext& own = static_cast<ProbeGate&>(gate).context;
    const auto isFrame = [&](const void* given) {
      return static_cast<void*>(values->bytesOf(given)) == own.frame;
    };
    const bool isRight = values == nullptr ||
                         std::all_of(std::begin(values->given), std::end(values->given), isFrame);
    reply(own, isRight ? Reply::Done : Reply::Failed);
  };
}

void exportGates(Napi::Object& exports) {
  exportFunction<gateOf>(exports, "gateOf");
  exportFunction<probeGate>(exports, "probeGate");
  exportFunction<countEntered>(exports, "countEntered");
  exportFunction<openV8>(exports, "openV8");
  exportFunction<barCrossing>(exports, "barCrossing");
}

}  // namespace haft

void haft_internal_cross(double gate) {
  using namespace haft;
  Gate& found = Gate::at(gate);
  if (rarely(!found.isCommonest)) return found.enter(nullptr);
  found.entered++;
  // Without a status, every result is in the range of good ones.
  CommonestShape<true>::run(static_cast<PlanGate&>(found).call, FirstGateEntry{});
}

void haft_internal_cross_with(double gate, void* first, void* second) {
  const haft::GateValues values{{first, second}, [](const void* given) {
                                  return static_cast<uint8_t*>(const_cast<void*>(given));
                                }};
  haft::Gate::at(gate).enter(&values);
}
