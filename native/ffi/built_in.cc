#include "ffi/built_in.h"

#include <cstdint>
#include <string>
#include <system_error>

#include "ffi/c_runtime.h"

namespace haft {
namespace {

void* identity(void* pointer) { return pointer; }

// An empty block has an address too.
void* allocateZeroed(size_t size) { return c_runtime::calloc(size > 0 ? size : 1); }

uint32_t lastError() {
#ifdef _WIN32
  return GetLastError();
#else
  return static_cast<uint32_t>(c_runtime::errorNumber());
#endif
}

// `buffer` is zeroed.
void describeError(uint32_t code, char* buffer, int size) {
  if (code != 0) std::system_category().message(static_cast<int>(code)).copy(buffer, size - 1);
}

}  // namespace

void* builtIn(std::string_view name) {
  if (name == "identity") return reinterpret_cast<void*>(identity);
  if (name == "free") return reinterpret_cast<void*>(c_runtime::free);
  if (name == "calloc") return reinterpret_cast<void*>(allocateZeroed);
  if (name == "lastError") return reinterpret_cast<void*>(lastError);
  if (name == "describeError") return reinterpret_cast<void*>(describeError);
  return nullptr;
}

}  // namespace haft
