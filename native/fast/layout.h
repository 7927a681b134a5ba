// The fast paths: calls whose arguments all travel in registers, and which change no lifetime.
//
// Each makes every check that the general call (call/call.h) makes, but decides nothing else: on
// anything unusual it hands the call over, before C runs or after. None knows how JavaScript
// reached it. They are templates over an `Entry`, which has:
//
//   kMayRunJavaScript                  false for a gate (entry/gate.h)
//   Outcome                            what the entry returns; a value-initialised one means done
//   decline(context, plan)             nothing has happened: take a more general way
//   finish(context, plan, returned)    C has run, and the general call must take over
//   Value, fetch, readText, bytesOf    for a plan that takes strings or buffers
//   giveText                           for a plan that gives a string
//
// A layout says where in the frame each register's value lies.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <type_traits>

#include "ffi/registers.h"
#include "plan/plan.h"

namespace haft {

struct RegisterLayout {
  // What the result is. `Int` is a signed 32-bit integer, or nothing: the least work.
  enum class Yield : uint8_t { Int, Integer, Float, Text };
  // Which arguments need more than a load, apart from a leading handle.
  enum class Moves : uint8_t { None, OneText, Any };

  static constexpr size_t kMost = 8;
  // Most functions need no more integer registers than this.
  static constexpr size_t kFewIntegers = registers::kSupported ? 3 : 0;
  // In place of a register, for a length that C is not told.
  static constexpr uint8_t kNowhere = registers::kIntegers;

  // From a slot of the frame to an integer register.
  struct Move {
    uint8_t slot;
    uint8_t destination;
  };

  struct HandleMove : Move {
    const HandleClass* handleClass;
  };

  struct MemoryMove : Move {
    uint8_t argument;
    uint8_t lengthDestination;
    bool counted;
    uint64_t longest;
  };

  // `slot` is the output's.
  struct OutMove : Move {
    Scalar scalar;
    bool mustBeSafe;
  };

  template <size_t N>
  using Count = std::integral_constant<size_t, N>;

  template <typename T>
  struct List {
    uint8_t size = 0;
    T items[kMost] = {};

    void add(const T& item) { items[size++] = item; }
    const T* begin() const { return items; }
    const T* end() const { return items + size; }
  };

  void* function = nullptr;
  // Set if the first parameter is a handle, as most methods' is. It has no move.
  const HandleClass* leadingClass = nullptr;

  // The results that need no second look. A failed status is not among them, nor a NULL string, nor
  // an integer too large for a number.
  struct Good {
    Word least = 0;
    Word distance = ~Word{0};
    bool has(Word result) const { return result - least <= distance; }
  } good;

  // A register is its base plus the number at its offset in the frame. So a constant and an
  // argument load alike, without a branch: one has the offset of a zero, the other a base of zero.
  // What needs more work than that is put into the base just before the call.
  uint16_t offsets[registers::kCount] = {};
  mutable Word bases[registers::kIntegers + 1] = {};

  // Sets the bits above a narrow result, without a branch.
  struct {
    Word mask = ~Word{0};
    Word sign = 0;
    Word extend(Word raw) const { return ((raw & mask) ^ sign) - sign; }
  } result;

  uint8_t receiver = kMost;  // Among the handles, in order; kMost if there is none.
  uint8_t integerCount = 0;
  uint8_t doubleCount = 0;
  Yield yield = Yield::Integer;
  Moves moves = Moves::Any;
  bool checksRanges = false;
  bool readsErrno = false;

  List<MemoryMove> texts;
  List<MemoryMove> buffers;  // And structs.
  List<OutMove> outs;
  List<Move> wideIntegers;
  List<HandleMove> handles;

  size_t countMoves() const {
    return texts.size + buffers.size + outs.size + wideIntegers.size + handles.size;
  }
  bool hasMoves() const { return countMoves() > 0; }

  // Calls `choose` with how many registers of each row to load, as constants.
  template <typename Choose>
  auto withRegisters(Choose choose) const {
    constexpr Count<kFewIntegers> few;
    constexpr Count<registers::kIntegers> all;
    if (doubleCount == 0)
      return integerCount <= few ? choose(few, Count<0>()) : choose(all, Count<0>());
    if (integerCount <= few && doubleCount <= 2) return choose(few, Count<2>());
    return choose(all, Count<registers::kFloats>());
  }
};

// The layout comes first, since every fast call reads it.
struct LaidPlan {
  RegisterLayout layout;
  Plan plan;
};

// The effects that each path supports. Any other sends a plan to the general call.
constexpr Effects kRepeatedEffects{Effect::TakesHandles, Effect::Judges, Effect::IsReentrant,
                                   Effect::IsThreadsafe};
constexpr Effects kDirectEffects =
    kRepeatedEffects.with({Effect::TakesText, Effect::GivesText, Effect::PassesAddresses});
constexpr Effects kRegisterEffects = kDirectEffects.with(
    {Effect::TakesBuffers, Effect::TakesRecords, Effect::TellsLengths, Effect::ReadsErrno});

// Nothing if the plan cannot be a register call (register_call.h).
std::optional<RegisterLayout> layOutRegisters(const Plan& plan);
// For a plan that can: whether it can be a direct one (direct_call.h), or a repeated one
// (repeated_call.h).
bool canBeDirect(const LaidPlan& laid);
bool canBeRepeated(const LaidPlan& laid);

}  // namespace haft
