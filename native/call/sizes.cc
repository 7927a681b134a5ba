// The lengths that C is told, the memory that is allocated for it, and the least sizes of buffers.

#include <algorithm>

#include "call/call.h"
#include "plan/types.h"

namespace haft {

// An allocation may be as long as a buffer, a length may be an allocation's, and another
// allocation or a least size may be either: hence the order.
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
  const auto allocateIf = [&](bool isTold) {
    forEach(From::Allocation, [&](size_t i) {
      const auto tellsIt = [&](const Parameter& each) {
        return each.from == From::Length && each.of == i;
      };
      if (std::any_of(parameters.begin(), parameters.end(), tellsIt) == isTold) allocate(i);
    });
  };
  allocateIf(true);
  tellLengthsOf(From::Allocation);
  allocateIf(false);
  checkLeastSizes();
}

// What C is told for a length, or nothing after a failure.
std::optional<size_t> Call::toldFor(size_t index, size_t length) {
  const Parameter& parameter = plan_.parameters[index];
  Operands given = operands();
  given.subject = length;
  const std::optional<size_t> told =
      parameter.formula ? evaluate(*parameter.formula, given) : length;
  if (told && fits(*told, parameter.type.scalar)) return told;
  const bool divides = !told && parameter.formula->kind == wire::FormulaKind::Quotient;
  fail(told      ? FailureKind::TooLong
       : divides ? FailureKind::BadDivisor
                 : FailureKind::BadSize,
       index);
  failure_->given = told;
  return std::nullopt;
}

void Call::tellLength(size_t index) {
  const Parameter& parameter = plan_.parameters[index];
  const size_t length = positions_.counts[parameter.of];
  if (!parameter.ofEach) {
    positions_.words[index] = toldFor(index, length).value_or(0);
    return;
  }
  const size_t each = parameter.type.size;
  uint8_t* lengths = scratch_.allocate(length * each, true);
  if (lengths == nullptr) return fail(FailureKind::TooLarge, index);
  positions_.words[index] = wordOf(lengths);
  for (const auto& [of, number, link] : extras().measured) {
    if (of == parameter.of && !failure_)
      store(lengths + link.index * each, toldFor(index, link.count).value_or(0),
            parameter.type.scalar);
  }
}

void Call::allocate(size_t index) {
  const Parameter& parameter = plan_.parameters[index];
  const size_t each = parameter.type.size;
  const std::optional<size_t> elements =
      parameter.extent ? measure(*parameter.extent, operands()) : 1;
  if (!elements || *elements > kLargestBuffer / each) return fail(FailureKind::BadSize, index);
  uint8_t* data = allocateFor(index, *elements * each, true,
                              parameter.becomesHandle || parameter.keep != Keep::No);
  if (data == nullptr) return fail(FailureKind::TooLarge, index);
  positions_.words[index] = wordOf(data);
  positions_.counts[index] = *elements;
  for (const auto& [field, constant] : parameter.presets) {
    for (size_t i = 0; i < *elements; i++)
      storeField(wordOf(data + i * each), field, constant.word);
  }
}

void Call::requireLength(size_t index, const Type& type, size_t count, const Operands& given) {
  if (!type.length || !type.length->helpers.empty() || failure_) return;
  const std::optional<size_t> least = measure(*type.length, given);
  if (least && *least <= count) return;
  fail(least ? FailureKind::TooShort : FailureKind::BadSize, index);
  failure_->needed = least;
  failure_->given = count;
}

void Call::checkLeastSizes() {
  for (size_t i = 0; i < count(); i++) {
    const Parameter& parameter = plan_.parameters[i];
    if (parameter.from == From::Argument && parameter.type.length && positions_.words[i] != 0)
      requireLength(i, parameter.type, positions_.counts[i], operands());
  }
  if (!extras_ || failure_) return;
  for (const auto& [index, number, link] : extras_->measured) {
    Operands given = operands();
    given.record = link.holder == wire::kNoLink ? 0 : positions_.words[index] + link.holder;
    given.index = link.index;
    requireLength(index, plan_.parameters[index].linked->parts[link.part], link.count, given);
    if (!failure_) continue;
    failure_->element = number;
    return;
  }
}

}  // namespace haft
