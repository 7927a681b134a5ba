#pragma once

#include <node_api.h>

#include <cstddef>

namespace haft {

// The buffer behind a typed array.
struct Backing {
  size_t offset = 0;      // Of the array in it.
  bool isShared = false;  // A SharedArrayBuffer, which can neither move nor shrink.
};

inline Backing backingOf(napi_env env, napi_value array) {
  Backing backing;
  napi_value buffer = nullptr;
  bool isPlain = true;
  if (napi_get_typedarray_info(env, array, nullptr, nullptr, nullptr, &buffer, &backing.offset) ==
      napi_ok) {
    backing.isShared = napi_is_arraybuffer(env, buffer, &isPlain) == napi_ok && !isPlain;
  }
  return backing;
}

}  // namespace haft
