#include "handle/hooks.h"

#include <cinttypes>
#include <cstdio>

#include "handle/context.h"
#include "js/failure_value.h"

namespace haft {

void Hooks::connect(napi_value listeners) {
  const char* const names[Count] = {"retire", "retireSeated", "destructorFailed",
                                    "report", "completed",    "within"};
  for (size_t i = 0; i < Count; i++) {
    napi_value listener = nullptr;
    napi_get_named_property(context_.env, listeners, names[i], &listener);
    listeners_[i] = Reference(context_.env, listener, Reference::Strength::Strong);
  }
}

bool Hooks::call(Name name, std::initializer_list<napi_value> arguments) {
  return context_.tell(listeners_[name], arguments);
}

void Hooks::retire(const Handle& handle) {
  const LocalValuesIfRunning values(context_);
  if (!values) return;
  napi_env env = context_.env;
  call(Retire, {handle.findCell(env), js::number(env, handle.generation),
                js::number(env, static_cast<double>(handle.ending))});
}

void Hooks::retireSeated(napi_value cells, uint32_t places, lifetime::Ending ending) {
  napi_env env = context_.env;
  call(RetireSeated,
       {cells, js::number(env, places), js::number(env, static_cast<double>(ending))});
}

void Hooks::destructorFailed(const Handle& handle, const Failure& failure) {
  const LocalValuesIfRunning values(context_);
  if (!values) return print(failure);
  napi_value cell = handle.findCell(context_.env);
  if (cell == nullptr) cell = js::undefined(context_.env);
  if (!call(DestructorFailed, {js::failureValue(context_.env, failure), cell})) print(failure);
}

void Hooks::report(const Failure& failure) {
  const LocalValuesIfRunning values(context_);
  if (!values || !call(Report, {js::failureValue(context_.env, failure)})) print(failure);
}

bool Hooks::completed(uint32_t ticket) {
  const LocalValuesIfRunning values(context_);
  return values && call(Completed, {js::number(context_.env, ticket)});
}

// For when there is no JavaScript left to emit a warning.
void Hooks::print(const Failure& failure) const {
  if (failure.classId) {
    const char* name = context_.classes[*failure.classId]->cName.c_str();
    const auto code = static_cast<int64_t>(failure.code ? failure.code->word : 0);
    std::fprintf(stderr,
                 "[ERR_HAFT_CALL] HaftWarning: the destructor of %s failed with status %" PRId64
                 "%s%s\n",
                 name, code, failure.message ? ": " : "", failure.message.value_or("").c_str());
  } else if (failure.kind == FailureKind::Collected) {
    std::fprintf(
        stderr,
        "[ERR_HAFT_CLOSED] HaftWarning: C called a callback from a destructor at exit, and got "
        "onError; the handle should have been closed\n");
  }
}

}  // namespace haft
