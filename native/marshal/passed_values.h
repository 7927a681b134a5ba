// The JavaScript values that come with a call because they cannot travel in the frame: strings,
// buffers, callbacks and user data.
#pragma once

#include <node_api.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "ffi/scalar.h"
#include "js/backing.h"
#include "js/reference.h"
#include "marshal/text.h"

namespace haft {

inline uint8_t* bytesOf(napi_env env, napi_value array) {
  void* bytes = nullptr;
  napi_get_typedarray_info(env, array, nullptr, nullptr, &bytes, nullptr, nullptr);
  return static_cast<uint8_t*>(bytes);
}

class PassedValues {
 public:
  // They are the arguments of a Node-API call or, without one, those in `given`.
  PassedValues(napi_env env, size_t count, napi_callback_info info, const napi_value* given)
      : env_(env), count_(count), info_(info), values_(info == nullptr ? given : nullptr) {}

  // As text::read.
  size_t readText(size_t index, size_t units, bool counted, char* target) {
    return text::read(env_, at(index), units, counted, target);
  }
  uint8_t* bytes(size_t index) { return bytesOf(env_, at(index)); }
  Backing backing(size_t index) { return backingOf(env_, at(index)); }
  Reference refer(size_t index) { return {env_, at(index), Reference::Strength::Weak}; }

  // The same for a callback or user data inside an argument.
  Reference referInside(size_t index, uint32_t element) {
    napi_value values = nullptr;
    napi_value value = nullptr;
    napi_get_named_property(env_, at(index), "values", &values);
    napi_get_element(env_, values, element, &value);
    return {env_, value, Reference::Strength::Weak};
  }

  // Copies into a typed array that JavaScript may have shrunk or transferred since it had `size`
  // bytes.
  void copyInto(size_t index, const void* data, size_t size) {
    napi_value buffer = nullptr;
    size_t offset = 0;
    if (napi_get_typedarray_info(env_, at(index), nullptr, nullptr, nullptr, &buffer, &offset) !=
        napi_ok) {
      return;
    }
    // Only now: in JavaScriptCore, asking for the buffer moves a small array's bytes.
    uint8_t* target = bytes(index);
    // This fails for a SharedArrayBuffer, which cannot shrink.
    size_t room = 0;
    if (napi_get_arraybuffer_info(env_, buffer, nullptr, &room) == napi_ok)
      size = std::min(size, room - std::min(room, offset));
    if (size > 0 && target != nullptr) std::memcpy(target, data, size);
  }

 private:
  // Fetching is most of what Node-API costs, and a small struct may turn out to need none.
  napi_value at(size_t index) {
    if (values_ == nullptr) {
      napi_get_cb_info(env_, info_, &count_, fetched_, nullptr, nullptr);
      values_ = fetched_;
    }
    return values_[index];
  }

  napi_env env_;
  size_t count_;
  napi_callback_info info_;
  const napi_value* values_;
  napi_value fetched_[kMaxParameters];
};

}  // namespace haft
