#include "call/thunk.h"

#include <memory>

#include "call/lane_results.h"
#include "call/text.h"

namespace haft {
namespace {

using Yield = Lane::Yield;

// The way on after a callback, or a result that needs a second look.
template <Yield yield>
[[gnu::noinline]] napi_value reconsider(Thunk& thunk, Word result) {
  return finishLane<yield>(Environment::first(), thunk.plan, thunk.scope, &thunk.handle, result);
}

// False for null, a long string or one with a NUL.
[[gnu::always_inline]] inline bool takeShortText(napi_env env, napi_callback_info info,
                                                 const Slot& slot, char* target) {
  const size_t units = slot.memory.count;
  if (slot.memory.where == kNull || units > text::kShort) return false;
  size_t count = 1;
  napi_value string = nullptr;
  napi_get_cb_info(env, info, &count, &string, nullptr, nullptr);
  return text::read(env, string, units, false, target) != text::kHasNul;
}

template <bool leads, bool hasText, size_t integers, size_t doubles, Yield yield, bool judged>
napi_value run(napi_env env, napi_callback_info info) {
  const auto toLane = [&] { return runFrame(env, hasText ? info : nullptr); };
  if (rarely(!Environment::isFirst(env))) return toLane();
  Environment& environment = Environment::first();
  const Slot* slots = environment.frame->slots;
  Thunk& thunk = *environment.thunks[environment.frame->plan];
  if (rarely(Scope::isInside(environment))) return toLane();

  char text[hasText ? text::roomFor(text::kShort) : 1];
  if (hasText && rarely(!takeShortText(env, info, slots[thunk.textAt], text))) return toLane();
  Word address = 0;
  if constexpr (leads) {
    Handle& handle = environment.handles.table[slots[0].handle.slot];
    if (rarely(!isReady(environment, handle, slots[0], *thunk.handleClass))) return toLane();
    thunk.handle = &handle;
    address = handle.address;
  }
  // A register that the function has no parameter for gets whatever lies in the frame.
  const auto integer = [&](size_t i) {
    if (leads && i == 0) return address;
    return hasText && i == thunk.textAt ? wordOf(text) : readNarrowInteger(slots[i]);
  };
  const auto real = [&](size_t i) { return thunk.firstDouble[i].number.value; };

  thunk.scope.enterOutermost(environment);
  const auto raw =
      registers::call<RawResult<yield>, integers, doubles>(thunk.function, integer, real);
  const Word result = resultOf<yield>(thunk.plan.lane, raw);

  // Looked up again, which is cheaper than a register to keep it in.
  Environment& again = Environment::first();
  napi_value value = nullptr;
  if (rarely(thunk.scope.wasVisited()) ||
      (judged && rarely(!isPlainlyGood(thunk.plan.lane, result))) ||
      rarely(!giveResult<yield>(again, result, value))) {
    return reconsider<yield>(thunk, result);
  }
  again.frame->failed = 0;
  Scope::leaveOutermost(again);
  return value;
}

template <bool leads, bool hasText, size_t integers, size_t doubles>
napi_callback withYield(const Lane& lane) {
  if (lane.yield == Yield::Text) return run<leads, hasText, integers, doubles, Yield::Text, true>;
  if (lane.yield == Yield::Float)
    return run<leads, hasText, integers, doubles, Yield::Float, false>;
  if (lane.yield == Yield::Integer)
    return run<leads, hasText, integers, doubles, Yield::Integer, true>;
  if (lane.checksRanges) return run<leads, hasText, integers, doubles, Yield::Int, true>;
  return run<leads, hasText, integers, doubles, Yield::Int, false>;
}

template <bool leads>
napi_callback withRegisters(const Lane& lane) {
  if (lane.moves == Lane::Moves::OneText)
    return withYield<leads, true, Lane::kFewIntegers, 0>(lane);
  return lane.withRegisters([&](auto integers, auto doubles) {
    return withYield<leads, false, integers, doubles>(lane);
  });
}

// Whether the parameters are a handle, narrow integers and doubles, in that order, or some of them.
// Where there are few, and no doubles, one may be a string.
bool fitsThunk(const Plan& plan) {
  const Lane& lane = plan.lane;
  const bool hasText = lane.moves == Lane::Moves::OneText && lane.doubleCount == 0 &&
                       lane.integerCount <= Lane::kFewIntegers;
  if (lane.function == nullptr || (lane.hasMoves() && !hasText)) return false;
  for (size_t i = lane.leadingClass != nullptr ? 1 : 0; i < plan.parameters.size(); i++) {
    const Parameter& parameter = plan.parameters[i];
    if (parameter.role == Parameter::Role::Memory) continue;
    if (parameter.role != Parameter::Role::Number ||
        isFloat(parameter.scalar) != (i >= lane.integerCount)) {
      return false;
    }
  }
  return true;
}

}  // namespace

Thunk::Thunk(Environment& environment, const Plan& plan)
    : scope(Scope::Standing{}, environment, &handle, plan.receiver ? &handle : nullptr),
      function(plan.lane.function),
      handleClass(plan.lane.leadingClass),
      firstDouble(environment.frame->slots + plan.lane.integerCount),
      textAt(plan.lane.texts.size > 0 ? plan.lane.texts.items[0].slot : 0),
      plan(plan) {}

napi_callback Thunk::entryFor(Environment& environment, uint32_t planId) {
  const Plan& plan = *environment.plans[planId];
  if (!Environment::isFirst(environment.env) || !fitsThunk(plan)) return runFrame;
  environment.thunks.resize(environment.plans.size());
  environment.thunks[planId] = std::make_unique<Thunk>(environment, plan);
  return plan.lane.leadingClass != nullptr ? withRegisters<true>(plan.lane)
                                           : withRegisters<false>(plan.lane);
}

}  // namespace haft
