// Thin RAII over Node-API's C functions, for code that runs under C frames or on the fast path.
// node-addon-api would throw there, and an exception cannot cross a C library.
#pragma once

#include <node_api.h>

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <utility>

namespace haft {

class Reference {
 public:
  enum class Strength : uint8_t { Weak, Strong };

  Reference() = default;
  Reference(napi_env env, napi_value object, Strength strength) : env_(env) {
    napi_create_reference(env, object, strength == Strength::Strong ? 1 : 0, &ref_);
  }
  Reference(Reference&& other) noexcept
      : env_(other.env_), ref_(std::exchange(other.ref_, nullptr)) {}
  Reference& operator=(Reference&& other) noexcept {
    std::swap(env_, other.env_);
    std::swap(ref_, other.ref_);
    return *this;
  }
  ~Reference() {
    if (ref_ != nullptr && !engineIsGone) napi_delete_reference(env_, ref_);
  }

  explicit operator bool() const { return ref_ != nullptr; }

  // Null if there is none, or it was collected.
  napi_value get() const {
    napi_value value = nullptr;
    if (ref_ != nullptr) napi_get_reference_value(env_, ref_, &value);
    return value;
  }

  // Set once `exit()` has begun on this thread: from then on Node-API must not be called.
  static inline thread_local bool engineIsGone = false;

 private:
  napi_env env_ = nullptr;
  napi_ref ref_ = nullptr;
};

// A weak reference in one word, for where there are millions. Its holder knows the environment.
class SlimReference {
 public:
  SlimReference() = default;
  SlimReference(const SlimReference&) = delete;
  SlimReference& operator=(const SlimReference&) = delete;

  // Refers to `object`, or with none to nothing.
  void reset(napi_env env, napi_value object = nullptr) {
    if (ref_ != nullptr && !Reference::engineIsGone) napi_delete_reference(env, ref_);
    ref_ = nullptr;
    if (object != nullptr) napi_create_reference(env, object, 0, &ref_);
  }

  napi_value get(napi_env env) const {
    napi_value value = nullptr;
    if (ref_ != nullptr) napi_get_reference_value(env, ref_, &value);
    return value;
  }

 private:
  napi_ref ref_ = nullptr;
};

class LocalValues {
 public:
  explicit LocalValues(napi_env env) : env_(env) { napi_open_handle_scope(env, &scope_); }
  LocalValues(const LocalValues&) = delete;
  LocalValues& operator=(const LocalValues&) = delete;
  ~LocalValues() { napi_close_handle_scope(env_, scope_); }

 private:
  napi_env env_;
  napi_handle_scope scope_ = nullptr;
};

// Each of these gives null where Node-API fails.
namespace js {

inline napi_value undefined(napi_env env) {
  napi_value value = nullptr;
  napi_get_undefined(env, &value);
  return value;
}

inline napi_value null(napi_env env) {
  napi_value value = nullptr;
  napi_get_null(env, &value);
  return value;
}

inline napi_value number(napi_env env, double number) {
  napi_value value = nullptr;
  napi_create_double(env, number, &value);
  return value;
}

inline bool isAscii(std::string_view text) {
  constexpr size_t kStep = sizeof(uint64_t);
  uint64_t bits = 0;
  const auto addWordAt = [&](size_t at) {
    uint64_t word = 0;
    std::memcpy(&word, text.data() + at, kStep);
    bits |= word;
  };
  if (text.size() < kStep) {
    for (const char byte : text) bits |= static_cast<uint8_t>(byte);
  } else {
    for (size_t at = 0; at + kStep < text.size() && (bits & 0x8080808080808080) == 0; at += kStep)
      addWordAt(at);
    addWordAt(text.size() - kStep);
  }
  return (bits & 0x8080808080808080) == 0;
}

// V8 ends the process rather than refuse a string that is too long for it.
constexpr size_t kLongestString = (size_t{1} << 29) - 24;

inline napi_value string(napi_env env, std::string_view text) {
  napi_value value = nullptr;
  if (text.size() > kLongestString) return nullptr;
  // ASCII is Latin-1 too, which V8 copies without decoding.
  const auto create = isAscii(text) ? napi_create_string_latin1 : napi_create_string_utf8;
  create(env, text.empty() ? "" : text.data(), text.size(), &value);
  return value;
}

inline napi_value array(napi_env env) {
  napi_value value = nullptr;
  napi_create_array(env, &value);
  return value;
}

inline void setElement(napi_env env, napi_value array, size_t index, napi_value value) {
  napi_set_element(env, array, static_cast<uint32_t>(index), value);
}

// Takes the pending exception; null if there is none.
inline napi_value takeException(napi_env env) {
  bool pending = false;
  napi_value exception = nullptr;
  napi_is_exception_pending(env, &pending);
  if (pending) napi_get_and_clear_last_exception(env, &exception);
  return exception;
}

}  // namespace js
}  // namespace haft
