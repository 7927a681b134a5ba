// Whether C may work on a buffer where it lies. Node-API cannot pin one, so any JavaScript that
// runs before C has finished could take the memory away.

#include <algorithm>

#include "call/call.h"

namespace haft {

bool Call::mayBeDisturbed() const {
  if (plan_.does.hasAny({Effect::IsAsync, Effect::Aligns}) ||
      (does(Effect::TakesCallbacks) && isGivenCallback()) ||
      (does(Effect::EndsHandles) && endsDescendants())) {
    return true;
  }
  return mayRunJavaScript(context_, plan_, handles_, taken_) ||
         (home() != nullptr && home()->hasAsyncCalls());
}

bool Call::isGivenCallback() const {
  for (size_t i = 0; i < count(); i++) {
    const Parameter& parameter = plan_.parameters[i];
    const bool mayHaveOne = parameter.type.kind == TypeKind::Function || parameter.linked;
    if (parameter.from == From::Argument && mayHaveOne &&
        context_.frame->slots[i].memory.where != Where::Null)
      return true;
  }
  return false;
}

// Ending one runs its destructor, or empties a view, which may be the buffer itself.
bool Call::endsDescendants() const {
  using Reach = lifetime::Graph::Reach;
  if (does(Effect::TakesHandleArrays)) return true;
  for (size_t i = 0; i < taken_; i++) {
    const Parameter& parameter = plan_.parameters[i];
    const bool consumes = parameter.consume != Consume::No;
    if (handles_[i] == nullptr || !(consumes || parameter.invalidates)) continue;
    if (context_.handles.graph.hasAnyToClear(*handles_[i], consumes ? Reach::All : Reach::Borrowed))
      return true;
  }
  return false;
}

bool Call::holdInPlace(size_t index, uint8_t*& data, size_t size) {
  const Parameter& parameter = plan_.parameters[index];
  if (parameter.linked || size == 0 || context_.frame->slots[index].memory.where != Where::Argument)
    return false;
  const Backing backing = values->backing(parameter.value);
  // In JavaScriptCore, asking for the buffer moves a small array's bytes.
  data = values->bytes(parameter.value);
  // A copy is aligned as C may need it to be.
  if (wordOf(data) % std::max<size_t>(parameter.alignment, 1) != 0) return false;
  if (!backing.isShared) {
    Handle* block =
        context_.handles.blockViewedAt(wordOf(data) - backing.offset, backing.offset + size);
    if (block == nullptr || does(Effect::EndsHandles)) return false;
    // Now it can be neither freed nor consumed.
    lifetime::Graph::use(*block);
    extras().heldBlocks.push_back(block);
  }
  inPlace_ |= uint64_t{1} << index;
  return true;
}

}  // namespace haft
