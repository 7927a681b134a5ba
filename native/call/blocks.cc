// The handles of a class with `memory`, which know their sizes.

#include "call/call.h"

namespace haft {

// Makes the sizes of the call's handles available to `= length(...)`.
void Call::measureBlocks() {
  for (const Parameter& length : plan_.parameters) {
    if (length.from != From::Length) continue;
    const Parameter& measured = plan_.parameters[length.of];
    if (measured.from != From::Argument || measured.type.kind != wire::TypeKind::Handle) continue;
    const Handle* block = handles_[length.of];
    if (block != nullptr && !block->blockSize()) return fail(FailureKind::SizeUnknown, length.of);
    positions_.counts[length.of] = block != nullptr ? *block->blockSize() : 0;
  }
}

// A size never changes, since views and calls that are waiting rely on it.
void Call::noteBlockSizes() {
  for (const auto& [source, extent] : plan_.blockSizes) {
    Handle* block = results_.adopted(source);
    if (block == nullptr || block->blockSize()) continue;
    const size_t size = measure(extent, operands()).value_or(0);
    block->more().blockSize = size;
    if (block->ownership != lifetime::Ownership::Owned) continue;
    block->extras->size += static_cast<int64_t>(size);
    context_.adjustMemory(static_cast<int64_t>(size));
  }
}

}  // namespace haft
