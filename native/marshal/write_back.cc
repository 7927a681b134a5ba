// Brings to C what a callback changed in its arguments.
//
// C may pass read-only memory without saying const, and may itself have changed the memory since it
// was copied. So only what the callback changed is written.

#include <algorithm>
#include <cstring>

#include "marshal/results.h"
#include "plan/types.h"

namespace haft {
namespace {

bool mayHaveChanges(const Output& output) {
  return output.inside || (output.type.writable && elementOf(output.type).kind == TypeKind::Record);
}

// Writes the elements that differ between `before` and `after`, and touches no other.
template <size_t kElementSize>
void writeChanged(uint8_t* target, const uint8_t* before, const uint8_t* after, size_t size) {
  for (size_t at = 0; at + kElementSize <= size; at += kElementSize) {
    if (std::memcmp(before + at, after + at, kElementSize) != 0)
      std::memcpy(target + at, after + at, kElementSize);
  }
}

// What stands before the bytes of each change to a struct, in the list that JavaScript makes.
struct ChangeHeader {
  uint32_t output;
  uint32_t size;
  uint32_t offset;
  uint32_t mask;  // Of the bits that change in each byte.
};

}  // namespace

bool Results::isWrittenBack(const Type& type) {
  return type.writable && pointsTo(type, TypeKind::Run) && elementOf(type).kind == TypeKind::Number;
}

bool Results::takesChanges() const {
  return std::any_of(outputs_.begin(), outputs_.end(), mayHaveChanges);
}

void Results::copyBack() const {
  for (size_t i = 0; i < outputs_.size(); i++) {
    const Output& output = outputs_[i];
    const Staged& staged = staged_[i];
    if (!isWrittenBack(output.type) || staged.data == nullptr || staged.count == 0) continue;
    void* data = nullptr;
    size_t size = 0;
    napi_get_buffer_info(context_.env, staged.value, &data, &size);
    const size_t each = output.type.to->size;
    size = std::min(size, staged.count * each);
    if (size == 0 || std::memcmp(staged.data, data, size) == 0) continue;
    const auto write = each == 8   ? writeChanged<8>
                       : each == 4 ? writeChanged<4>
                       : each == 2 ? writeChanged<2>
                                   : writeChanged<1>;
    write(pointerOf(positions_.words[output.source]), staged.data,
          static_cast<const uint8_t*>(data), size);
  }
}

void Results::applyChanges(napi_value changes) const {
  void* data = nullptr;
  size_t size = 0;
  napi_get_typedarray_info(context_.env, changes, nullptr, &size, &data, nullptr, nullptr);
  const auto* bytes = static_cast<const uint8_t*>(data);
  ChangeHeader change{};
  for (size_t at = 0; at + sizeof change <= size; at += change.size) {
    std::memcpy(&change, bytes + at, sizeof change);
    at += sizeof change;
    if (change.output >= outputs_.size() || change.size > size - at) return;
    const Output& output = outputs_[change.output];
    const Snapshot* snapshot = staged_[change.output].snapshot;
    const bool isWithin =
        output.type.writable && change.offset + size_t{change.size} <= output.type.to->size;
    uint8_t* target = snapshot != nullptr ? snapshot->originOf(change.offset, change.size)
                      : isWithin ? pointerOf(positions_.words[output.source]) + change.offset
                                 : nullptr;
    if (target == nullptr) continue;
    const auto merged = static_cast<uint8_t>((*target & ~change.mask) | (bytes[at] & change.mask));
    const uint8_t* source = change.size == 1 ? &merged : bytes + at;
    if (std::memcmp(target, source, change.size) != 0) std::memcpy(target, source, change.size);
  }
}

}  // namespace haft
