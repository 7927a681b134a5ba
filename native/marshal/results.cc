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

// In a run of pointers or of handles that may not be NULL.
std::optional<size_t> firstNullElement(const Type& pointer, const uint8_t* data, size_t count) {
  if (!pointsTo(pointer, TypeKind::Run)) return {};
  const Type& element = elementOf(pointer);
  if (element.nullable || (element.kind != TypeKind::Pointer && element.kind != TypeKind::Handle))
    return {};
  for (size_t i = 0; i < count; i++) {
    if (isNull(element, load(data + i * element.size, scalarOf(element)))) return i;
  }
  return {};
}

napi_value bufferOf(napi_env env, const void* data, size_t size) {
  napi_value buffer = nullptr;
  napi_create_buffer_copy(env, size, size > 0 ? data : "", nullptr, &buffer);
  return buffer;
}

bool needsRecords(const Snapshot& snapshot) {
  const auto needsOne = [](const Snapshot::Found& each) {
    return each.type->kind != TypeKind::UserData;
  };
  return std::any_of(snapshot.found.begin(), snapshot.found.end(), needsOne);
}

// A buffer to hold it would cost more than all the rest of the call.
bool goesInRegion(const Snapshot* snapshot) {
  return snapshot != nullptr && snapshot->found.empty() && snapshot->bytes.size() <= kRegionSize;
}

// Null if it is not still kept.
napi_value userDataAt(const HandleContext& context, Word address) {
  const Retained* retained = context.retainer.find(address);
  return retained != nullptr && retained->isUserData ? retained->value.get() : nullptr;
}

}  // namespace

