#include "plan/measure.h"

#include <cstdlib>

namespace haft {
namespace {

using FormulaKind = wire::FormulaKind;
using Amount = std::optional<int64_t>;

Amount amountOf(std::optional<Word> word) {
  return word && *word <= INT64_MAX ? Amount(static_cast<int64_t>(*word)) : std::nullopt;
}

// None is ever INT64_MIN, so each can be negated.
Amount combine(FormulaKind kind, Amount left, Amount right) {
  if (!left || !right) return std::nullopt;
  const int64_t a = *left;
  const int64_t b = kind == FormulaKind::Difference ? -*right : *right;
  if (kind == FormulaKind::Quotient) return a >= 0 && b > 0 ? Amount(a / b) : std::nullopt;
  if (kind == FormulaKind::Product)
    return std::abs(a) <= 1 || std::abs(b) <= INT64_MAX / std::abs(a) ? Amount(a * b)
                                                                      : std::nullopt;
  return (b > 0 ? a <= INT64_MAX - b : a >= -INT64_MAX - b) ? Amount(a + b) : std::nullopt;
}

Amount amountOf(const wire::Formula& formula, const Operands& operands) {
  const size_t further = formula.stride * operands.index;
  switch (formula.kind) {
    case FormulaKind::Constant:
      return static_cast<int64_t>(formula.value);
    case FormulaKind::Parameter:
      return amountOf(operands.parameters[formula.position]);
    case FormulaKind::Length:
      return amountOf(operands.subject);
    case FormulaKind::Stored: {
      const Word record =
          operands.record != 0 ? operands.record : operands.parameters[formula.position];
      return amountOf(loadField(record + further, formula.field));
    }
    case FormulaKind::Element: {
      const Word array = operands.parameters[formula.position];
      const size_t index = (formula.field.offset + further) / sizeOf(formula.field.scalar);
      if (array == 0 || index >= operands.counts[formula.position]) return std::nullopt;
      return amountOf(loadField(array + further, formula.field));
    }
    default:
      return combine(formula.kind, amountOf(*formula.left, operands),
                     amountOf(*formula.right, operands));
  }
}

std::optional<size_t> countOf(Amount amount) {
  return amount && *amount >= 0 ? std::optional(static_cast<size_t>(*amount)) : std::nullopt;
}

}  // namespace

Word loadField(Word record, const Field& field) {
  const uint8_t* place = pointerOf(record + field.offset);
  if (field.width == 0) return load(place, field.scalar);
  Word word = 0;
  for (size_t i = 0, bit = field.shift; i < field.width; i++, bit++)
    word |= Word{(place[bit / 8] >> (bit % 8)) & 1U} << i;
  const Word sign = isSigned(field.scalar) ? Word{1} << (field.width - 1) : 0;
  return (word ^ sign) - sign;
}

void storeField(Word record, const Field& field, Word word) {
  uint8_t* place = pointerOf(record + field.offset);
  if (field.width == 0) return store(place, word, field.scalar);
  for (size_t i = 0, bit = field.shift; i < field.width; i++, bit++) {
    const unsigned others = place[bit / 8] & ~(1U << (bit % 8));
    place[bit / 8] = static_cast<uint8_t>(others | ((word >> i) & 1U) << (bit % 8));
  }
}

bool fits(uint64_t count, const Field& field) {
  const size_t bits = field.width - (isSigned(field.scalar) ? 1 : 0);
  return fits(count, field.scalar) && (field.width == 0 || bits >= 64 || count >> bits == 0);
}

std::optional<size_t> evaluate(const wire::Formula& formula, const Operands& operands) {
  return countOf(amountOf(formula, operands));
}

std::optional<size_t> measure(const Extent& extent, const Operands& operands) {
  Amount product = amountOf(extent.constant);
  if (extent.formula)
    product = combine(FormulaKind::Product, product, amountOf(*extent.formula, operands));
  for (const Helper& helper : extent.helpers) {
    if (!countOf(product)) break;
    const auto factor =
        callHelper(helper, operands.subject, *operands.handles, operands.parameters);
    product = combine(FormulaKind::Product, product, amountOf(factor));
  }
  return countOf(product);
}

}  // namespace haft
