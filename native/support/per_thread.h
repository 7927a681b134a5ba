// One object for each thread, destroyed when that thread ends or makes the process exit. At exit
// that comes before any library's own handlers.
#pragma once

#ifdef _WIN32
#include "loader/windows_api.h"
#else
#include <utility>

#include "loader/exit_order.h"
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

// glibc and macOS destroy a `thread_local` first of all. With musl that is an ordinary exit
// handler, which comes after every newer one. So there are two ways here, and the earlier does the
// work. The first call on a thread must come from JavaScript.
template <typename T>
T& perThread() {
  static thread_local T* object = nullptr;
  struct Owner {
    static void destroy() { delete std::exchange(object, nullptr); }
    Owner() { runFirstAtExit(destroy); }
    ~Owner() { destroy(); }
  };
  static thread_local const Owner owner;
  if (object == nullptr) object = new T;
  return *object;
}

#endif

}  // namespace haft
