// From the frame to the words that C gets. JavaScript has checked kinds and ranges; what it cannot
// know, or cannot keep from changing, is checked here.

#include <cstring>

#include "call/call.h"
#include "call/text.h"
#include "callback/closure.h"

namespace haft {
namespace {

using Kind = Content::Kind;
using Role = Parameter::Role;
using lifetime::State;

// What `= context` gives. Each callback has a closure of its own, so nothing is looked up by it.
alignas(16) uint8_t contextPlaceholder[16];

}  // namespace

void Call::fetchArguments(napi_callback_info info) {
  if (plan_.argumentCount > 0) environment_.fetchArguments(info, plan_.argumentCount, arguments_);
}

void Call::prepare(napi_callback_info info) {
  const Slot* slots = environment_.frame->slots;
  bool hasMore = false;
  bool needsArguments = plan_.lends;
  for (; taken_ < count(); taken_++) {
    const size_t i = taken_;
    const Parameter& parameter = plan_.parameters[i];
    handles_[i] = nullptr;
    positions_.counts[i] = Positions::kUnknown;
    if (parameter.role == Role::Number) {
      positions_.words[i] = readNumber(slots[i], parameter.scalar);
    } else if (parameter.role == Role::Constant) {
      positions_.words[i] = parameter.constant;
    } else if (parameter.role == Role::Handle) {
      handles_[i] = takeHandle(i, slots[i]);
      positions_.words[i] =
          handles_[i] != nullptr ? handles_[i]->address : parameter.handleClass->null();
    } else {
      hasMore = true;
      needsArguments |= parameter.role == Role::Memory && slots[i].memory.where == kArgument;
    }
  }
  positions_.counts[count()] = Positions::kUnknown;
  if (plan_.makesViews && !failure_) {
    for (const Handle* owner : parents()) {
      if (owner->lent) fail("lentView", count());
    }
  }
  if (!hasMore || failure_) return;

  if (needsArguments) fetchArguments(info);
  // Ending handles runs destructors, and empties views, one of which may be the buffer itself.
  copies_ =
      plan_.takesMemory && (asyncCall_ != nullptr || plan_.takesCallback || plan_.endsHandles ||
                            mayRunJavaScript(environment_, plan_, handles_, taken_));
  for (size_t i = 0; i < count() && !failure_; i++) {
    const Role role = plan_.parameters[i].role;
    if (role == Role::Memory) takeMemory(i, slots[i]);
    if (role == Role::Callback) takeCallback(i);
    if (role == Role::UserData) takeUserData(i);
    if (role == Role::Release) takeNotifier(i);
    if (role == Role::Context) positions_.words[i] = wordOf(contextPlaceholder);
  }
  if (plan_.hasSizes && !failure_) applySizes();
}

Handle* Call::takeHandle(size_t index, const Slot& slot, std::optional<size_t> element) {
  const Parameter& parameter = plan_.parameters[index];
  if (slot.handle.slot == kNullSlot || failure_) return nullptr;
  Handle* handle = environment_.handles.table.find(slot);
  const char* problem = nullptr;
  // An async call waits for one that is consuming the handle, and then sees how that went.
  if (handle == nullptr || !handle->kind->isA(*parameter.handleClass) ||
      handle->ending != lifetime::Ending::None || handle->state > State::Consuming) {
    problem = "handle";
  } else if (handle->lent && asyncCall_ != nullptr) {
    problem = "lentAsync";
  } else if (handle->lent && parameter.keep != Parameter::Keep::No) {
    problem = "lentKept";
  } else if (parameter.consume != Parameter::Consume::No &&
             handle->ownership != lifetime::Ownership::Owned) {
    problem = "notOwned";
  } else if (asyncCall_ == nullptr && environment_.handles.graph.families.anyBusy() &&
             !Scope::admits(environment_, plan_, *handle)) {
    problem = "busy";
  }
  if (problem == nullptr) {
    lifetime::Graph::use(*handle);
    return handle;
  }
  fail(problem, index);
  failure_->element = element;
  return nullptr;
}

bool mayReachCallback(const Plan& plan, Handle* const* handles, size_t count) {
  bool hasOwner = false;
  for (size_t i = 0; i < count; i++) {
    if (handles[i] == nullptr) continue;
    const lifetime::Family* family = lifetime::Families::find(*handles[i]);
    if (family != nullptr && family->hasCallbacks) return true;
    hasOwner |= handles[i]->ownership != lifetime::Ownership::Static;
  }
  // A function of no object in particular may reach any of its library's.
  return plan.takesHandleArray ||
         (hasOwner ? plan.library->globalCallbacks : plan.library->keptCallbacks) > 0;
}

void Call::takeMemory(size_t index, const Slot& slot) {
  const Parameter& parameter = plan_.parameters[index];
  const Content& content = parameter.content;
  const int32_t where = slot.memory.where;
  originals_[index] = nullptr;
  positions_.words[index] = 0;
  positions_.counts[index] = 0;
  if (where == kNull) return;

  const bool kept = parameter.keep != Parameter::Keep::No;
  const bool converts = content.kind == Kind::Text;
  size_t size = converts ? slot.memory.count : sizeIn(slot);
  uint8_t* data = nullptr;
  if (where != kArgument) {
    data = environment_.frame->arena + where;
  } else if (converts) {
    data = takeString(index, size);
    if (data == nullptr) return;
  } else if (size == 0) {
    data = scratch_.allocate(0, true);
  } else {
    void* bytes = nullptr;
    napi_get_typedarray_info(environment_.env, arguments_[parameter.argument], nullptr, nullptr,
                             &bytes, nullptr, nullptr);
    data = static_cast<uint8_t*>(bytes);
  }

  if (kept || (copies_ && !converts)) {
    uint8_t* copy = kept ? allocateLoan(index, size, false) : scratch_.allocate(size);
    if (copy == nullptr) return fail("large", index);
    data = static_cast<uint8_t*>(std::memcpy(copy, data, size));
    data[size] = 0;
  } else if (where != kArgument || (!converts && size > 0)) {
    exposesMemory_ = true;
  }
  positions_.words[index] = wordOf(data);
  originals_[index] = data;
  if (content.kind == Kind::Text || content.kind == Kind::Bytes) {
    positions_.counts[index] = content.elementSize == 1 ? size : size / content.elementSize;
  } else {
    positions_.counts[index] = slot.memory.count;
    relocate(index, data);
  }
}

uint8_t* Call::takeString(size_t index, size_t& size) {
  uint8_t* data = scratch_.allocate(text::roomFor(size));
  if (data == nullptr) {
    fail("large", index);
    return nullptr;
  }
  const Parameter& parameter = plan_.parameters[index];
  size = text::read(environment_.env, arguments_[parameter.argument], size, parameter.counted,
                    reinterpret_cast<char*>(data));
  if (size != text::kHasNul) return data;
  fail("nul", index);
  return nullptr;
}

// JavaScript wrote offsets for the strings, and slots for the handles. They become pointers.
void Call::relocate(size_t index, uint8_t* data) {
  const Parameter& parameter = plan_.parameters[index];
  const Content& content = parameter.content;
  const size_t elements = positions_.counts[index];
  for (size_t i = 0; i < elements && !content.strings.empty(); i++) {
    for (const size_t offset : content.strings) {
      uint8_t* member = data + i * content.elementSize + offset;
      const Word relative = load(member, Scalar::U64);
      if (relative != 0) store(member, wordOf(data) + relative, Scalar::U64);
    }
  }
  if (content.kind != Kind::Handles) return;
  const HandleClass& handleClass = *parameter.handleClass;
  for (size_t i = 0; i <= elements; i++) {
    Slot slot{};
    std::memcpy(&slot, data + i * sizeof(Word), sizeof(Word));
    Handle* handle = i < elements ? takeHandle(index, slot, i) : nullptr;
    if (i < elements) extras().elements.emplace_back(index, handle);
    store(data + i * content.elementSize, handle != nullptr ? handle->address : handleClass.null(),
          handleClass.scalar);
  }
}

Loan& Call::lend(size_t index) {
  return *extras().loans.emplace_back(index, environment_.loans.create()).second;
}

uint8_t* Call::allocateLoan(size_t index, size_t size, bool zeroed) {
  Loan& loan = lend(index);
  loan.memory = allocateBlock(size, zeroed);
  return loan.memory.get();
}

void Call::takeCallback(size_t index) {
  const Parameter& parameter = plan_.parameters[index];
  positions_.words[index] = 0;
  if (environment_.frame->slots[index].memory.where == kNull) return;
  Closure* closure = Closure::take(environment_, *parameter.signature);
  if (closure == nullptr) return fail("closure", index);
  Loan& loan = lend(index);
  loan.closure = closure;
  loan.library = plan_.library;
  loan.value =
      Reference(environment_.env, arguments_[parameter.argument], Reference::Strength::Weak);
  closure->loan = &loan;
  closure->asyncCall = asyncCall_;
  closure->blocksItsThread = asyncCall_ == nullptr && parameter.keep == Parameter::Keep::No;
  positions_.words[index] = wordOf(closure->code);
}

void Call::takeUserData(size_t index) {
  positions_.words[index] = 0;
  if (environment_.frame->slots[index].memory.where == kNull) return;
  Loan& loan = lend(index);
  loan.isUserData = true;
  loan.value = Reference(environment_.env, arguments_[plan_.parameters[index].argument],
                         Reference::Strength::Weak);
  environment_.loans.list(loan);
  positions_.words[index] = loan.id;
}

void Call::takeNotifier(size_t index) {
  Closure* notifier = Closure::take(environment_, environment_.notifierSignature());
  if (notifier == nullptr) return fail("closure", index);
  if (!extras().notice) extras_->notice = std::make_unique<Notice>();
  extras_->notice->notifiers.push_back(notifier);
  positions_.words[index] = wordOf(notifier->code);
}

// An allocation may be as long as a buffer, a length may be an allocation's, and a least size may
// be either: hence the order.
void Call::applySizes() {
  const auto& parameters = plan_.parameters;
  for (size_t i = 0; i < count() && !failure_; i++) {
    if (parameters[i].role == Role::Length && parameters[parameters[i].of].role == Role::Memory)
      tellLength(i);
  }
  if (!plan_.hasExtents) return;
  for (size_t i = 0; i < count() && !failure_; i++) {
    if (parameters[i].role == Role::Allocation) allocate(i);
  }
  for (size_t i = 0; i < count() && !failure_; i++) {
    if (parameters[i].role == Role::Length && parameters[parameters[i].of].role != Role::Memory)
      tellLength(i);
  }
  for (size_t i = 0; i < count() && !failure_; i++) {
    if (parameters[i].role != Role::Memory || !parameters[i].extent || positions_.words[i] == 0)
      continue;
    const std::optional<size_t> least = measure(*parameters[i].extent, positions_.words);
    if (least && *least <= positions_.counts[i]) continue;
    fail(least ? "short" : "size", i);
    failure_->needed = least;
    failure_->given = positions_.counts[i];
  }
}

void Call::tellLength(size_t index) {
  const Parameter& parameter = plan_.parameters[index];
  size_t length = positions_.counts[parameter.of];
  if (parameter.extent) {
    const std::optional<size_t> divisor = measure(*parameter.extent, positions_.words);
    if (divisor.value_or(0) == 0) return fail("divisor", index);
    length /= *divisor;
  }
  positions_.words[index] = length;
  if (fits(length, parameter.scalar)) return;
  fail("long", index);
  failure_->given = length;
}

void Call::allocate(size_t index) {
  const Parameter& parameter = plan_.parameters[index];
  const size_t elementSize = parameter.content.elementSize;
  const std::optional<size_t> elements = measure(*parameter.extent, positions_.words);
  if (!elements || *elements > kLargestBuffer / elementSize) return fail("size", index);
  // The memory of a class that says `allocate` goes on to the handle.
  uint8_t* data = parameter.handleClass != nullptr
                      ? allocateLoan(index, elementSize, true)
                      : scratch_.allocate(*elements * elementSize, true);
  if (data == nullptr) return fail("large", index);
  positions_.words[index] = wordOf(data);
  positions_.counts[index] = *elements;
}

}  // namespace haft
