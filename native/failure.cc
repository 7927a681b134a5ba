#include "failure.h"

#include <system_error>

namespace haft {
namespace {

napi_value integerOf(napi_env env, std::pair<Word, Scalar> code) {
  napi_value value = nullptr;
  if (isSigned(code.second)) {
    napi_create_bigint_int64(env, static_cast<int64_t>(code.first), &value);
  } else {
    napi_create_bigint_uint64(env, code.first, &value);
  }
  return value;
}

}  // namespace

napi_value Failure::toJs(napi_env env) const {
  napi_value object = nullptr;
  napi_create_object(env, &object);
  const auto set = [&](const char* name, napi_value value) {
    if (value != nullptr) napi_set_named_property(env, object, name, value);
  };
  const auto setNumber = [&](const char* name, const auto& number) {
    if (number) set(name, js::number(env, static_cast<double>(*number)));
  };
  set("kind", js::string(env, kind));
  set("position", js::number(env, static_cast<double>(position)));
  setNumber("element", element);
  setNumber("needed", needed);
  setNumber("given", given);
  setNumber("errno", errorNumber);
  setNumber("classId", classId);
  setNumber("callbackId", callbackId);
  if (errorNumber) set("errnoText", js::string(env, std::generic_category().message(*errorNumber)));
  if (code) set("code", integerOf(env, *code));
  if (message) set("message", js::string(env, *message));
  set("thrown", thrown.get());

  napi_value written = js::array(env);
  for (const auto& [index, value] : outputs)
    js::setElement(env, written, index, integerOf(env, value));
  set("outputs", written);
  return object;
}

}  // namespace haft
