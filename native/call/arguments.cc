// From the frame to the words that C gets. JavaScript has checked kinds and ranges; what it cannot
// know, or cannot keep from changing, is checked here.

#include <cstring>

#include "call/admission.h"
#include "call/call.h"
#include "plan/closure.h"
#include "plan/types.h"

namespace haft {

void Call::prepare() {
  if (rarely(does(Effect::IsAudited)))
    audit_ = std::make_unique<audit::AuditedCall>(context_, plan_);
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
      handles_[i] = takeHandle(i, type, slots[i]);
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

  copies_ = plan_.does.hasAny(kTakesMemory) && mayBeDisturbed();
  for (size_t i = 0; i < count() && !failure_; i++) {
    const Parameter& parameter = plan_.parameters[i];
    if (parameter.from == From::Release) positions_.words[i] = takeNotifier(i);
    if (parameter.from == From::Context) positions_.words[i] = wordOf(contextPlaceholder);
    const TypeKind kind = parameter.type.kind;
    if (parameter.from != From::Argument || kind == TypeKind::Number || kind == TypeKind::Handle)
      continue;
    originals_[i] = {};
    positions_.words[i] = positions_.counts[i] = 0;
    if (slots[i].memory.where == Where::Null) continue;
    if (kind == TypeKind::Pointer) takeMemory(i, slots[i]);
    if (kind == TypeKind::Function)
      positions_.words[i] = takeCallback(i, parameter.type, values->refer(parameter.value));
    if (kind == TypeKind::UserData)
      positions_.words[i] = takeUserData(i, values->refer(parameter.value));
  }
  if (plan_.does.hasAny({Effect::TellsLengths, Effect::Measures}) && !failure_) applySizes();
  if (rarely(audit_ != nullptr) && !failure_) guardMemory();
}

Handle* Call::takeHandle(size_t index, const Type& type, const Slot& slot,
                         std::optional<size_t> element) {
  if (slot.handle.index == kNullIndex || failure_) return nullptr;
  if (const auto refusal = refusalOf(context_, plan_, plan_.parameters[index], type, slot)) {
    fail(*refusal, index);
    failure_->element = element;
    return nullptr;
  }
  Handle& handle = context_.handles.table[slot.handle.index];
  lifetime::Graph::use(handle);
  if (rarely(audit_ != nullptr)) audit_->noteHandle(index, handle);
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

  if (kept || (copies_ && !converts && !holdInPlace(index, data, size))) {
    uint8_t* copy = allocateFor(index, size, false, kept);
    if (copy == nullptr) return fail(FailureKind::TooLarge, index);
    data = static_cast<uint8_t*>(std::memcpy(copy, data, size));
    data[size] = 0;
  } else if (!copies_ && (where != Where::Argument || (!converts && size > 0))) {
    exposesMemory_ = true;
  }
  positions_.words[index] = wordOf(data);
  originals_[index] = {data, size};
  const Type& element = elementOf(parameter.type);
  if (converts || element.kind == TypeKind::Number) {
    positions_.counts[index] = element.size == 1 ? size : size / element.size;
  } else {
    positions_.counts[index] = slot.memory.count;
    if (parameter.linked) applyLinks(index, data, size);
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

Retained& Call::retain(size_t index) {
  return *extras().retained.emplace_back(index, context_.retainer.create()).second;
}

uint8_t* Call::allocateFor(size_t index, size_t size, bool zeroed, bool isRetained) {
  const size_t alignment = plan_.parameters[index].alignment;
  const size_t padded = size + paddingFor(alignment);
  if (!isRetained) return alignUp(scratch_.allocate(padded, zeroed), alignment);
  const std::shared_ptr<uint8_t> block = allocateBlock(padded, zeroed);
  Retained& retained = retain(index);
  retained.memory = {block, alignUp(block.get(), alignment)};
  retained.size = size;
  return retained.memory.get();
}

Word Call::takeCallback(size_t index, const Type& type, Reference function) {
  Closure* closure = context_.takeClosure(type.callback);
  if (closure == nullptr) {
    fail(FailureKind::NoExecutableMemory, index);
    return 0;
  }
  if (rarely(audit_ != nullptr)) audit_->noteCallback(index, *closure);
  Retained& retained = retain(index);
  retained.closure = closure;
  retained.library = plan_.library;
  retained.value = std::move(function);
  closure->retained = &retained;
  closure->asyncCall = asyncCall_;
  closure->blocksItsThread = asyncCall_ == nullptr && plan_.parameters[index].keep == Keep::No;
  return wordOf(closure->code);
}

Word Call::takeUserData(size_t index, Reference box) {
  Retained& retained = retain(index);
  retained.isUserData = true;
  retained.value = std::move(box);
  context_.retainer.list(retained);
  return retained.id;
}

Word Call::takeNotifier(size_t index) {
  Closure* notifier = context_.takeClosure(nullptr);
  if (notifier == nullptr) {
    fail(FailureKind::NoExecutableMemory, index);
    return 0;
  }
  if (!extras().notice) extras_->notice = std::make_shared<Notice>();
  extras_->notice->notifiers.push_back(notifier);
  return wordOf(notifier->code);
}

}  // namespace haft
