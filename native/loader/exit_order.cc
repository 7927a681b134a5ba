#include "loader/exit_order.h"

#ifdef __linux__

#include <dlfcn.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdlib>

namespace haft {
namespace {

template <typename Function>
Function* nodeFunction(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

}  // namespace

// Exit handlers run newest first, so ours is registered at the last moment: from `node::AtExit`,
// which unlike Node-API's hooks is called for `process.exit()` and an uncaught error. Its functions
// are looked up because Bun and Deno lack them. A `v8::Local` travels as a pointer.
void runFirstAtExit(void (*handler)()) {
  if (syscall(SYS_gettid) != getpid()) return;
  auto* currentIsolate = nodeFunction<void*()>("_ZN2v87Isolate10GetCurrentEv");
  auto* contextOf = nodeFunction<void*(void*)>("_ZN2v87Isolate17GetCurrentContextEv");
  auto* environmentOf =
      nodeFunction<void*(void*)>("_ZN4node21GetCurrentEnvironmentEN2v85LocalINS0_7ContextEEE");
  auto* atExit = nodeFunction<void(void*, void (*)(void*), void*)>(
      "_ZN4node6AtExitEPNS_11EnvironmentEPFvPvES2_");
  if (!currentIsolate || !contextOf || !environmentOf || !atExit) {
    // Bun ends by `quick_exit`, which destroys no thread's objects and runs no ordinary handler.
    (void)std::at_quick_exit(handler);
    return;
  }
  void* environment = environmentOf(contextOf(currentIsolate()));
  if (environment == nullptr) return;
  const auto enlist = [](void* function) {
    (void)std::atexit(reinterpret_cast<void (*)()>(function));
  };
  atExit(environment, enlist, reinterpret_cast<void*>(handler));
}

}  // namespace haft

#else

void haft::runFirstAtExit(void (*)()) {}

#endif
