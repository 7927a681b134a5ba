// A `kept` buffer with `= message`: C writes the text of its keeper's later failures there.

#include <cstring>

#include "call/call.h"

namespace haft {

Retained* Call::keptMessageOf(const Handle& handle) const {
  const uint64_t id = handle.extras ? handle.extras->messageId : 0;
  return id != 0 ? context_.retainer.find(id) : nullptr;
}

// So that a failure of which C says nothing does not get the text of an earlier one.
void Call::clearKeptMessages() {
  forEachHandle([&](size_t, Handle& handle) {
    if (Retained* buffer = keptMessageOf(handle)) *buffer->memory = 0;
  });
}

void Call::readKeptMessage() {
  const FailureKind kind = failure_->kind;
  const bool isReportedByC =
      kind == FailureKind::Status || kind == FailureKind::Invalid || kind == FailureKind::Null;
  // Beside a `threadsafe` call, another may be writing the text.
  if (!isReportedByC || failure_->callbackId || does(Effect::IsThreadsafe)) return;
  bool isRead = plan_.message && failure_->message;
  forEachHandle([&](size_t, Handle& handle) {
    Retained* buffer = keptMessageOf(handle);
    if (isRead || buffer == nullptr || *buffer->memory == 0) return;
    const auto* text = reinterpret_cast<const char*>(buffer->memory.get());
    failure_->message.emplace(text, strnlen(text, buffer->size));
    *buffer->memory = 0;
    isRead = true;
  });
}

}  // namespace haft
