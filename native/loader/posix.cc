#include "loader/library.h"

#ifndef _WIN32

#include <dlfcn.h>

#ifdef __GLIBC__
#include "loader/host.h"
#include "loader/interpose.h"
#include "loader/preface.h"
#endif

namespace haft::library {

void* open(const std::string& path, Binding binding, std::string& problem) {
  const int flags = (binding.lazy ? RTLD_LAZY : RTLD_NOW) |
                    (binding.global ? RTLD_GLOBAL : RTLD_LOCAL) | RTLD_NODELETE;
#ifdef __GLIBC__
  return openBehindPreface(path, flags, problem);
#else
  void* library = dlopen(path.c_str(), flags);
  if (library == nullptr) problem = dlerror();
  return library;
#endif
}

void* find(void* library, const std::string& symbol) {
  void* address = dlsym(library, symbol.c_str());
#ifdef __GLIBC__
  if (address == nullptr) return nullptr;
  if (void* replacement = Host::get().replacementOf(symbol, address, library))
    return interposed(symbol, replacement);
#endif
  return address;
}

void pinSelf() {
  Dl_info self{};
  if (dladdr(reinterpret_cast<void*>(pinSelf), &self) != 0)
    dlopen(self.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_NODELETE);
}

}  // namespace haft::library

#endif
