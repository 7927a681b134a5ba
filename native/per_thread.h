// One object for each thread, destroyed when that thread ends or makes the process exit. At exit
// that comes before any library's own handlers.
#pragma once

#ifdef _WIN32
#include <windows.h>
#endif

namespace haft {

#ifdef _WIN32

// A DLL's `thread_local` is destroyed when the DLL is detached, which is after the libraries that
// it loaded. Fiber-local storage goes before any DLL does.
template <typename T>
T& perThread() {
  struct Owner {
    static void NTAPI destroy(void* object) { delete static_cast<T*>(object); }
  };
  static const DWORD key = FlsAlloc(Owner::destroy);
  if (FlsGetValue(key) == nullptr) FlsSetValue(key, new T);
  return *static_cast<T*>(FlsGetValue(key));
}

#else

template <typename T>
T& perThread() {
  static thread_local T object;
  return object;
}

#endif

}  // namespace haft
