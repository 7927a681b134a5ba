// The parts of the C run time that haft must share with the libraries that it loads.
#pragma once

#ifdef _WIN32
#include "loader/windows_api.h"
#else
#include <cerrno>
#include <cstdlib>
#endif

namespace haft::c_runtime {

#ifdef _WIN32

// node-gyp links a private C run time into an addon. Libraries use the system's, the Universal CRT.
template <typename Function>
Function* shared(const char* name) {
  // Asking for an error's place must not change the error that Windows itself holds.
  const DWORD lastError = GetLastError();
  HMODULE runtime = LoadLibraryExW(L"ucrtbase.dll", nullptr, LOAD_LIBRARY_SEARCH_SYSTEM32);
  auto* address = reinterpret_cast<void*>(GetProcAddress(runtime, name));
  SetLastError(lastError);
  return reinterpret_cast<Function*>(address);
}

inline int& errorNumber() {
  static auto* const place = shared<int*()>("_errno");
  return *place();
}

inline void free(void* pointer) {
  static auto* const release = shared<void(void*)>("free");
  release(pointer);
}

inline void* calloc(size_t size) {
  static auto* const allocate = shared<void*(size_t, size_t)>("calloc");
  return allocate(size, 1);
}

#else

// This thread's `errno`, as a library sees it.
inline int& errorNumber() { return errno; }

// Frees what a library got from `malloc`.
inline void free(void* pointer) { std::free(pointer); }

// Zeroed memory that a library could `free`.
inline void* calloc(size_t size) { return std::calloc(size, 1); }

#endif

}  // namespace haft::c_runtime
