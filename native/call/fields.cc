#include "call/fields.h"

#include <cstring>
#include <iterator>

#include "call/buffers.h"
#include "call/scope.h"
#include "handle/views.h"

namespace haft {
namespace {

class BufferField {
 public:
  BufferField(Environment& environment, const Plan& plan, Handle& handle)
      : environment_(environment),
        plan_(plan),
        handle_(handle),
        keepers_(environment.loans.keepersOf(&handle)),
        key_{handle.address, nullptr, plan.offset, true} {
    const auto [first, last] = environment.loans.entriesOf(keepers_).equal_range(key_);
    if (first != last) loan_ = std::prev(last)->second.get();
  }

  napi_value get() const {
    if (loan_ == nullptr) return js::null(environment_.env);
    return shareMemory(environment_.env, loan_->memory, loan_->assigned.first,
                       loan_->assigned.second);
  }

  MaybeFailure set(const uint8_t* data, size_t size) {
    // A running call may have read the pointer already.
    if (handle_.uses > 0) return Failure("busy");
    for (const Field& length : plan_.lengthFields) {
      if (fits(size, length.scalar)) continue;
      Failure failure("long", 1);
      failure.given = size;
      return failure;
    }
    const uint64_t before = loan_ != nullptr ? loan_->id : 0;
    if (data == nullptr) {
      loan_ = nullptr;
    } else if (!isInBlock(data, size)) {
      if (!copyToNewBlock(data, size)) return Failure("large", 1);
      data = loan_->memory.get();
    }
    if (loan_ != nullptr) loan_->assigned = {data - loan_->memory.get(), size};
    if (loan_ == nullptr || loan_->id != before) environment_.loans.release(before);

    uint8_t* base = pointerOf(handle_.address);
    store(base + plan_.offset, wordOf(data), Scalar::U64);
    for (const Field& length : plan_.lengthFields) store(base + length.offset, size, length.scalar);
    return std::nullopt;
  }

 private:
  bool isInBlock(const uint8_t* data, size_t size) const {
    if (loan_ == nullptr) return false;
    const Word offset = wordOf(data) - wordOf(loan_->memory.get());
    return offset <= loan_->size && size <= loan_->size - offset;
  }

  bool copyToNewBlock(const uint8_t* data, size_t size) {
    auto loan = environment_.loans.create();
    loan->memory = allocateBlock(size, false);
    if (!loan->memory) return false;
    std::memcpy(loan->memory.get(), data, size);
    loan->memory.get()[size] = 0;
    loan->size = size;
    loan->key = key_;
    loan_ = loan.get();
    environment_.loans.keep(std::move(loan), keepers_);
    return true;
  }

  Environment& environment_;
  const Plan& plan_;
  Handle& handle_;
  Keepers keepers_;
  LoanKey key_;
  Loan* loan_ = nullptr;
};

const uint8_t* assignedBytes(napi_env env, napi_callback_info info, const Slot& slot) {
  static const uint8_t empty = 0;
  if (slot.memory.where == kNull) return nullptr;
  size_t count = 1;
  napi_value array = nullptr;
  void* data = nullptr;
  napi_get_cb_info(env, info, &count, &array, nullptr, nullptr);
  napi_get_typedarray_info(env, array, nullptr, nullptr, &data, nullptr, nullptr);
  return data != nullptr ? static_cast<const uint8_t*>(data) : &empty;
}

}  // namespace

napi_value accessBufferField(Environment& environment, const Plan& plan, napi_callback_info info) {
  Frame& frame = *environment.frame;
  Handle* handle = environment.subject();
  MaybeFailure failure;
  napi_value value = nullptr;
  if (handle == nullptr || handle->state != lifetime::State::Open ||
      !handle->kind->isA(*plan.parameters[0].handleClass)) {
    failure.emplace("handle");
  } else if (!Scope::admits(environment, plan, *handle)) {
    failure.emplace("busy");
  } else if (plan.action == Plan::Action::GetBuffer) {
    value = BufferField(environment, plan, *handle).get();
  } else {
    const Slot& slot = frame.slots[1];
    const size_t size = slot.memory.where == kNull ? 0 : sizeIn(slot);
    failure = BufferField(environment, plan, *handle)
                  .set(assignedBytes(environment.env, info, slot), size);
  }
  frame.failed = failure ? 1 : 0;
  return failure ? failure->toJs(environment.env) : value;
}

}  // namespace haft
