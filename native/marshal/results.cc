#include "marshal/results.h"

#include <algorithm>
#include <cstring>

#include "handle/views.h"
#include "plan/types.h"

namespace haft {
namespace {

using wire::Ownership;

bool isMemory(const Type& type) {
  return type.kind == TypeKind::Pointer || type.kind == TypeKind::View;
}

size_t strideOf(const Type& memory) { return memory.kind == TypeKind::View ? 1 : memory.to->size; }

Word elementAt(const Type& element, const uint8_t* data, size_t index) {
  const Scalar unit = element.size == 2 ? Scalar::U16 : Scalar::U32;
  return load(data + index * element.size,
              element.kind == TypeKind::Text ? unit : scalarOf(element));
}

// The count of what comes before a zero or a NULL, within `limit`.
size_t countToEnd(const Type& pointer, const uint8_t* data, size_t limit) {
  if (isString(pointer)) {
    const auto* text = reinterpret_cast<const char*>(data);
    return limit > kLargestBuffer ? std::strlen(text) : strnlen(text, limit);
  }
  const Type& element = elementOf(pointer);
  size_t count = 0;
  while (count < limit && !isNull(element, elementAt(element, data, count))) count++;
  return count;
}

// In a run of pointers or of handles that may not be NULL.
std::optional<size_t> firstNullElement(const Type& pointer, const uint8_t* data, size_t count) {
  if (!pointsTo(pointer, TypeKind::Run)) return {};
  const Type& element = elementOf(pointer);
  if (element.nullable || (element.kind != TypeKind::Pointer && element.kind != TypeKind::Handle))
    return {};
  for (size_t i = 0; i < count; i++) {
    if (isNull(element, elementAt(element, data, i))) return i;
  }
  return {};
}

napi_value bufferOf(napi_env env, const void* data, size_t size) {
  napi_value buffer = nullptr;
  napi_create_buffer_copy(env, size, size > 0 ? data : "", nullptr, &buffer);
  return buffer;
}

// A string; a Buffer of bytes that JavaScript reads by itself; or, for what holds pointers or
// could, an array of the values behind them, and then the Buffer unless they are all there is.
napi_value valueBehind(napi_env env, const Type& pointer, const uint8_t* data, size_t count) {
  if (isString(pointer)) return js::string(env, {reinterpret_cast<const char*>(data), count});
  const Type& element = elementOf(pointer);
  if (element.kind == TypeKind::Number || element.kind == TypeKind::Text)
    return bufferOf(env, data, count * element.size);

  napi_value array = js::array(env);
  size_t length = 0;
  auto add = [&](const Type& inner, const uint8_t* place) {
    const uint8_t* target = pointerOf(load(place, Scalar::U64));
    napi_value value = target == nullptr
                           ? js::null(env)
                           : valueBehind(env, inner, target, countToEnd(inner, target, SIZE_MAX));
    if (value == nullptr) array = nullptr;
    if (array != nullptr) js::setElement(env, array, length++, value);
  };
  forEachPointer(element, data, count, add);
  if (array != nullptr && element.kind != TypeKind::Pointer)
    js::setElement(env, array, length, bufferOf(env, data, count * element.size));
  return array;
}

}  // namespace

std::optional<Word> Results::find(const HandleClass& wanted) const {
  for (const auto& [source, type, inFrame] : outputs_) {
    if (type.kind != TypeKind::Handle || !type.handleClass->isA(wanted)) continue;
    if (!isNull(type, positions_.words[source])) return positions_.words[source];
  }
  return std::nullopt;
}

MaybeFailure Results::capture(const HandleSource& handles, bool forLater) {
  MaybeFailure first;
  for (; captured_ < outputs_.size(); captured_++) {
    const Output& output = outputs_[captured_];
    const Type& type = output.type;
    Staged& staged = staged_[captured_];
    const Word word = positions_.words[output.source];
    staged.data = pointerOf(word);
    staged.count = 0;

    MaybeFailure failure;
    if (type.kind == TypeKind::Number) {
      writeNumber(staged.slot, word, type.scalar);
      if (type.mustBeSafe && !isSafeInteger(word, type.scalar))
        failure = {FailureKind::UnsafeInteger, output.source};
    } else if (output.inFrame && isMemory(type) && word != 0 && !type.length && !type.free) {
      // What fits in the frame has one size and holds no pointer, so there is nothing to measure.
      staged.count = 1;
      staged.data = scratch_.copy(staged.data, type.to->size);
      if (staged.data == nullptr) failure = {FailureKind::TooLarge, output.source};
    } else if (isMemory(type)) {
      const bool copies = forLater || type.free || output.inFrame || isWrittenBack(type);
      failure = captureMemory(output, staged, handles, copies);
      if (type.free && word != 0) callHelper(*type.free, word, handles);
    } else if (isNull(type, word)) {
      staged.data = nullptr;
      if (!type.nullable) failure = {FailureKind::Null, output.source};
    }
    if (!failure || first) continue;
    first = std::move(failure);
    if (word != 0 && !isMemory(type)) first->code = integerOf(word, type.scalar);
  }
  return first;
}

MaybeFailure Results::captureMemory(const Output& output, Staged& staged,
                                    const HandleSource& handles, bool copies) {
  const Type& type = output.type;
  const bool isAbsent = staged.data == nullptr;
  if (isAbsent && type.nullable) return std::nullopt;
  const size_t capacity = positions_.counts[output.source];

  std::optional<size_t> count = 1;
  if (type.length) count = measure(*type.length, positions_.words, wordOf(staged.data), &handles);
  if (isAbsent && count != 0) return {FailureKind::Null, output.source};
  if (!count) return {FailureKind::BadLength, output.source};
  if (isAbsent) {
    staged.data = scratch_.allocate(0, true);
    return std::nullopt;
  }

  // C may report more than it had room for, as snprintf does.
  staged.count = std::min(*count, capacity);
  const bool isText = pointsTo(type, TypeKind::Text);
  if (!type.length && (isText || pointsTo(type, TypeKind::Run))) {
    staged.count = countToEnd(type, staged.data, capacity);
  } else if (isText && (type.to->isPadded || *count >= capacity)) {
    staged.count = countToEnd(type, staged.data, staged.count);
  }

  const bool isOurs = capacity != Positions::kUnknown && !output.inFrame;
  if (staged.count > kLargestBuffer / strideOf(type) ||
      (copies && type.kind != TypeKind::View &&
       !snapshot(type, staged.data, staged.count, isOurs))) {
    staged.count = 0;
    return {FailureKind::TooLarge, output.source};
  }
  const auto element = firstNullElement(type, staged.data, staged.count);
  if (!element) return std::nullopt;
  MaybeFailure failure(FailureKind::Null, output.source);
  failure->element = element;
  return failure;
}

// Copies the data, unless it is the call's own, and all that it points to, into the call's memory.
bool Results::snapshot(const Type& pointer, const uint8_t*& data, size_t count, bool isOurs) {
  uint8_t* copy =
      isOurs ? const_cast<uint8_t*>(data) : scratch_.copy(data, count * strideOf(pointer));
  if (copy == nullptr) return false;
  data = copy;
  bool copied = true;
  auto follow = [&](const Type& inner, uint8_t* place) {
    const uint8_t* target = pointerOf(load(place, Scalar::U64));
    if (target != nullptr)
      copied &= snapshot(inner, target, countToEnd(inner, target, SIZE_MAX), false);
    store(place, wordOf(target), Scalar::U64);
  };
  forEachPointer(elementOf(pointer), copy, count, follow);
  return copied;
}

void Results::discard(const HandleSource& handles) {
  for (; captured_ < outputs_.size(); captured_++) {
    const Output& output = outputs_[captured_];
    const Word word = positions_.words[output.source];
    staged_[captured_].count = 0;
    // A result that failed its verdict may be -1 rather than NULL.
    if (!output.type.free || word == 0 || word == ~Word{0}) continue;
    if (handleIn(output.type) != nullptr) {
      staged_[captured_].data = pointerOf(word);
      captureMemory(output, staged_[captured_], handles, true);
    }
    callHelper(*output.type.free, word, handles);
  }
}

MaybeFailure Results::publish() {
  napi_env env = context_.env;
  for (size_t i = 0; i < outputs_.size(); i++) {
    const auto& [source, type, inFrame] = outputs_[i];
    Staged& staged = staged_[i];
    if (inFrame) continue;
    if (staged.data == nullptr) {
      staged.value = js::null(env);
    } else if (type.kind == TypeKind::UserData) {
      const Retained* retained = context_.retainer.find(wordOf(staged.data));
      staged.value = retained != nullptr && retained->isUserData ? retained->value.get() : nullptr;
      if (staged.value == nullptr) return {FailureKind::StaleData, source};
    } else if (type.kind == TypeKind::Pointer && handleIn(type) == nullptr) {
      staged.value = valueBehind(env, type, staged.data, staged.count);
      if (staged.value != nullptr) continue;
      js::takeException(env);
      return {FailureKind::TooLarge, source};
    }
  }
  return std::nullopt;
}

Slot Results::adoptOne(const Output& output, Word address, const std::vector<Handle*>& parents) {
  const Type& type = *handleIn(output.type);
  Slot null{};
  null.handle.index = kNullIndex;
  if (isNull(type, address)) return null;
  const Adoption adoption = context_.handles.adopt(
      {address, *type.handleClass, type.ownership, type.lent, parents, constructs_, &type});
  const Adopted adopted{adoption, &output, lifetime::RecordRef(*adoption.handle)};
  if (first_) {
    others_.push_back(adopted);
  } else {
    first_ = adopted;
  }
  return Handles::describe(adoption);
}

MaybeFailure Results::adoptHandles(const std::vector<Handle*>& parents, bool failed) {
  MaybeFailure failure;
  for (size_t i = 0; i < outputs_.size(); i++) {
    const Output& output = outputs_[i];
    const Type& type = output.type;
    const Type* handle = handleIn(type);
    Staged& staged = staged_[i];
    const Word word = positions_.words[output.source];
    if (failed && (!handle || handle->ownership != Ownership::Owned || word == ~Word{0})) continue;

    if (handle == &type) {
      staged.slot = adoptOne(output, word, parents);
      continue;
    }
    if (type.kind == TypeKind::View && staged.data != nullptr) {
      const auto& owners = type.ownership == Ownership::Static ? std::vector<Handle*>() : parents;
      staged.value =
          makeView(context_, const_cast<uint8_t*>(staged.data), staged.count, owners, type.lasting);
    } else if (handle != nullptr && (failed || staged.data != nullptr)) {
      std::vector<Slot> slots(staged.count);
      for (size_t k = 0; k < slots.size(); k++)
        slots[k] = adoptOne(output, elementAt(*handle, staged.data, k), parents);
      if (failed) continue;
      staged.value = bufferOf(context_.env, slots.data(), slots.size() * sizeof(Slot));
    } else {
      continue;
    }
    if (staged.value == nullptr && !failure) failure = {FailureKind::TooLarge, output.source};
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
  lifetime::Graph& graph = context_.handles.graph;
  const auto releaseOne = [&](const Adopted& adopted) {
    const auto& [handle, isNew, acquired, formerEnding] = adopted.adoption;
    if (isNew && handle->lent && handleIn(adopted.output->type)->lent) {
      graph.close(*handle, wire::Ending::Returned);
    } else if (failed && (isNew || acquired)) {
      graph.close(*handle, wire::Ending::Closed);
    }
    graph.release(*handle);
  };
  std::for_each(others_.rbegin(), others_.rend(), releaseOne);
  releaseOne(*first_);
}

void Results::writeFrame() {
  Frame& frame = *context_.frame;
  for (size_t i = 0; i < outputs_.size(); i++) {
    const auto& [source, type, inFrame] = outputs_[i];
    const Staged& staged = staged_[i];
    if (!inFrame) continue;
    if (type.kind != TypeKind::Pointer) {
      frame.slots[i] = staged.slot;
      continue;
    }
    // What was read through a pointer lies in the arena, and the slot says whether there was one.
    frame.slots[i].memory.where = staged.data != nullptr ? Where{} : Where::Null;
    if (staged.data != nullptr)
      std::memcpy(frame.arena + i * kRegionSize, staged.data, type.to->size);
  }
  context_.undelivered.clear();
  if (!first_) return;
  if (first_->adoption.isNew) context_.undelivered.push_back(first_->record);
  for (const Adopted& other : others_) {
    if (other.adoption.isNew) context_.undelivered.push_back(other.record);
  }
}

size_t Results::listValues(napi_value* values) const {
  size_t count = 0;
  for (size_t i = 0; i < outputs_.size(); i++) {
    if (!outputs_[i].inFrame) values[count++] = staged_[i].value;
  }
  return count;
}

}  // namespace haft
