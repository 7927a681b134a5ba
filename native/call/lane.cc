#include "call/lane.h"

#include "call/call.h"
#include "call/lane_checks.h"
#include "call/lane_moves.h"
#include "call/lane_results.h"

namespace haft {
namespace {

using Moves = Lane::Moves;
using Yield = Lane::Yield;

// The way off the lane before C has run. It is cold, so that the usual way is a straight line.
[[gnu::cold, gnu::noinline]] napi_value handOver(Environment& environment, const Plan& plan,
                                                 napi_callback_info info) {
  return invoke(environment, plan, info);
}

template <Yield yield, Moves moves>
[[gnu::noinline]] napi_value reconsider(Environment& environment, const Plan& plan, Scope& scope,
                                        const Moved<moves>& moved, Word result) {
  if (plan.lane.outs.size > 0)
    return resume(environment, plan, scope, moved.outs, moved.handles, result);
  return finishLane<yield>(environment, plan, scope, moved.handles, result);
}

// There is a copy for each shape of call, in which the loops unroll and the unused steps vanish.
template <bool leads, Moves moves, size_t integers, size_t doubles, Yield yield>
napi_value run(Environment& environment, const Plan& plan, napi_callback_info info) {
  const Lane& lane = plan.lane;
  const Frame& frame = *environment.frame;
  if (rarely(Scope::mayNeedCarrying(environment))) return handOver(environment, plan, info);

  Handle* leading = nullptr;
  if constexpr (leads) {
    leading = &environment.handles.table[frame.slots[0].handle.slot];
    if (rarely(!isReady(environment, *leading, frame.slots[0], *lane.leadingClass)))
      return handOver(environment, plan, info);
  }

  Moved<moves> moved;
  moved.handles[0] = leading;
  size_t handleCount = leads ? 1 : 0;
  Handle* const* receiver = leads ? moved.handles : nullptr;
  bool exposesMemory = false;
  if constexpr (moves == Moves::Any) {
    exposesMemory = lane.buffers.size > 0;
    if (rarely(!moved.takeHandles(environment, lane, handleCount) ||
               (exposesMemory && mayRunJavaScript(environment, plan, moved.handles, handleCount))))
      return handOver(environment, plan, info);
    receiver = lane.receiver < handleCount ? &moved.handles[lane.receiver] : nullptr;
    moved.takeNumbers(frame, lane);
  }
  if (moves != Moves::None && rarely(!moved.takeMemory(environment, plan, info)))
    return handOver(environment, plan, info);

  const auto integer = [&](size_t i) {
    return leads && i == 0 ? leading->address : integerRegister(lane, &frame, i);
  };
  const auto real = [&](size_t i) {
    return numberAt<double>(&frame, lane.offsets[registers::kIntegers + i]);
  };

  Scope scope(environment, moved.handles, handleCount, receiver);
  scope.exposesMemory = exposesMemory;
  const auto raw =
      registers::call<RawResult<yield>, integers, doubles>(lane.function, integer, real);
  const Word result = resultOf<yield>(lane, raw);

  // The `out` numbers come last, because the first of them may have the result's slot.
  napi_value value = nullptr;
  if (rarely(scope.wasVisited()) || rarely(!isPlainlyGood(lane, result)) ||
      rarely(!giveResult<yield>(environment, result, value)) ||
      (moves == Moves::Any && rarely(!moved.giveOuts(*environment.frame, lane)))) {
    return reconsider<yield>(environment, plan, scope, moved, result);
  }
  environment.frame->failed = 0;
  scope.leave();
  return value;
}

template <bool leads, Moves moves, size_t integers, size_t doubles>
Lane::Runner withYield(const Lane& lane) {
  if (lane.yield == Yield::Text) return run<leads, moves, integers, doubles, Yield::Text>;
  if (lane.yield == Yield::Float) return run<leads, moves, integers, doubles, Yield::Float>;
  if (lane.yield == Yield::Int) return run<leads, moves, integers, doubles, Yield::Int>;
  return run<leads, moves, integers, doubles, Yield::Integer>;
}

template <bool leads, Moves moves>
Lane::Runner withRegisters(const Lane& lane) {
  return lane.withRegisters([&](auto integers, auto doubles) {
    return withYield<leads, moves, integers, doubles>(lane);
  });
}

template <bool leads>
Lane::Runner withMoves(const Lane& lane) {
  if (lane.moves == Moves::None) return withRegisters<leads, Moves::None>(lane);
  if (lane.moves == Moves::OneText) return withRegisters<leads, Moves::OneText>(lane);
  return withRegisters<leads, Moves::Any>(lane);
}

napi_value runIn(Environment& environment, napi_callback_info info) {
  const Plan& plan = *environment.plans[environment.frame->plan];
  return plan.lane.run(environment, plan, info);
}

[[gnu::noinline]] napi_value lookUpAndRun(napi_env env, napi_callback_info info) {
  return runIn(Environment::of(env), info);
}

}  // namespace

// Either way is a jump, so this function needs no frame on the stack.
napi_value runFrame(napi_env env, napi_callback_info info) {
  if (rarely(!Environment::isFirst(env))) return lookUpAndRun(env, info);
  return runIn(Environment::first(), info);
}

Lane::Runner Lane::chooseRunner() const {
  return leadingClass != nullptr ? withMoves<true>(*this) : withMoves<false>(*this);
}

}  // namespace haft
