// The shortest way to C: for a function of a handle, a few numbers, and perhaps a short string or
// an `out` number, called from outside any callback. Each shape of signature has a function of its
// own, which loads the registers straight from the frame.
//
// Its `Entry` also has `context(call)` and `frame(call)`, since those are cheaper to look up again
// than to keep in a register, and `declineDirect(call)`.
#pragma once

#include "call/admission.h"
#include "fast/outcome.h"
#include "marshal/text.h"

namespace haft {

enum class Extra : uint8_t { None, Text, Out };

// All that such a call reads, side by side.
struct DirectCall {
  DirectCall(CallContext& context, const LaidPlan& laid)
      : running(RunningCall::Standing{}, context, &handle, laid.plan.receiver ? &handle : nullptr),
        frame(*context.frame),
        good(laid.layout.good),
        function(laid.layout.function),
        handleClass(laid.layout.leadingClass),
        firstDouble(context.frame->slots + laid.layout.integerCount),
        extraAt(laid.layout.outs.size > 0 ? laid.layout.outs.items[0].destination
                                          : laid.layout.texts.items[0].slot),
        laid(laid) {}

  // Only the outermost call is direct, so one of these, filled in ahead, serves them all.
  RunningCall running;
  Frame& frame;
  const RegisterLayout::Good good;
  void* const function;
  const HandleClass* const handleClass;
  Handle* handle = nullptr;
  const Slot* const firstDouble;
  const size_t extraAt;  // The position of the string or the `out` number, if there is one.
  const LaidPlan& laid;
};

template <typename Entry, Yield yield>
[[gnu::noinline]] typename Entry::Outcome reconsiderDirect(DirectCall& call, Word result,
                                                           Word out) {
  return reconsider<Entry, yield>(Entry::context(call), call.laid,
                                  {call.running, &call.handle, &out, result});
}

template <bool leads, Extra extra, size_t integers, size_t doubles, Yield yield, bool judged>
struct DirectShape {
  static constexpr bool kTakesText = extra == Extra::Text;
  static constexpr Yield kYield = yield;

  template <typename Entry>
  [[gnu::always_inline]] static typename Entry::Outcome run(DirectCall& call, Entry entry) {
    CallContext& context = Entry::context(call);
    const Slot* slots = Entry::frame(call).slots;
    if (rarely(RunningCall::isInside(context))) return entry.declineDirect(call);

    char text[kTakesText ? text::roomFor(text::kShort) : 1];
    if constexpr (kTakesText) {
      const auto& [size, where, units] = slots[call.extraAt].memory;
      if (rarely(where == Where::Null || units > text::kShort)) return entry.declineDirect(call);
      typename Entry::Value string{};
      entry.fetch(context, 1, &string);
      if (rarely(entry.readText(context, string, 0, units, false, text) == text::kHasNul))
        return entry.declineDirect(call);
    }
    Word address = 0;
    if constexpr (leads) {
      Handle& handle = context.handles.table[slots[0].handle.index];
      if (rarely(!isReady(context, handle, slots[0], *call.handleClass)))
        return entry.declineDirect(call);
      call.handle = &handle;
      address = handle.address;
    }
    Word out = 0;
    // A register that the function has no parameter for gets whatever lies in the frame.
    const auto integer = [&](size_t i) {
      if (leads && i == 0) return address;
      if (extra == Extra::None || i != call.extraAt) return readNarrowInteger(slots[i]);
      return kTakesText ? wordOf(text) : wordOf(&out);
    };
    const auto real = [&](size_t i) { return call.firstDouble[i].number.value; };

    call.running.enterOutermost(context);
    const auto raw =
        registers::call<RawResult<yield>, integers, doubles>(call.function, integer, real);
    const Word result = resultOf<yield>(call.laid.layout, raw);

    CallContext& again = Entry::context(call);
    Frame& frame = Entry::frame(call);
    typename Entry::Outcome outcome{};
    if (rarely(call.running.wasCalledBack()) || (judged && rarely(!call.good.has(result))) ||
        rarely(!giveResult<Entry, yield>(again, frame, result, outcome)) ||
        (extra == Extra::Out && rarely(!giveOut(frame, call.laid.layout.outs.items[0], out)))) {
      return reconsiderDirect<Entry, yield>(call, result, out);
    }
    frame.failed = 0;
    RunningCall::leaveOutermost(again);
    return outcome;
  }
};

// Calls `choose` with the DirectShape of a layout.
template <typename Choose>
auto withDirectShape(const RegisterLayout& layout, Choose choose) {
  const auto withArguments = [&](auto extra, auto integers, auto doubles) {
    return withFlag(layout.leadingClass != nullptr, [&](auto leads) {
      return withYield(layout, [&](auto yield) {
        return withFlag(layout.checksRanges, [&](auto checksRanges) {
          constexpr Yield kYield = decltype(yield)::value;
          constexpr bool kJudged =
              kYield == Yield::Int ? decltype(checksRanges)::value : kYield != Yield::Float;
          return choose(
              DirectShape<decltype(leads)::value, decltype(extra)::value, decltype(integers)::value,
                          decltype(doubles)::value, kYield, kJudged>());
        });
      });
    });
  };
  constexpr RegisterLayout::Count<RegisterLayout::kFewIntegers> few;
  constexpr RegisterLayout::Count<0> none;
  if (layout.texts.size > 0)
    return withArguments(std::integral_constant<Extra, Extra::Text>(), few, none);
  if (layout.outs.size > 0)
    return withArguments(std::integral_constant<Extra, Extra::Out>(), few, none);
  return layout.withRegisters([&](auto integers, auto doubles) {
    return withArguments(std::integral_constant<Extra, Extra::None>(), integers, doubles);
  });
}

}  // namespace haft
