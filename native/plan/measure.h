// Sizes and lengths: what they are made of, and their arithmetic. Safe on any thread.
#pragma once

#include <optional>

#include "plan/helper.h"
#include "plan/plan.h"

namespace haft {

// `record` is the address of the struct. A bit-field is read byte by byte, so nothing beyond it is.
Word loadField(Word record, const Field& field);
void storeField(Word record, const Field& field, Word word);
// Whether a count can be told to C there.
bool fits(uint64_t count, const Field& field);

// What the operands of a formula are.
struct Operands {
  const Word* parameters = nullptr;
  const size_t* counts = nullptr;  // Of the elements of each parameter.
  const HandleSource* handles = nullptr;
  // The struct that holds the measured value. If 0, it is a handle among the parameters.
  Word record = 0;
  size_t index = 0;  // Of the measured value, in an array.
  Word subject = 0;  // The measured pointer, for a helper; or the count that a tie is about.
};

// Each gives nothing if an operand or the result is negative, or anything overflows.
std::optional<size_t> evaluate(const wire::Formula& formula, const Operands& operands);
std::optional<size_t> measure(const Extent& extent, const Operands& operands);

}  // namespace haft
