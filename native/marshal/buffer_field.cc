#include "marshal/buffer_field.h"

#include <cstring>
#include <iterator>

#include "handle/views.h"
#include "marshal/memory.h"
#include "plan/measure.h"

namespace haft {

MaybeFailure checkLengthFields(const std::vector<Field>& fields, size_t length) {
  for (const Field& field : fields) {
    if (fits(length, field)) continue;
    MaybeFailure failure(FailureKind::TooLong, 1);
    failure->given = length;
    return failure;
  }
  return std::nullopt;
}

BufferField::BufferField(HandleContext& context, const Plan& plan, Handle& handle)
    : context_(context),
      plan_(plan),
      handle_(handle),
      keepers_(context.retainer.keepersOf(&handle)),
      key_{handle.address, nullptr, plan.access->field.offset, true} {
  const auto [first, last] = context.retainer.entriesOf(keepers_).equal_range(key_);
  if (first != last) retained_ = std::prev(last)->second.get();
}

napi_value BufferField::get() const {
  const uint8_t* now = pointerOf(loadField(handle_.address, plan_.access->field));
  if (now == nullptr) return js::null(context_.env);
  if (!isInBlock(now, 0)) {
    // C has pointed it to memory of its own.
    const auto& lengths = plan_.access->lengthFields;
    const Word size = lengths.empty() ? ~Word{0} : loadField(handle_.address, lengths.front());
    return size > kLargestBuffer ? nullptr : copyOf(context_.env, now, size);
  }
  const auto [offset, length] = retained_->assigned;
  return shareMemory(context_.env, retained_->memory, offset, length);
}

MaybeFailure BufferField::set(const uint8_t* data, size_t size) {
  // A running call may have read the pointer already.
  if (handle_.uses > 0) return FailureKind::Busy;
  if (MaybeFailure failure = checkLengthFields(plan_.access->lengthFields, size)) return failure;
  const uint64_t before = retained_ != nullptr ? retained_->id : 0;
  if (data == nullptr) {
    retained_ = nullptr;
  } else if (!isInBlock(data, size)) {
    if (!copyToNewBlock(data, size)) return {FailureKind::TooLarge, 1};
    data = retained_->memory.get();
  }
  if (retained_ != nullptr) retained_->assigned = {data - retained_->memory.get(), size};
  if (retained_ == nullptr || retained_->id != before) context_.retainer.release(before);

  storeField(handle_.address, plan_.access->field, wordOf(data));
  for (const Field& length : plan_.access->lengthFields) storeField(handle_.address, length, size);
  return std::nullopt;
}

bool BufferField::isInBlock(const uint8_t* data, size_t size) const {
  if (retained_ == nullptr) return false;
  const Word offset = wordOf(data) - wordOf(retained_->memory.get());
  return offset <= retained_->size && size <= retained_->size - offset;
}

bool BufferField::copyToNewBlock(const uint8_t* data, size_t size) {
  auto retained = context_.retainer.create();
  retained->memory = allocateBlock(size, false);
  if (!retained->memory) return false;
  std::memcpy(retained->memory.get(), data, size);
  retained->memory.get()[size] = 0;
  retained->size = size;
  retained->key = key_;
  retained_ = retained.get();
  context_.retainer.keep(std::move(retained), keepers_);
  return true;
}

}  // namespace haft
