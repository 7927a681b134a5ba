// Decides whether a plan can take the fast path, and works out its lane.

#include <algorithm>
#include <cstddef>

#include "call/call.h"
#include "call/lane.h"

namespace haft {
namespace {

using Role = Parameter::Role;

bool layMemory(const Plan& plan, size_t index, Lane& lane) {
  const Parameter& parameter = plan.parameters[index];
  const Content& content = parameter.content;
  const bool isStruct = content.kind == Content::Kind::Struct && content.strings.empty();
  if (!isStruct && content.kind != Content::Kind::Text && content.kind != Content::Kind::Bytes)
    return false;
  Lane::MemoryMove move{{static_cast<uint8_t>(index), plan.function.registerOf(index)},
                        parameter.argument,
                        Lane::kNowhere,
                        parameter.counted,
                        UINT64_MAX};
  for (size_t i = 0; i < plan.parameters.size(); i++) {
    const Parameter& length = plan.parameters[i];
    if (length.role != Role::Length || length.of != index) continue;
    if (move.lengthDestination != Lane::kNowhere || content.elementSize != 1) return false;
    move.lengthDestination = plan.function.registerOf(i);
    move.longest =
        UINT64_MAX >> (64 - 8 * sizeOf(length.scalar) + (isSigned(length.scalar) ? 1 : 0));
  }
  (content.kind == Content::Kind::Text ? lane.texts : lane.buffers).add(move);
  return true;
}

bool layParameter(const Plan& plan, size_t index, Lane& lane) {
  const Parameter& parameter = plan.parameters[index];
  const Lane::Move move{static_cast<uint8_t>(index), plan.function.registerOf(index)};
  if (parameter.extent) return false;
  if (parameter.indirect) {
    if (parameter.role != Role::Constant || parameter.constant != 0) return false;
    const auto isIts = [&](const Output& output) { return output.source == index; };
    const auto output = std::find_if(plan.outputs.begin(), plan.outputs.end(), isIts);
    if (output == plan.outputs.end()) return false;
    const auto slot = static_cast<uint8_t>(output - plan.outputs.begin());
    lane.outs.add({{slot, move.destination}, output->scalar, output->mustBeSafe});
    return true;
  }
  switch (parameter.role) {
    case Role::Number: {
      const size_t slot = offsetof(Frame, slots) + index * sizeof(Slot);
      if (sizeOf(parameter.scalar) == 8 && !isFloat(parameter.scalar)) {
        lane.wideIntegers.add(move);
      } else {
        lane.offsets[move.destination] =
            static_cast<uint16_t>(isFloat(parameter.scalar) ? slot : slot + sizeof(double));
      }
      return true;
    }
    case Role::Constant:
      if (isFloat(parameter.scalar)) return parameter.constant == 0;
      lane.bases[move.destination] = parameter.constant;
      return true;
    case Role::Handle:
      if (plan.receiver == index)
        lane.receiver = lane.handles.size + (lane.leadingClass != nullptr ? 1 : 0);
      if (index == 0) {
        lane.leadingClass = parameter.handleClass;
      } else {
        lane.handles.add({move, parameter.handleClass});
      }
      return true;
    case Role::Memory:
      return layMemory(plan, index, lane);
    default:
      return parameter.role == Role::Length;
  }
}

// The outputs must be the result, if it is shown, and then each `out` number.
bool layOutputs(const Plan& plan, Lane& lane) {
  const size_t result = plan.parameters.size();
  const Scalar scalar = plan.function.result().scalar;
  const bool showsResult = !plan.outputs.empty() && plan.outputs.front().source == result;
  if (plan.outputs.size() != lane.outs.size + (showsResult ? 1U : 0U)) return false;
  for (const Output& output : plan.outputs) {
    const bool isText =
        output.shape == Output::Shape::Memory && output.content.kind == Content::Kind::Text;
    if (output.source == result && isText && !output.length && !output.free) {
      lane.yield = Lane::Yield::Text;
      lane.good = {1, UINT64_MAX - 1};
    } else if (output.shape != Output::Shape::Number) {
      return false;
    } else if (output.source == result && output.mustBeSafe) {
      lane.good = {isSigned(scalar) ? 0 - kSafeLimit : 0,
                   isSigned(scalar) ? 2 * kSafeLimit : kSafeLimit};
    }
  }
  if (scalar == Scalar::I32 || scalar == Scalar::Void) lane.yield = Lane::Yield::Int;
  if (isFloat(scalar) && showsResult) lane.yield = Lane::Yield::Float;
  if (scalar != Scalar::Void) lane.result.mask = UINT64_MAX >> (64 - 8 * sizeOf(scalar));
  if (isSigned(scalar)) lane.result.sign = (lane.result.mask >> 1) + 1;

  if (plan.verdicts.empty()) return true;
  const Verdict& verdict = plan.verdicts.front();
  if (plan.verdicts.size() > 1 || verdict.source != result ||
      verdict.test != Verdict::Test::Ranges || (showsResult && plan.outputs.front().mustBeSafe)) {
    return false;
  }
  lane.checksRanges = true;
  lane.good = {verdict.ranges.front().first, verdict.ranges.front().second};
  // Cases such as SQLite's 100 and 101 are ranges of one, side by side.
  for (const auto& [least, distance] : verdict.ranges) {
    if (least == lane.good.least + lane.good.distance + 1) lane.good.distance += distance + 1;
  }
  return true;
}

Lane::Moves movesOf(const Lane& lane) {
  // Only the runner for any moves looks up which handle is the receiver.
  if (lane.leadingClass != nullptr && lane.receiver != 0) return Lane::Moves::Any;
  if (!lane.hasMoves()) return Lane::Moves::None;
  const size_t others =
      lane.buffers.size + lane.outs.size + lane.wideIntegers.size + lane.handles.size;
  return lane.texts.size == 1 && others == 0 ? Lane::Moves::OneText : Lane::Moves::Any;
}

}  // namespace

void layLane(Plan& plan) {
  plan.lane.run = invoke;
  if (plan.action != Plan::Action::Call || !plan.function.isPlain() || plan.async || plan.lends ||
      plan.endsHandles || plan.makesHandles || plan.hasChecks || plan.readsErrno || plan.message) {
    return;
  }
  Lane lane;
  std::fill(std::begin(lane.offsets), std::end(lane.offsets), offsetof(Frame, zero));
  for (size_t i = 0; i < plan.parameters.size(); i++) {
    if (!layParameter(plan, i, lane)) return;
    (plan.function.registerOf(i) < registers::kIntegers ? lane.integerCount : lane.doubleCount)++;
  }
  if (!layOutputs(plan, lane)) return;
  lane.function = plan.function.address();
  lane.moves = movesOf(lane);
  lane.run = lane.chooseRunner();
  plan.lane = lane;
}

}  // namespace haft
