#include "call/results.h"

#include <algorithm>
#include <cstring>

#include "handle/views.h"

namespace haft {
namespace {

using Kind = Content::Kind;
using Shape = Output::Shape;
using lifetime::Ownership;

Word pointerAt(const uint8_t* data, size_t offset) { return load(data + offset, Scalar::U64); }

// The count of what ends at a zero or a NULL, within `limit`.
size_t countToEnd(const Output& output, const uint8_t* data, size_t limit) {
  if (output.content.kind == Kind::Text || output.content.kind == Kind::Characters) {
    const auto* text = reinterpret_cast<const char*>(data);
    return limit > kLargestBuffer ? std::strlen(text) : strnlen(text, limit);
  }
  const size_t size = output.content.elementSize;
  const Scalar unit = size == 2 ? Scalar::U16 : size == 4 ? Scalar::U32 : Scalar::U64;
  const Scalar scalar = output.handleClass != nullptr ? output.handleClass->scalar : unit;
  size_t count = 0;
  for (; count < limit; count++) {
    const Word element = load(data + count * size, scalar);
    if (output.handleClass != nullptr ? output.handleClass->isNull(element) : element == 0) break;
  }
  return count;
}

Word handleAt(const Output& output, const uint8_t* data, size_t index) {
  return load(data + index * output.content.elementSize, output.handleClass->scalar);
}

std::optional<size_t> firstNullElement(const Output& output, const uint8_t* data, size_t count) {
  const Kind kind = output.content.kind;
  if (output.content.nullableElements || (kind != Kind::Texts && kind != Kind::Handles)) return {};
  for (size_t i = 0; i < count; i++) {
    const bool isNull = kind == Kind::Texts ? pointerAt(data, i * sizeof(Word)) == 0
                                            : output.handleClass->isNull(handleAt(output, data, i));
    if (isNull) return i;
  }
  return {};
}

napi_value bufferOf(napi_env env, const void* data, size_t size) {
  napi_value buffer = nullptr;
  napi_create_buffer_copy(env, size, size > 0 ? data : "", nullptr, &buffer);
  return buffer;
}

bool isWritableBuffer(const Output& output) {
  return output.writable && output.content.kind == Kind::Bytes;
}

bool isWritableStruct(const Output& output) {
  const Kind kind = output.content.kind;
  return output.writable && (kind == Kind::Struct || kind == Kind::Structs);
}

// Writes the elements that differ between `before` and `after`, and touches no other.
template <size_t kElementSize>
void writeChanged(uint8_t* target, const uint8_t* before, const uint8_t* after, size_t size) {
  for (size_t at = 0; at + kElementSize <= size; at += kElementSize) {
    if (std::memcmp(before + at, after + at, kElementSize) != 0)
      std::memcpy(target + at, after + at, kElementSize);
  }
}

// What stands before the bytes of each change to a struct. src/binding/struct-changes.ts writes it.
struct ChangeHeader {
  uint32_t output;
  uint32_t size;
  uint64_t offset;
};

Slot nullHandle() {
  Slot slot{};
  slot.handle.slot = kNullSlot;
  return slot;
}

}  // namespace

std::optional<Word> findAmongOutputs(const std::vector<Output>& outputs, const Positions& positions,
                                     const HandleClass& wanted) {
  for (const Output& output : outputs) {
    if (output.shape != Shape::Handle || !output.handleClass->isA(wanted)) continue;
    const Word address = positions.words[output.source];
    if (!output.handleClass->isNull(address)) return address;
  }
  return std::nullopt;
}

MaybeFailure Results::capture(const HandleSource& handles, bool forLater) {
  MaybeFailure first;
  for (; captured_ < outputs_.size(); captured_++) {
    const Output& output = outputs_[captured_];
    Staged& staged = staged_[captured_];
    Word word = positions_.words[output.source];
    staged.data = pointerOf(word);
    staged.count = 0;

    const char* problem = nullptr;
    if (output.shape == Shape::Memory || output.shape == Shape::View) {
      const bool copies = forLater || output.free || output.inArena || isWritableBuffer(output);
      auto failure = captureMemory(output, staged, handles, copies);
      if (failure && !first) first = std::move(failure);
      if (output.free && word != 0) callHelper(*output.free, word, handles);
    } else if (output.shape != Shape::Number &&
               (output.shape == Shape::Handle ? output.handleClass->isNull(word) : word == 0)) {
      staged.data = nullptr;
      if (!output.nullable) problem = "null";
    } else if (output.shape == Shape::Number || output.shape == Shape::Pointee) {
      if (output.shape == Shape::Pointee) word = load(staged.data, output.scalar);
      if (output.free) callHelper(*output.free, wordOf(staged.data), handles);
      writeNumber(staged.slot, word, output.scalar);
      if (output.mustBeSafe && !isSafeInteger(word, output.scalar)) problem = "unsafe";
    }
    if (problem != nullptr && !first) {
      first.emplace(problem, output.source);
      if (word != 0) first->code = {word, output.scalar};
    }
  }
  return first;
}

MaybeFailure Results::captureMemory(const Output& output, Staged& staged,
                                    const HandleSource& handles, bool copies) {
  const bool isNull = staged.data == nullptr;
  if (isNull && output.nullable) return std::nullopt;
  const size_t capacity = positions_.counts[output.source];
  const Kind kind = output.content.kind;

  std::optional<size_t> count = 1;
  if (output.length)
    count = measure(*output.length, positions_.words, wordOf(staged.data), &handles);
  if (isNull && count != 0) return Failure("null", output.source);
  if (!count) return Failure("negative", output.source);
  if (isNull) {
    staged.data = scratch_.allocate(0, true);
    return std::nullopt;
  }

  // C may report more than it had room for, as snprintf does.
  const bool cut = *count >= capacity;
  staged.count = std::min(*count, capacity);
  if (kind == Kind::Characters || (kind == Kind::Text && cut && output.length)) {
    staged.count = countToEnd(output, staged.data, staged.count);
  } else if (!output.length && kind != Kind::Struct) {
    staged.count = countToEnd(output, staged.data, capacity);
  }

  if (staged.count > kLargestBuffer / output.content.elementSize ||
      (copies && output.shape != Shape::View && !snapshot(output, staged))) {
    staged.count = 0;
    return Failure("large", output.source);
  }
  if (const auto element = firstNullElement(output, staged.data, staged.count)) {
    Failure failure("null", output.source);
    failure.element = element;
    return failure;
  }
  return std::nullopt;
}

// Copies the data, and the strings that it points to, into the call's own memory.
bool Results::snapshot(const Output& output, Staged& staged) {
  const Content& content = output.content;
  const bool isOurs = positions_.counts[output.source] != Positions::kUnknown && !output.inArena;
  auto* copy = isOurs ? const_cast<uint8_t*>(staged.data)
                      : scratch_.copy(staged.data, staged.count * content.elementSize);
  if (copy == nullptr) return false;
  staged.data = copy;
  for (size_t i = 0; i < staged.count && !content.strings.empty(); i++) {
    for (const size_t offset : content.strings) {
      uint8_t* member = copy + i * content.elementSize + offset;
      const auto* text = pointerOf<const char>(pointerAt(member, 0));
      if (text != nullptr)
        store(member, wordOf(scratch_.copy(text, std::strlen(text))), Scalar::U64);
    }
  }
  return true;
}

void Results::discard(const HandleSource& handles) {
  for (; captured_ < outputs_.size(); captured_++) {
    const Output& output = outputs_[captured_];
    const Word word = positions_.words[output.source];
    staged_[captured_].count = 0;
    // A result that failed its verdict may be -1 rather than NULL.
    if (!output.free || word == 0 || word == ~Word{0}) continue;
    if (output.content.kind == Kind::Handles) {
      staged_[captured_].data = pointerOf(word);
      captureMemory(output, staged_[captured_], handles, true);
    }
    callHelper(*output.free, word, handles);
  }
}

MaybeFailure Results::publish() {
  napi_env env = environment_.env;
  for (size_t i = 0; i < outputs_.size(); i++) {
    const Output& output = outputs_[i];
    Staged& staged = staged_[i];
    if (!output.isValue()) continue;
    if (staged.data == nullptr) {
      staged.value = js::null(env);
    } else if (output.shape == Shape::UserData) {
      const Loan* loan = environment_.loans.find(wordOf(staged.data));
      staged.value = loan != nullptr && loan->isUserData ? loan->value.get() : nullptr;
      if (staged.value == nullptr) return Failure("staleData", output.source);
    } else if (output.shape == Shape::Memory && output.content.kind != Kind::Handles) {
      staged.value = publishMemory(output, staged);
      if (staged.value == nullptr) {
        js::takeException(env);
        return Failure("large", output.source);
      }
    }
  }
  return std::nullopt;
}

// Text is a string, and bytes are a Buffer. What has strings inside is an array of them, and for
// structs the Buffer of the rest comes after.
napi_value Results::publishMemory(const Output& output, const Staged& staged) {
  napi_env env = environment_.env;
  const Content& content = output.content;
  if (content.kind == Kind::Text || content.kind == Kind::Characters) {
    return js::string(env, {reinterpret_cast<const char*>(staged.data), staged.count});
  }
  const size_t size = staged.count * content.elementSize;
  if (content.kind == Kind::Bytes) return bufferOf(env, staged.data, size);

  napi_value array = js::array(env);
  size_t length = 0;
  for (size_t i = 0; i < staged.count; i++) {
    for (const size_t offset : content.strings) {
      const auto* text =
          pointerOf<const char>(pointerAt(staged.data, i * content.elementSize + offset));
      napi_value string = text != nullptr ? js::string(env, text) : js::null(env);
      if (string == nullptr) return nullptr;
      js::setElement(env, array, length++, string);
    }
  }
  if (content.kind != Kind::Texts)
    js::setElement(env, array, length, bufferOf(env, staged.data, size));
  return array;
}

Slot Results::adoptOne(const Output& output, Word address, const std::vector<Handle*>& parents) {
  if (output.handleClass->isNull(address)) return nullHandle();
  const Arrival arrival{address, *output.handleClass, output.ownership, output.lent,
                        parents, output.distinct};
  const Adoption adoption = environment_.handles.adopt(arrival);
  const Adopted adopted{adoption, &output, lifetime::RecordRef(*adoption.handle)};
  if (first_) {
    others_.push_back(adopted);
  } else {
    first_ = adopted;
  }
  return Handles::describe(adopted.adoption);
}

MaybeFailure Results::adoptHandles(const std::vector<Handle*>& parents, bool failed) {
  MaybeFailure failure;
  for (size_t i = 0; i < outputs_.size(); i++) {
    const Output& output = outputs_[i];
    Staged& staged = staged_[i];
    const Word word = positions_.words[output.source];
    if (failed && (output.ownership != Ownership::Owned || word == ~Word{0})) continue;

    if (output.shape == Shape::Handle) {
      staged.slot = adoptOne(output, word, parents);
      continue;
    }
    if (output.shape == Shape::View && staged.data != nullptr) {
      const auto& owners = output.ownership == Ownership::Static ? std::vector<Handle*>() : parents;
      staged.value = makeView(environment_, const_cast<uint8_t*>(staged.data), staged.count, owners,
                              output.lasting);
    } else if (output.content.kind == Kind::Handles && (failed || staged.data != nullptr)) {
      std::vector<Slot> slots(staged.count);
      for (size_t k = 0; k < slots.size(); k++)
        slots[k] = adoptOne(output, handleAt(output, staged.data, k), parents);
      if (failed) continue;
      staged.value = bufferOf(environment_.env, slots.data(), slots.size() * sizeof(Slot));
    } else {
      continue;
    }
    if (staged.value == nullptr && !failure) failure.emplace("large", output.source);
  }
  return failure;
}

Handle* Results::adopted(std::optional<size_t> source) const {
  if (!first_) return nullptr;
  if (!source || first_->output->source == source) return first_->adoption.handle;
  for (const Adopted& other : others_) {
    if (other.output->source == source) return other.adoption.handle;
  }
  return nullptr;
}

void Results::release(bool failed) {
  if (!first_) return;
  lifetime::Graph& graph = environment_.handles.graph;
  const auto releaseOne = [&](const Adopted& adopted) {
    const auto& [handle, isNew, acquired, formerEnding] = adopted.adoption;
    if (isNew && adopted.output->lent && handle->lent) {
      graph.close(*handle, lifetime::Ending::Returned);
    } else if (failed && (isNew || acquired)) {
      graph.close(*handle, lifetime::Ending::Closed);
    }
    graph.release(*handle);
  };
  std::for_each(others_.rbegin(), others_.rend(), releaseOne);
  releaseOne(*first_);
}

size_t Results::write(napi_value* values) {
  Frame& frame = *environment_.frame;
  size_t count = 0;
  for (size_t i = 0; i < outputs_.size(); i++) {
    const Output& output = outputs_[i];
    const Staged& staged = staged_[i];
    if (output.isValue()) {
      values[count++] = staged.value;
    } else if (output.shape != Shape::Memory && output.shape != Shape::Pointee) {
      frame.slots[i] = staged.slot;
    } else {
      // What was read through a pointer lies in the arena, and the slot says whether there was one.
      frame.slots[i].memory.where = staged.data != nullptr ? 0 : kNull;
      if (staged.data == nullptr) continue;
      const bool isStruct = output.shape == Shape::Memory;
      std::memcpy(frame.arena + i * Frame::kRegionSize,
                  isStruct ? staged.data : static_cast<const void*>(&staged.slot),
                  isStruct ? output.content.elementSize : sizeof(Slot));
    }
  }
  environment_.undelivered.clear();
  if (first_) {
    if (first_->adoption.isNew) environment_.undelivered.push_back(first_->record);
    for (const Adopted& other : others_) {
      if (other.adoption.isNew) environment_.undelivered.push_back(other.record);
    }
  }
  return count;
}

bool Results::takesChanges() const {
  return std::any_of(outputs_.begin(), outputs_.end(), isWritableStruct);
}

// C may pass read-only memory without saying const, and may itself have changed the memory since it
// was copied. So both of these write only what the callback changed.

void Results::copyBack() const {
  for (size_t i = 0; i < outputs_.size(); i++) {
    const Output& output = outputs_[i];
    const Staged& staged = staged_[i];
    if (!isWritableBuffer(output) || staged.data == nullptr || staged.count == 0) continue;
    void* data = nullptr;
    size_t size = 0;
    napi_get_buffer_info(environment_.env, staged.value, &data, &size);
    const size_t each = output.content.elementSize;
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
  napi_get_typedarray_info(environment_.env, changes, nullptr, &size, &data, nullptr, nullptr);
  const auto* bytes = static_cast<const uint8_t*>(data);
  ChangeHeader change{};
  for (size_t at = 0; at + sizeof change <= size; at += change.size) {
    std::memcpy(&change, bytes + at, sizeof change);
    at += sizeof change;
    if (change.output >= outputs_.size() || change.size > size - at) return;
    const Output& output = outputs_[change.output];
    const size_t room = staged_[change.output].count * output.content.elementSize;
    if (!isWritableStruct(output) || change.offset > room || change.size > room - change.offset)
      return;
    uint8_t* target = pointerOf(positions_.words[output.source]) + change.offset;
    if (std::memcmp(target, bytes + at, change.size) != 0)
      std::memcpy(target, bytes + at, change.size);
  }
}

}  // namespace haft
