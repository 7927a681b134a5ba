// From the frame to the words that C gets. JavaScript has checked kinds and ranges; what it cannot
// know, or cannot keep from changing, is checked here.

#include <cstring>

#include "call/admission.h"
#include "call/call.h"
#include "plan/closure.h"
#include "plan/types.h"

namespace haft {
namespace {

// What `= context` gives. Each callback has a closure of its own, so nothing is looked up by it.
alignas(16) uint8_t contextPlaceholder[16];

}  // namespace

void Call::prepare() {
  const Slot* slots = context_.frame->slots;
  bool hasMore = false;
  for (; taken_ < count(); taken_++) {
    const size_t i = taken_;
    const Parameter& parameter = plan_.parameters[i];
    const Type& type = parameter.type;
    handles_[i] = nullptr;
    positions_.counts[i] = Positions::kUnknown;
    if (parameter.from == From::Constant) {
      positions_.words[i] = parameter.constant.word;
    } else if (parameter.from == From::Argument && type.kind == TypeKind::Number) {
      positions_.words[i] = readNumber(slots[i], type.scalar);
    } else if (parameter.from == From::Argument && type.kind == TypeKind::Handle) {
      handles_[i] = takeHandle(i, slots[i]);
      positions_.words[i] =
          handles_[i] != nullptr ? handles_[i]->address : type.handleClass->null();
    } else {
      hasMore = true;
    }
  }
  positions_.counts[count()] = Positions::kUnknown;
  if (does(Effect::GivesViews) && !failure_) {
    for (const Handle* owner : parents()) {
      if (owner->lent) fail(FailureKind::LentView, count());
    }
  }
  if (!hasMore || failure_) return;

  // Ending handles runs destructors, and empties views, one of which may be the buffer itself.
  copies_ = plan_.does.hasAny(kTakesMemory) &&
            (plan_.does.hasAny({Effect::IsAsync, Effect::TakesCallbacks, Effect::EndsHandles}) ||
             mayRunJavaScript(context_, plan_, handles_, taken_));
  for (size_t i = 0; i < count() && !failure_; i++) {
    const Parameter& parameter = plan_.parameters[i];
    if (parameter.from == From::Release) takeNotifier(i);
    if (parameter.from == From::Context) positions_.words[i] = wordOf(contextPlaceholder);
    const TypeKind kind = parameter.type.kind;
    if (parameter.from != From::Argument || kind == TypeKind::Number || kind == TypeKind::Handle)
      continue;
    originals_[i] = nullptr;
    positions_.words[i] = positions_.counts[i] = 0;
    if (slots[i].memory.where == Where::Null) continue;
    if (kind == TypeKind::Pointer) takeMemory(i, slots[i]);
    if (kind == TypeKind::Function) takeCallback(i);
    if (kind == TypeKind::UserData) takeUserData(i);
  }
  if (plan_.does.hasAny({Effect::TellsLengths, Effect::Measures}) && !failure_) applySizes();
}

Handle* Call::takeHandle(size_t index, const Slot& slot, std::optional<size_t> element) {
  if (slot.handle.index == kNullIndex || failure_) return nullptr;
  if (const auto refusal = refusalOf(context_, plan_, plan_.parameters[index], slot)) {
    fail(*refusal, index);
    failure_->element = element;
    return nullptr;
  }
  Handle& handle = context_.handles.table[slot.handle.index];
  lifetime::Graph::use(handle);
  return &handle;
}

bool mayReachCallback(const Plan& plan, Handle* const* handles, size_t count) {
  bool hasOwner = false;
  for (size_t i = 0; i < count; i++) {
    if (handles[i] == nullptr) continue;
    const lifetime::Family* family = lifetime::Families::find(*handles[i]);
    if (family != nullptr && family->hasCallbacks) return true;
    hasOwner |= handles[i]->ownership != wire::Ownership::Static;
  }
  // A function of no object in particular may reach any of its library's.
  return plan.does.has(Effect::TakesHandleArrays) ||
         (hasOwner ? plan.library->globalCallbacks : plan.library->keptCallbacks) > 0;
}

void Call::takeMemory(size_t index, const Slot& slot) {
  const Parameter& parameter = plan_.parameters[index];
  const Where where = slot.memory.where;

  const bool kept = parameter.keep != Keep::No;
  const bool converts = isString(parameter.type);
  size_t size = converts ? slot.memory.count : sizeIn(slot);
  uint8_t* data = nullptr;
  if (where != Where::Argument) {
    data = context_.frame->arena + static_cast<size_t>(where);
  } else if (converts) {
    data = takeString(index, size);
    if (data == nullptr) return;
  } else {
    data = size == 0 ? scratch_.allocate(0, true) : values->bytes(parameter.value);
  }

  if (kept || (copies_ && !converts)) {
    uint8_t* copy = kept ? allocateRetained(index, size, false) : scratch_.allocate(size);
    if (copy == nullptr) return fail(FailureKind::TooLarge, index);
    data = static_cast<uint8_t*>(std::memcpy(copy, data, size));
    data[size] = 0;
  } else if (where != Where::Argument || (!converts && size > 0)) {
    exposesMemory_ = true;
  }
  positions_.words[index] = wordOf(data);
  originals_[index] = data;
  const Type& element = elementOf(parameter.type);
  if (converts || element.kind == TypeKind::Number) {
    positions_.counts[index] = element.size == 1 ? size : size / element.size;
  } else {
    positions_.counts[index] = slot.memory.count;
    relocate(index, data);
  }
}

uint8_t* Call::takeString(size_t index, size_t& size) {
  uint8_t* data = scratch_.allocate(text::roomFor(size));
  if (data == nullptr) {
    fail(FailureKind::TooLarge, index);
    return nullptr;
  }
  const Parameter& parameter = plan_.parameters[index];
  size = values->readText(parameter.value, size, parameter.counted, reinterpret_cast<char*>(data));
  if (size != text::kHasNul) return data;
  fail(FailureKind::NulInString, index);
  return nullptr;
}

// JavaScript wrote offsets for the pointers, and an index and a generation for each handle. They
// become addresses.
void Call::relocate(size_t index, uint8_t* data) {
  const Type& element = elementOf(plan_.parameters[index].type);
  const size_t elements = positions_.counts[index];
  auto toAddress = [&](const Type& /*inner*/, uint8_t* place) {
    const Word offset = load(place, Scalar::U64);
    if (offset != 0) store(place, wordOf(data) + offset, Scalar::U64);
  };
  forEachPointer(element, data, elements, toAddress);
  if (element.kind != TypeKind::Handle) return;
  for (size_t i = 0; i <= elements; i++) {
    Slot slot{};
    std::memcpy(&slot, data + i * sizeof(Word), sizeof(Word));
    Handle* handle = i < elements ? takeHandle(index, slot, i) : nullptr;
    if (i < elements) extras().elements.emplace_back(index, handle);
    store(data + i * element.size,
          handle != nullptr ? handle->address : element.handleClass->null(), scalarOf(element));
  }
}

Retained& Call::retain(size_t index) {
  return *extras().retained.emplace_back(index, context_.retainer.create()).second;
}

uint8_t* Call::allocateRetained(size_t index, size_t size, bool zeroed) {
  Retained& retained = retain(index);
  retained.memory = allocateBlock(size, zeroed);
  retained.size = size;
  return retained.memory.get();
}

void Call::takeCallback(size_t index) {
  const Parameter& parameter = plan_.parameters[index];
  Closure* closure = context_.takeClosure(parameter.type.callback);
  if (closure == nullptr) return fail(FailureKind::NoExecutableMemory, index);
  Retained& retained = retain(index);
  retained.closure = closure;
  retained.library = plan_.library;
  retained.value = values->refer(parameter.value);
  closure->retained = &retained;
  closure->asyncCall = asyncCall_;
  closure->blocksItsThread = asyncCall_ == nullptr && parameter.keep == Keep::No;
  positions_.words[index] = wordOf(closure->code);
}

void Call::takeUserData(size_t index) {
  Retained& retained = retain(index);
  retained.isUserData = true;
  retained.value = values->refer(plan_.parameters[index].value);
  context_.retainer.list(retained);
  positions_.words[index] = retained.id;
}

void Call::takeNotifier(size_t index) {
  Closure* notifier = context_.takeClosure(nullptr);
  if (notifier == nullptr) return fail(FailureKind::NoExecutableMemory, index);
  if (!extras().notice) extras_->notice = std::make_shared<Notice>();
  extras_->notice->notifiers.push_back(notifier);
  positions_.words[index] = wordOf(notifier->code);
}

}  // namespace haft
