// The lengths that C is told, the memory that is allocated for it, and the least sizes of buffers.

#include "call/call.h"
#include "plan/types.h"

namespace haft {

// An allocation may be as long as a buffer, a length may be an allocation's, and a least size may
// be either: hence the order.
void Call::applySizes() {
  const auto& parameters = plan_.parameters;
  const auto forEach = [&](From from, auto apply) {
    for (size_t i = 0; i < count() && !failure_; i++) {
      if (parameters[i].from == from) apply(i);
    }
  };
  const auto tellLengthsOf = [&](From measured) {
    forEach(From::Length, [&](size_t i) {
      if (parameters[parameters[i].of].from == measured) tellLength(i);
    });
  };
  if (does(Effect::MeasuresHandles)) measureBlocks();
  tellLengthsOf(From::Argument);
  if (!does(Effect::Measures)) return;
  forEach(From::Allocation, [&](size_t i) { allocate(i); });
  tellLengthsOf(From::Allocation);
  forEach(From::Argument, [&](size_t i) { checkLeastSize(i); });
}

void Call::tellLength(size_t index) {
  const Parameter& parameter = plan_.parameters[index];
  size_t length = positions_.counts[parameter.of];
  if (parameter.extent) {
    const std::optional<size_t> divisor = measure(*parameter.extent, positions_.words);
    if (divisor.value_or(0) == 0) return fail(FailureKind::BadDivisor, index);
    length /= *divisor;
  }
  positions_.words[index] = length;
  if (fits(length, parameter.type.scalar)) return;
  fail(FailureKind::TooLong, index);
  failure_->given = length;
}

void Call::allocate(size_t index) {
  const Parameter& parameter = plan_.parameters[index];
  const size_t each = parameter.type.size;
  const std::optional<size_t> elements =
      parameter.extent ? measure(*parameter.extent, positions_.words) : 1;
  if (!elements || *elements > kLargestBuffer / each) return fail(FailureKind::BadSize, index);
  uint8_t* data = parameter.becomesHandle || parameter.keep != Keep::No
                      ? allocateRetained(index, *elements * each, true)
                      : scratch_.allocate(*elements * each, true);
  if (data == nullptr) return fail(FailureKind::TooLarge, index);
  positions_.words[index] = wordOf(data);
  positions_.counts[index] = *elements;
}

void Call::checkLeastSize(size_t index) {
  const Parameter& parameter = plan_.parameters[index];
  if (!parameter.type.length || positions_.words[index] == 0) return;
  const std::optional<size_t> least = measure(*parameter.type.length, positions_.words);
  if (least && *least <= positions_.counts[index]) return;
  fail(least ? FailureKind::TooShort : FailureKind::BadSize, index);
  failure_->needed = least;
  failure_->given = positions_.counts[index];
}

}  // namespace haft
