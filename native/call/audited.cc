// What a call hands to the audit (audit/audited_call.h) once it is prepared.

#include "call/call.h"

namespace haft {

// A copy would not do for memory that others use while C does: JavaScript, or C by another
// parameter.
bool Call::mustStay(size_t index) const {
  if ((inPlace_ >> index & 1) != 0) return true;
  const auto isBuffer = [&](size_t i) {
    const Parameter& parameter = plan_.parameters[i];
    return parameter.from == From::Argument && parameter.type.kind == wire::TypeKind::Pointer &&
           positions_.words[i] != 0;
  };
  const auto& [data, size] = originals_[index];
  for (size_t i = 0; i < count(); i++) {
    if (i == index || !isBuffer(i)) continue;
    const bool overlaps = wordOf(data) < wordOf(originals_[i].data) + originals_[i].size &&
                          wordOf(originals_[i].data) < wordOf(data) + size;
    if (overlaps && (plan_.parameters[i].type.writable || plan_.parameters[index].type.writable))
      return true;
  }
  return false;
}

void Call::guardMemory() {
  for (size_t i = 0; i < count(); i++) {
    const Parameter& parameter = plan_.parameters[i];
    const bool isGiven =
        parameter.from == From::Argument && parameter.type.kind == wire::TypeKind::Pointer;
    const bool isRetained = parameter.keep != Keep::No || parameter.becomesHandle;
    if (!isGiven && parameter.from != From::Allocation) continue;
    if (positions_.words[i] == 0 || (!plan_.function && !isRetained) || (isGiven && mustStay(i)))
      continue;
    const size_t size = isGiven ? originals_[i].size : positions_.counts[i] * parameter.type.size;
    const std::shared_ptr<uint8_t> block = audit_->guardMemory(
        i, pointerOf(positions_.words[i]), size, plan_.givesCopies ? &extras().ownBlocks : nullptr);
    if (!block) continue;
    positions_.words[i] = wordOf(block.get());
    if (!isRetained) continue;
    for (const auto& [index, retained] : extras().retained) {
      if (index == i && retained->memory) retained->memory = block;
    }
  }
}

}  // namespace haft
