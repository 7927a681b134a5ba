// Decides which fast paths a plan can take. Its effects say whether a path knows all that it asks;
// the rest is about its shape.

#include "fast/layout.h"

#include <algorithm>
#include <cstddef>

#include "plan/frame.h"
#include "plan/types.h"

namespace haft {
namespace {

bool layMemory(const Plan& plan, size_t index, RegisterLayout& layout) {
  const Parameter& parameter = plan.parameters[index];
  RegisterLayout::MemoryMove move{{static_cast<uint8_t>(index), plan.function->registerOf(index)},
                                  parameter.value,
                                  RegisterLayout::kNowhere,
                                  parameter.counted,
                                  UINT64_MAX};
  for (size_t i = 0; i < plan.parameters.size(); i++) {
    const Parameter& length = plan.parameters[i];
    if (length.from != From::Length || length.of != index) continue;
    if (move.lengthDestination != RegisterLayout::kNowhere || parameter.type.to->size != 1)
      return false;
    move.lengthDestination = plan.function->registerOf(i);
    move.longest = UINT64_MAX >>
                   (64 - 8 * sizeOf(length.type.scalar) + (isSigned(length.type.scalar) ? 1 : 0));
  }
  (isString(parameter.type) ? layout.texts : layout.buffers).add(move);
  return true;
}

bool layParameter(const Plan& plan, size_t index, RegisterLayout& layout) {
  const Parameter& parameter = plan.parameters[index];
  const RegisterLayout::Move move{static_cast<uint8_t>(index), plan.function->registerOf(index)};
  const Type& type = parameter.type;
  if (parameter.indirect) {
    if (parameter.from != From::Constant || parameter.constant.word != 0) return false;
    const auto isIts = [&](const Output& output) { return output.source == index; };
    const auto output = std::find_if(plan.outputs.begin(), plan.outputs.end(), isIts);
    if (output == plan.outputs.end()) return false;
    const auto slot = static_cast<uint8_t>(output - plan.outputs.begin());
    layout.outs.add({{slot, move.destination}, output->type.scalar, output->type.mustBeSafe});
    return true;
  }
  if (parameter.from == From::Constant) {
    if (isFloat(type.scalar)) return parameter.constant.word == 0;
    layout.bases[move.destination] = parameter.constant.word;
    return true;
  }
  if (parameter.from != From::Argument) return parameter.from == From::Length;
  switch (type.kind) {
    case TypeKind::Number: {
      const size_t slot = offsetof(Frame, slots) + index * sizeof(Slot);
      if (type.size == 8 && !isFloat(type.scalar)) {
        layout.wideIntegers.add(move);
      } else {
        layout.offsets[move.destination] =
            static_cast<uint16_t>(isFloat(type.scalar) ? slot : slot + sizeof(double));
      }
      return true;
    }
    case TypeKind::Handle:
      if (plan.receiver == index)
        layout.receiver = layout.handles.size + (layout.leadingClass != nullptr ? 1 : 0);
      if (index == 0) {
        layout.leadingClass = type.handleClass;
      } else {
        layout.handles.add({move, type.handleClass});
      }
      return true;
    default:
      return type.kind == TypeKind::Pointer && layMemory(plan, index, layout);
  }
}

// The outputs must be the result, if it is shown, and then each `out` number.
bool layOutputs(const Plan& plan, RegisterLayout& layout) {
  const size_t result = plan.parameters.size();
  const Scalar scalar = plan.function->result().scalar;
  const bool showsResult = !plan.outputs.empty() && plan.outputs.front().source == result;
  if (plan.outputs.size() != layout.outs.size + (showsResult ? 1U : 0U)) return false;
  for (const Output& output : plan.outputs) {
    if (output.source == result && isString(output.type) && !output.type.length) {
      layout.yield = RegisterLayout::Yield::Text;
      layout.good = {1, UINT64_MAX - 1};
    } else if (output.type.kind != TypeKind::Number) {
      return false;
    } else if (output.source == result && output.type.mustBeSafe) {
      layout.good = {isSigned(scalar) ? 0 - kSafeLimit : 0,
                     isSigned(scalar) ? 2 * kSafeLimit : kSafeLimit};
    }
  }
  if (scalar == Scalar::I32 || scalar == Scalar::Void) layout.yield = RegisterLayout::Yield::Int;
  if (isFloat(scalar) && showsResult) layout.yield = RegisterLayout::Yield::Float;
  if (scalar != Scalar::Void) layout.result.mask = UINT64_MAX >> (64 - 8 * sizeOf(scalar));
  if (isSigned(scalar)) layout.result.sign = (layout.result.mask >> 1) + 1;

  if (plan.verdicts.empty()) return true;
  const Verdict& verdict = plan.verdicts.front();
  if (plan.verdicts.size() > 1 || verdict.source != result) return false;
  const bool mustBeSafe = showsResult && plan.outputs.front().type.mustBeSafe;
  if (verdict.test == wire::Test::MinusOne && !isFloat(scalar)) {
    layout.good = {0, mustBeSafe ? kSafeLimit : extend(~Word{0}, scalar) - 1};
    return true;
  }
  if (verdict.test != wire::Test::Ranges || mustBeSafe) return false;
  layout.checksRanges = true;
  layout.good = {verdict.ranges.front().least, verdict.ranges.front().distance};
  // Cases such as SQLite's 100 and 101 are ranges of one, side by side.
  for (const auto& [least, distance] : verdict.ranges) {
    if (least == layout.good.least + layout.good.distance + 1) layout.good.distance += distance + 1;
  }
  return true;
}

RegisterLayout::Moves movesOf(const RegisterLayout& layout) {
  // Only the runner for any moves looks up which handle is the receiver, and sees to `errno`.
  if (layout.readsErrno) return RegisterLayout::Moves::Any;
  if (layout.leadingClass != nullptr && layout.receiver != 0) return RegisterLayout::Moves::Any;
  if (!layout.hasMoves()) return RegisterLayout::Moves::None;
  return layout.texts.size == 1 && layout.countMoves() == 1 ? RegisterLayout::Moves::OneText
                                                            : RegisterLayout::Moves::Any;
}

}  // namespace

std::optional<RegisterLayout> layOutRegisters(const Plan& plan) {
  if (!plan.does.areAmong(kRegisterEffects) || !plan.function->isPlain()) return std::nullopt;
  RegisterLayout layout;
  std::fill(std::begin(layout.offsets), std::end(layout.offsets), offsetof(Frame, zero));
  for (size_t i = 0; i < plan.parameters.size(); i++) {
    if (!layParameter(plan, i, layout)) return std::nullopt;
    const bool isInteger = plan.function->registerOf(i) < registers::kIntegers;
    (isInteger ? layout.integerCount : layout.doubleCount)++;
  }
  if (!layOutputs(plan, layout)) return std::nullopt;
  layout.function = plan.function->address();
  layout.readsErrno = plan.does.has(Effect::ReadsErrno);
  layout.moves = movesOf(layout);
  return layout;
}

// The parameters must be a handle, narrow integers and doubles, in that order, or some of them.
// Where there are few, and no doubles, one may be a string or an `out` number.
bool canBeDirect(const LaidPlan& laid) {
  const auto& [layout, plan] = laid;
  const bool hasExtra = layout.countMoves() == 1 && layout.texts.size + layout.outs.size == 1 &&
                        layout.doubleCount == 0 &&
                        layout.integerCount <= RegisterLayout::kFewIntegers &&
                        (layout.leadingClass == nullptr || layout.receiver == 0);
  if (!plan.does.areAmong(kDirectEffects) || (layout.hasMoves() && !hasExtra)) return false;
  for (size_t i = 0; i < plan.parameters.size(); i++) {
    const Parameter& parameter = plan.parameters[i];
    if (parameter.indirect) continue;
    if (parameter.from != From::Argument ||
        isFloat(parameter.type.scalar) != (i >= layout.integerCount)) {
      return false;
    }
  }
  return true;
}

bool canBeRepeated(const LaidPlan& laid) {
  const auto& [layout, plan] = laid;
  return plan.does.areAmong(kRepeatedEffects) && layout.leadingClass != nullptr &&
         !layout.hasMoves() && layout.integerCount <= RegisterLayout::kFewIntegers &&
         layout.doubleCount == 0 && layout.yield <= RegisterLayout::Yield::Integer;
}

}  // namespace haft
