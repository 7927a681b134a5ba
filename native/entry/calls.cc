#include "entry/calls.h"

#include <algorithm>
#include <utility>

#include "entry/environment.h"
#include "entry/exports.h"
#include "fast/register_call.h"
#include "fast/short_call.h"
#include "js/failure_value.h"
#include "marshal/buffer_field.h"

namespace haft {
namespace {

// What a finished call returns: its failure, or those of its results that are not in the frame.
napi_value replyOf(CallContext& context, Call& call) {
  if (!context.isRunning()) return nullptr;
  if (call.hasFailed()) return js::failureValue(context.env, call.takeFailure());
  if (!call.givesValues()) return nullptr;
  napi_value values[kMaxParameters + 1];
  const size_t count = call.results().listValues(values);
  if (count <= 1) return count == 1 ? values[0] : nullptr;
  napi_value array = js::array(context.env);
  for (size_t i = 0; i < count; i++) js::setElement(context.env, array, i, values[i]);
  return array;
}

PassedValues valuesFor(CallContext& context, const Plan& plan, napi_callback_info info) {
  return {context.env, plan.valueCount, info, static_cast<Environment&>(context).batchValues};
}

napi_value runGeneral(CallContext& context, const LaidPlan& laid, NodeApiEntry entry) {
  PassedValues values = valuesFor(context, laid.plan, entry.info);
  Call call(context, laid.plan);
  call.values = &values;
  call.run();
  return replyOf(context, call);
}

// It either fails at once, or later tells the `completed` hook, which calls `finishAsync`.
napi_value runAsync(CallContext& context, const LaidPlan& laid, NodeApiEntry entry) {
  AsyncCalls& calls = static_cast<Environment&>(context).asyncCalls;
  auto async = std::make_unique<PooledCall>(calls, context, laid.plan);
  PassedValues values = valuesFor(context, laid.plan, entry.info);
  async->call.values = &values;
  async->call.prepare();
  async->call.values = nullptr;
  if (async->call.hasFailed()) {
    async->call.finish();
    return replyOf(context, async->call);
  }
  calls.enqueue(std::move(async));
  context.frame->failed = 0;
  return nullptr;
}

napi_value finishAsync(napi_env env, napi_callback_info info) {
  Environment& environment = Environment::of(env);
  const std::unique_ptr<PooledCall> async = environment.asyncCalls.take(environment.frame->ticket);
  PassedValues values = valuesFor(environment, async->plan, info);
  async->call.values = &values;
  async->call.finish();
  return replyOf(environment, async->call);
}

napi_value accessBufferField(CallContext& context, const LaidPlan& laid, NodeApiEntry entry) {
  static const uint8_t empty = 0;
  const Plan& plan = laid.plan;
  const Slot* slots = context.frame->slots;
  MaybeFailure failure;
  napi_value value = nullptr;
  if (const auto refusal =
          refusalOf(context, plan, plan.parameters[0], plan.parameters[0].type, slots[0])) {
    failure = *refusal;
  } else if (BufferField field(context, plan, *context.subject()); plan.is(Action::GetBuffer)) {
    value = field.get();
    if (value == nullptr) failure = {FailureKind::BadLength, 1};
  } else if (slots[1].memory.where == Where::Null) {
    failure = field.set(nullptr, 0);
  } else {
    const uint8_t* data = valuesFor(context, plan, entry.info).bytes(0);
    failure = field.set(data != nullptr ? data : &empty, sizeIn(slots[1]));
  }
  context.frame->failed = failure ? 1 : 0;
  return failure ? js::failureValue(context.env, std::move(*failure)) : value;
}

napi_value runIn(Environment& environment, napi_callback_info info) {
  return environment.routes[environment.frame->plan]->run(environment, info);
}

[[gnu::noinline]] napi_value lookUpAndRun(napi_env env, napi_callback_info info) {
  return runIn(Environment::of(env), info);
}

// Runs the plan that the frame names. Either way is a jump, so it needs no frame on the stack.
napi_value runFrame(napi_env env, napi_callback_info info) {
  if (rarely(!Environment::isFirst(env))) return lookUpAndRun(env, info);
  return runIn(Environment::first(), info);
}

// Goes on with the frame's plan from where its gate left it.
napi_value resumeFrame(napi_env env, napi_callback_info info) {
  Environment& environment = Environment::of(env);
  if (environment.frame->failed != static_cast<uint32_t>(wire::Reply::Parked))
    return runIn(environment, info);
  const Plan& plan = environment.routes[environment.frame->plan]->laid.plan;
  const ParkedCall parked = environment.parked;
  RunningCall running(environment, parked.handles, parked.handleCount, nullptr);
  if (const auto missed = std::exchange(environment.missedCallback, std::nullopt)) {
    running.noteCallback();
    environment.hooks.report(failureOfCallback(FailureKind::Released, *missed));
  }
  return NodeApiEntry::finish(
      environment, plan, {running, parked.handles, parked.outs, parked.result, parked.errorNumber});
}

template <typename Shape>
napi_value runDirect(napi_env env, napi_callback_info info) {
  // Without a string nothing reads it, and it need not be kept in a register.
  if constexpr (!Shape::kTakesText) info = nullptr;
  if (rarely(!Environment::isFirst(env))) return lookUpAndRun(env, info);
  const Environment& environment = Environment::first();
  return Shape::run(*environment.directCalls[environment.frame->plan], NodeApiEntry{info});
}

uint32_t planIdOf(const Napi::CallbackInfo& info) {
  return info[0].As<Napi::Number>().Uint32Value();
}

bool isDirect(const Environment& environment, const Route& route) {
  return Environment::isFirst(environment.env) && route.isInRegisters() && canBeDirect(route.laid);
}

Napi::Value entryOf(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  const Route& route = *environment.routes.at(planIdOf(info));
  if (!isDirect(environment, route)) return bareFunction(info.Env(), "call", runFrame);
  environment.directCalls[planIdOf(info)] = std::make_unique<DirectCall>(environment, route.laid);
  return bareFunction(info.Env(), "call", withDirectShape(route.laid.layout, [](auto shape) {
                        return napi_callback{runDirect<decltype(shape)>};
                      }));
}

// For the test of which path each kind of plan takes.
Napi::Value pathOf(const Napi::CallbackInfo& info) {
  const Environment& environment = Environment::of(info.Env());
  const Route& route = *environment.routes.at(planIdOf(info));
  if (!route.isInRegisters())
    return Napi::String::New(info.Env(), canBeShort(route.laid.plan) ? "short" : "general");
  const std::string single = isDirect(environment, route) ? "direct" : "registers";
  return Napi::String::New(info.Env(), single + (canBeRepeated(route.laid) ? ", repeated" : ""));
}

}  // namespace

CallContext& NodeApiEntry::context(const DirectCall& /*call*/) { return Environment::first(); }

napi_value NodeApiEntry::declineDirect(DirectCall& /*call*/) const {
  return runIn(Environment::first(), info);
}

void NodeApiEntry::fetch(const CallContext& context, size_t count, napi_value* values) const {
  if (rarely(info == nullptr)) {
    std::copy_n(static_cast<const Environment&>(context).batchValues, count, values);
  } else {
    napi_get_cb_info(context.env, info, &count, values, nullptr, nullptr);
  }
}

napi_value NodeApiEntry::handOver(CallContext& context, const LaidPlan& laid, NodeApiEntry entry) {
  return runGeneral(context, laid, entry);
}

napi_value NodeApiEntry::finish(CallContext& context, const Plan& plan, const Returned& returned) {
  Call call(context, plan);
  call.resume(returned);
  return replyOf(context, call);
}

Route::Route(Plan plan) : runner(runGeneral), laid{{}, std::move(plan)} {
  if (const auto layout = layOutRegisters(laid.plan)) {
    laid.layout = *layout;
    runner = withRegisterShape(
        *layout, [](auto shape) { return &decltype(shape)::template run<NodeApiEntry>; });
  } else if (canBeShort(laid.plan)) {
    runner = ShortCall::run<NodeApiEntry>;
  } else if (laid.plan.does.has(Effect::IsAsync)) {
    runner = runAsync;
  } else if (laid.plan.is(Action::GetBuffer) || laid.plan.is(Action::SetBuffer)) {
    runner = accessBufferField;
  }
}

void exportCalls(Napi::Object& exports) {
  exportBare(exports, "call", runFrame);
  exportBare(exports, "resume", resumeFrame);
  exportBare(exports, "finish", finishAsync);
  exportFunction<entryOf>(exports, "entryOf");
  exportFunction<pathOf>(exports, "pathOf");
}

}  // namespace haft
