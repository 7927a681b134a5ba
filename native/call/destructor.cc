// A destructor is a call too: C may call back from it, and it may fail.

#include "audit/audited_call.h"
#include "call/running_call.h"
#include "ffi/c_runtime.h"
#include "handle/ancestors.h"

namespace haft {
namespace {

// Whether it takes only the object, and has nothing to report.
bool isBare(const Routine& destructor) {
  const Helper& helper = destructor.helper;
  if (destructor.verdict || !destructor.before.empty() || helper.declaration ||
      helper.arguments.size() != 1 || !helper.function->isPlain()) {
    return false;
  }
  const wire::HelperArgument& only = helper.arguments.front();
  return only.from == wire::HelperArgumentFrom::Subject && !only.indirect;
}

}  // namespace

bool CallContext::runDestructor(Handle& handle, const Routine& destructor) {
  if (!isBare(destructor)) return runElaborateDestructor(handle, destructor);
  Handle* const self = &handle;
  RunningCall call(*this, &self, 1, &self);
  call.isOwn = true;
  reinterpret_cast<void (*)(Word)>(destructor.helper.function->address())(handle.address);
  call.leave();
  if (const auto fromCallback = call.finish()) hooks.destructorFailed(handle, *fromCallback);
  return true;
}

[[gnu::noinline]] bool CallContext::runElaborateDestructor(Handle& handle,
                                                           const Routine& destructor) {
  std::unique_ptr<audit::AuditedDestructor> audited;
  if (const auto& declaration = destructor.helper.declaration)
    audited = std::make_unique<audit::AuditedDestructor>(*this, handle, *declaration);
  Handle* const self = &handle;
  RunningCall call(*this, &self, 1, &self);
  call.isOwn = true;
  const Word size = handle.blockSize().value_or(0);
  std::optional<Word> result;
  int errorNumber = 0;
  MaybeFailure failure;
  const auto destroy = [&] {
    const audit::Scope scope(audited ? audited->visit() : nullptr);
    for (const auto& [helper, offset] : destructor.before) {
      const Word subject =
          offset ? load(pointerOf(handle.address) + *offset, Scalar::U64) : handle.address;
      if (!offset || subject != 0) callHelper(helper, subject, Ancestors(&self, 1), &size);
    }
    if (destructor.readsErrno) c_runtime::errorNumber() = 0;
    result = callHelper(destructor.helper, handle.address, Ancestors(&self, 1), &size);
    if (destructor.readsErrno) errorNumber = c_runtime::errorNumber();
    if (!result) {
      failure = FailureKind::NoContext;
    } else if (destructor.verdict) {
      // Unless it refused, the object is gone, and the message must come from a parent.
      const Ancestors ancestors(&self, 1, destructor.mayRefuse ? nullptr : self);
      failure = judge(*destructor.verdict, *result, errorNumber, ancestors);
    }
  };
  if (HomeThread* thread = destructor.helper.function->thread()) {
    thread->runDestructor(destroy);
  } else {
    destroy();
  }
  call.leave();

  const bool refused = failure && result && destructor.mayRefuse;
  if (audited) audited->conclude(refused);
  if (failure) {
    if (errorNumber != 0) failure->errorNumber = errorNumber;
    failure->classId = handle.handleClass().id;
    hooks.destructorFailed(handle, *failure);
  }
  if (const auto fromCallback = call.finish()) hooks.destructorFailed(handle, *fromCallback);
  return !refused;
}

}  // namespace haft
