#include "watch/libuv.h"

#ifndef _WIN32
#include <dlfcn.h>
#endif

namespace haft {
namespace {

template <typename Function>
bool findInProcess(const char* name, Function*& function) {
#ifdef _WIN32
  auto* address = reinterpret_cast<void*>(GetProcAddress(GetModuleHandleW(nullptr), name));
#else
  void* address = dlsym(RTLD_DEFAULT, name);
#endif
  function = reinterpret_cast<Function*>(address);
  return function != nullptr;
}

}  // namespace

const Libuv* Libuv::get() {
  static Libuv uv{};
  static const bool isWhole =
      findInProcess("uv_poll_init_socket", uv.pollInit) &&
      findInProcess("uv_poll_start", uv.pollStart) && findInProcess("uv_close", uv.close) &&
      findInProcess("uv_ref", uv.ref) && findInProcess("uv_unref", uv.unref) &&
      findInProcess("uv_walk", uv.walk) && findInProcess("uv_fileno", uv.descriptorOf);
  return isWhole ? &uv : nullptr;
}

}  // namespace haft