std::optional<Word> Results::find(const HandleClass& wanted) const {
  for (const auto& [source, type, inFrame, inside] : outputs_) {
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
    staged.snapshot = nullptr;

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
  const Operands operands{positions_.words, positions_.counts, &handles};
  const std::optional<size_t> count = countBehind(type, staged.data, capacity, operands);
  if (isAbsent && count != 0) return {FailureKind::Null, output.source};
  if (!count) return {FailureKind::BadLength, output.source};
  if (*count > kLargestBuffer / strideOf(type)) return {FailureKind::TooLarge, output.source};
  if (isAbsent) staged.data = scratch_.allocate(0, true);

  const bool isOurs = capacity != Positions::kUnknown && !output.inFrame;
  if (output.inside) {
    staged.snapshot = &snapshots_.emplace_front(output, staged.data, *count, operands, ownBlocks);
    if (const auto failure = staged.snapshot->failure) return {*failure, output.source};
  } else if (copies && !isOurs && type.kind != TypeKind::View) {
    staged.data = scratch_.copy(staged.data, *count * strideOf(type));
    if (staged.data == nullptr) return {FailureKind::TooLarge, output.source};
  }
  staged.count = *count;

  const auto element = firstNullElement(type, staged.data, staged.count);
  if (!element) return std::nullopt;
  MaybeFailure failure(FailureKind::Null, output.source);
  failure->element = element;
  return failure;
}

void Results::discard(const HandleSource& handles) {
  for (; captured_ < outputs_.size(); captured_++) {
    const Output& output = outputs_[captured_];
    const Word word = positions_.words[output.source];
    Staged& staged = staged_[captured_];
    staged = {pointerOf(word), 0, nullptr, {}, nullptr};
    // A result that failed its verdict may be -1 rather than NULL.
    if (output.type.kind != TypeKind::Pointer || word == 0 || word == ~Word{0}) continue;
    // A struct that C has left as it got it has nothing to free.
    const bool isInPlace = positions_.counts[output.source] != Positions::kUnknown;
    const auto isZero = [](uint8_t byte) { return byte == 0; };
    if (isInPlace && pointsTo(output.type, TypeKind::Record) &&
        std::all_of(staged.data, staged.data + output.type.to->size, isZero))
      continue;
    if (output.inside && output.inside->hasOwned) captureMemory(output, staged, handles, true);
    if (output.type.free) callHelper(*output.type.free, word, handles);
  }
}

MaybeFailure Results::publish() {
  napi_env env = context_.env;
  for (size_t i = 0; i < outputs_.size(); i++) {
    const auto& [source, type, inFrame, inside] = outputs_[i];
    Staged& staged = staged_[i];
    if (inFrame) continue;
    if (staged.data == nullptr) {
      staged.value = js::null(env);
    } else if (type.kind == TypeKind::UserData) {
      staged.value = userDataAt(context_, wordOf(staged.data));
      if (staged.value == nullptr) return {FailureKind::StaleData, source};
    } else if (goesInRegion(staged.snapshot)) {
      staged.value = js::undefined(env);
    } else if (inside) {
      if (needsRecords(*staged.snapshot)) continue;
      if (auto failure = finishSnapshot(outputs_[i], staged, {}, false)) return failure;
    } else if (type.kind == TypeKind::Pointer) {
      staged.value =
          isString(type)
              ? js::string(env, {reinterpret_cast<const char*>(staged.data), staged.count})
              : bufferOf(env, staged.data, staged.count * type.to->size);
      if (staged.value != nullptr) continue;
      js::takeException(env);
      return {FailureKind::TooLarge, source};
    }
  }
  return std::nullopt;
}

// Its value is its bytes; or an array of those, of its entries, and of each view and user data.
MaybeFailure Results::finishSnapshot(const Output& output, Staged& staged,
                                     const std::vector<Handle*>& parents, bool failed) {
  napi_env env = context_.env;
  const Snapshot& snapshot = *staged.snapshot;
  std::vector<Snapshot::Entry> entries;
  std::vector<napi_value> values(2);
  MaybeFailure failure;
  for (const auto& [place, type, word, count] : snapshot.found) {
    if (failed && (type->kind != TypeKind::Handle || type->ownership != Ownership::Owned)) continue;
    Slot slot{};
    if (type->kind == TypeKind::Handle) {
      slot = adoptOne(output, *type, word, parents);
    } else if (type->kind == TypeKind::View) {
      const auto& owners = type->ownership == Ownership::Static ? std::vector<Handle*>() : parents;
      values.push_back(makeView(context_, pointerOf(word), count, owners, type->lasting));
    } else if (values.emplace_back(userDataAt(context_, word)) == nullptr) {
      failure = {FailureKind::StaleData, output.source};
    }
    entries.push_back({slot, place, static_cast<uint32_t>(type->part)});
  }
  if (failed || failure) return failure;

  staged.value = values[0] = bufferOf(env, snapshot.bytes.data(), snapshot.bytes.size());
  values[1] = entries.empty() ? values[0]
                              : bufferOf(env, entries.data(), entries.size() * sizeof entries[0]);
  if (std::count(values.begin(), values.end(), nullptr) > 0) {
    js::takeException(env);
    return {FailureKind::TooLarge, output.source};
  }
  if (entries.empty()) return std::nullopt;
  staged.value = js::array(env);
  for (size_t i = 0; i < values.size(); i++) js::setElement(env, staged.value, i, values[i]);
  return std::nullopt;
}

Slot Results::adoptOne(const Output& output, const Type& type, Word address,
                       const std::vector<Handle*>& parents) {
  Slot null{};
  null.handle.index = kNullIndex;
  if (isNull(type, address)) return null;
  const Adoption adoption =
      context_.handles.adopt({address, *type.handleClass, type.ownership, type.lent, parents,
                              constructs_ || type.isDistinct, &type});
  const Adopted adopted{adoption, &output, type.lent, lifetime::RecordRef(*adoption.handle)};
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
    Staged& staged = staged_[i];
    const Word word = positions_.words[output.source];
    if (staged.snapshot != nullptr && needsRecords(*staged.snapshot)) {
      MaybeFailure own = finishSnapshot(output, staged, parents, failed);
      if (!failure) failure = std::move(own);
    } else if (type.kind == TypeKind::Handle) {
      if (!failed || (type.ownership == Ownership::Owned && word != ~Word{0}))
        staged.slot = adoptOne(output, type, word, parents);
    } else if (type.kind == TypeKind::View && staged.data != nullptr && !failed) {
      const auto& owners = type.ownership == Ownership::Static ? std::vector<Handle*>() : parents;
      staged.value =
          makeView(context_, const_cast<uint8_t*>(staged.data), staged.count, owners, type.lasting);
      if (staged.value == nullptr && !failure) failure = {FailureKind::TooLarge, output.source};
    }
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

std::vector<Handle*> Results::acquired() const {
  std::vector<Handle*> handles;
  if (first_ && first_->adoption.acquired) handles.push_back(first_->adoption.handle);
  for (const Adopted& other : others_) {
    if (other.adoption.acquired) handles.push_back(other.adoption.handle);
  }
  return handles;
}

void Results::release(bool failed) {
  if (!first_) return;
  lifetime::Graph& graph = context_.handles.graph;
  const auto releaseOne = [&](const Adopted& adopted) {
    const auto& [handle, isNew, acquired, formerEnding] = adopted.adoption;
    if (isNew && handle->lent && adopted.isLent) {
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
    const auto& [source, type, inFrame, inside] = outputs_[i];
    const Staged& staged = staged_[i];
    if (goesInRegion(staged.snapshot)) {
      const auto& bytes = staged.snapshot->bytes;
      std::copy(bytes.begin(), bytes.end(), frame.arena + i * kRegionSize);
    }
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
