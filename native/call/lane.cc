#include "call/lane.h"

#include <type_traits>
#include <utility>

#include "call/call.h"
#include "call/lane_checks.h"

namespace haft {
namespace {

using Yield = Lane::Yield;

constexpr size_t kFew = Lane::kFewIntegers;

// What a lane's moves leave on the stack.
struct Moved {
  Handle* handles[Lane::kMost + 1];
  size_t handleCount;
  Word outs[Lane::kMost];
};

// The ways off the lane. Marked cold, so that the compiler lays the usual way out in a straight
// line.
[[gnu::cold, gnu::noinline]] napi_value handOver(Environment& environment, const Plan& plan,
                                                 napi_callback_info info) {
  return invoke(environment, plan, info);
}

[[gnu::cold, gnu::noinline]] napi_value handOver(Environment& environment, const Plan& plan,
                                                 Scope& scope, const Moved& moved, Word result) {
  return resume(environment, plan, scope, moved.outs, moved.handles, result);
}

// False if a string did not fit the arena, or a buffer is too long for its length.
inline bool moveMemory(Environment& environment, const Plan& plan, napi_callback_info info) {
  Frame& frame = *environment.frame;
  napi_value arguments[Lane::kMost];
  size_t fetched = 0;
  for (const Lane::MemoryMove& move : plan.lane.memories) {
    const auto& memory = frame.slots[move.slot].memory;
    const auto size = static_cast<uint64_t>(static_cast<int64_t>(memory.bytes));
    void* data = frame.arena + memory.where;
    if (size > move.longest) return false;
    if (memory.where < 0) {
      if (move.isText || size == 0) return false;
      if (std::exchange(fetched, plan.argumentCount) == 0)
        environment.fetchArguments(info, fetched, arguments);
      napi_get_typedarray_info(environment.env, arguments[move.argument], nullptr, nullptr, &data,
                               nullptr, nullptr);
    }
    plan.lane.bases[move.destination] = wordOf(data);
    plan.lane.bases[move.lengthDestination] = size;
  }
  return true;
}

// Works out the registers that are not plain numbers. False if the general call has to look.
inline bool makeMoves(Environment& environment, const Plan& plan, napi_callback_info info,
                      Moved& moved) {
  const Lane& lane = plan.lane;
  const Slot* slots = environment.frame->slots;
  for (const Lane::HandleMove& move : lane.handles) {
    Handle& handle = environment.handles.table[slots[move.slot].handle.slot];
    if (!isReady(handle, slots[move.slot], *move.handleClass)) return false;
    moved.handles[moved.handleCount++] = &handle;
    lane.bases[move.destination] = handle.address;
  }
  for (const Lane::Move& move : lane.wideIntegers)
    lane.bases[move.destination] = readWideInteger(slots[move.slot]);
  for (size_t i = 0; i < lane.outs.size; i++) {
    moved.outs[i] = 0;
    lane.bases[lane.outs.items[i].destination] = wordOf(&moved.outs[i]);
  }
  return lane.memories.size == 0 ||
         (!mayRunJavaScript(environment, plan, moved.handles, moved.handleCount) &&
          moveMemory(environment, plan, info));
}

// False if one is too large for a number.
inline bool writeOuts(Frame& frame, const Plan& plan, const Moved& moved) {
  for (size_t i = 0; i < plan.lane.outs.size; i++) {
    const uint8_t index = plan.lane.outs.items[i].slot;
    const Output& output = plan.outputs[index];
    const Word word = load(&moved.outs[i], output.scalar);
    if (output.mustBeSafe && !isSafeInteger(word, output.scalar)) return false;
    writeNumber(frame.slots[index], word, output.scalar);
  }
  return true;
}

// There is a copy for each shape of call, in which the loops unroll and the unused steps vanish.
template <bool Leads, bool HasMoves, size_t Integers, size_t Doubles, Yield yield>
[[gnu::always_inline]] inline napi_value run(Environment& environment, const Plan& plan,
                                             napi_callback_info info) {
  const Lane& lane = plan.lane;
  Frame& frame = *environment.frame;
  Moved moved;
  moved.handleCount = Leads ? 1 : 0;
  if constexpr (Leads) {
    moved.handles[0] = &environment.handles.table[frame.slots[0].handle.slot];
    if (!isReady(*moved.handles[0], frame.slots[0], *lane.leadingClass))
      return handOver(environment, plan, info);
  }
  if (HasMoves && !makeMoves(environment, plan, info, moved))
    return handOver(environment, plan, info);
  const size_t handleCount = HasMoves ? moved.handleCount : size_t{Leads};
  if (mayBeBusy(environment, moved.handles, handleCount)) return handOver(environment, plan, info);

  const Word first = Leads ? moved.handles[0]->address : 0;
  const auto integer = [&](size_t i) {
    return Leads && i == 0 ? first : integerRegister(lane, &frame, i);
  };
  const auto real = [&](size_t i) {
    return numberAt<double>(&frame, lane.offsets[registers::kIntegers + i]);
  };
  using Raw = std::conditional_t<yield == Yield::Float, double, Word>;

  const bool hasReceiver = HasMoves ? lane.receiver < handleCount : Leads;
  Scope scope(environment, moved.handles, handleCount,
              hasReceiver ? moved.handles[HasMoves ? lane.receiver : 0] : nullptr);
  if constexpr (HasMoves) scope.exposesMemory = lane.memories.size > 0;
  const Word raw =
      bitCast<Word>(registers::call<Raw, Integers, Doubles>(lane.function, integer, real));
  Word result = yield == Yield::Int ? extend(raw, Scalar::I32) : raw;
  if (yield == Yield::Integer || yield == Yield::Float) result = lane.result.extend(raw);

  bool plain =
      isGood(plan, result) && (usually(!scope.wasVisited()) ||
                               (!HasMoves && yield != Yield::Text && scope.finishIfUnfailed()));
  napi_value value = nullptr;
  if (yield == Yield::Text && plain) {
    value = js::string(environment.env, pointerOf<const char>(result));
    plain = value != nullptr;
  }
  if (!plain || (HasMoves && !writeOuts(frame, plan, moved))) {
    return handOver(environment, plan, scope, moved, result);
  }

  scope.leave();
  frame.failed = 0;
  if constexpr (yield == Yield::Float) {
    writeNumber(frame.slots[0], result, plan.function.result().scalar);
  } else if (yield != Yield::Text && (!HasMoves || lane.showsResult)) {
    // JavaScript reads an `int` from the bits alone.
    frame.slots[0].number.bits = result;
    if (yield == Yield::Integer) writeNumber(frame.slots[0], result, Scalar::I64);
  }
  return value;
}

template <bool Leads, bool HasMoves, size_t Integers, size_t Doubles>
Lane::Runner withYield(const Lane& lane) {
  if (lane.yield == Yield::Text) return run<Leads, HasMoves, Integers, Doubles, Yield::Text>;
  if (lane.yield == Yield::Float) return run<Leads, HasMoves, Integers, Doubles, Yield::Float>;
  if (lane.yield == Yield::Int) return run<Leads, HasMoves, Integers, Doubles, Yield::Int>;
  return run<Leads, HasMoves, Integers, Doubles, Yield::Integer>;
}

template <bool Leads, bool HasMoves>
Lane::Runner withRegisters(const Lane& lane) {
  constexpr size_t kAll = registers::kIntegers;
  if (lane.integerCount <= kFew && lane.doubleCount == 0)
    return withYield<Leads, HasMoves, kFew, 0>(lane);
  if (lane.integerCount <= kFew && lane.doubleCount <= 2)
    return withYield<Leads, HasMoves, kFew, 2>(lane);
  if (lane.doubleCount == 0) return withYield<Leads, HasMoves, kAll, 0>(lane);
  return withYield<Leads, HasMoves, kAll, registers::kFloats>(lane);
}

}  // namespace

napi_value runFrame(napi_env env, napi_callback_info info) {
  Environment& environment = Environment::of(env);
  const Plan& plan = *environment.plans[environment.frame->plan];
  // A method of a few integers is the commonest call, and is spared a jump.
  if (usually(plan.lane.run == run<true, false, kFew, 0, Yield::Int>)) {
    return run<true, false, kFew, 0, Yield::Int>(environment, plan, info);
  }
  return plan.lane.run(environment, plan, info);
}

bool Lane::isAlsoGood(const Plan& plan, Word value) const {
  return checksRanges && plan.verdicts.front().inRanges(value);
}

Lane::Runner Lane::chooseRunner() const {
  if (leadingClass == nullptr)
    return hasMoves() ? withRegisters<false, true>(*this) : withRegisters<false, false>(*this);
  return isBare() ? withRegisters<true, false>(*this) : withRegisters<true, true>(*this);
}

}  // namespace haft
