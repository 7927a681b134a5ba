#include "js/failure_value.h"

#include <system_error>
#include <type_traits>

#include "js/reference.h"

namespace haft::js {
namespace {

// Gives null for what is absent.
struct Writer {
  napi_env env;

  template <typename T>
  napi_value operator()(T& value) const {
    if constexpr (std::is_enum_v<T>) {
      return string(env, namesOf(value)[static_cast<size_t>(value)]);
    } else if constexpr (std::is_arithmetic_v<T>) {
      return number(env, static_cast<double>(value));
    } else {
      napi_value object = nullptr;
      napi_create_object(env, &object);
      value.forEachMember([&](const char* name, auto& member, bool /*optional*/) {
        if (napi_value written = (*this)(member))
          napi_set_named_property(env, object, name, written);
      });
      return object;
    }
  }

  template <typename T>
  napi_value operator()(std::optional<T>& value) const {
    return value ? (*this)(*value) : nullptr;
  }

  template <typename T>
  napi_value operator()(std::vector<T>& values) const {
    napi_value list = array(env);
    for (size_t i = 0; i < values.size(); i++) setElement(env, list, i, (*this)(values[i]));
    return list;
  }

  napi_value operator()(std::string& text) const { return string(env, text); }
  napi_value operator()(std::shared_ptr<Reference>& held) const {
    return held ? held->get() : nullptr;
  }

  napi_value operator()(Integer& integer) const {
    napi_value value = nullptr;
    if (integer.isSigned) {
      napi_create_bigint_int64(env, static_cast<int64_t>(integer.word), &value);
    } else {
      napi_create_bigint_uint64(env, integer.word, &value);
    }
    return value;
  }
};

}  // namespace

napi_value failureValue(napi_env env, wire::Failure failure) {
  if (failure.errorNumber)
    failure.errorText = std::generic_category().message(*failure.errorNumber);
  return Writer{env}(failure);
}

}  // namespace haft::js
