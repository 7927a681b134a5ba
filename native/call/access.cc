// The plans that read or assign a field or a variable, in place of calling a function.

#include <cstring>

#include "call/call.h"
#include "marshal/buffer_field.h"

namespace haft {

void Call::checkAssignment() {
  const Word record = positions_.words[0];
  for (const size_t offset : plan_.access->governs) {
    const bool changes = loadField(record, plan_.access->field) != positions_.words[1];
    if (changes && load(pointerOf(record + offset), Scalar::U64) != 0)
      return fail(FailureKind::Governs, 1);
  }
  fail(checkLengthFields(plan_.access->lengthFields, positions_.counts[1]));
}

Word Call::access() {
  const auto& [action, field, size, lengthFields, governs] = *plan_.access;
  const Word record = positions_.words[0];
  if (action == Action::Load) return loadField(record, field);
  if (action == Action::Address) return record + field.offset;
  if (action == Action::Answer) return 0;
  if (field.scalar == Scalar::Void) {
    std::memcpy(pointerOf(record + field.offset), pointerOf(positions_.words[1]), size);
  } else {
    storeField(record, field, positions_.words[1]);
  }
  for (const Field& length : lengthFields) storeField(record, length, positions_.counts[1]);
  return 0;
}

}  // namespace haft
