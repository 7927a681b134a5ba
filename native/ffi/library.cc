#include "ffi/library.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace haft::library {

#ifdef _WIN32

void* open(const std::string& path, std::string& problem) {
  std::wstring wide(MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, nullptr, 0), L'\0');
  MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, wide.data(), static_cast<int>(wide.size()));
  HMODULE module = LoadLibraryW(wide.c_str());
  if (module == nullptr) {
    const DWORD code = GetLastError();
    problem = code == ERROR_MOD_NOT_FOUND ? "No such file, or one that it needs is missing"
                                          : "Windows error " + std::to_string(code);
  }
  return module;
}

void* find(void* library, const std::string& symbol) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), symbol.c_str()));
}

void pinSelf() {
  HMODULE self = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<LPCWSTR>(pinSelf), &self);
}

#else

void* open(const std::string& path, std::string& problem) {
  int flags = RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE;
#if defined(RTLD_DEEPBIND) && !defined(HAFT_SANITIZED)
  // Node exports its own zlib and OpenSSL, which would otherwise capture the library's calls to
  // those names. The sanitizers refuse this flag.
  flags |= RTLD_DEEPBIND;
#endif
  void* library = dlopen(path.c_str(), flags);
  if (library == nullptr) problem = dlerror();
  return library;
}

void* find(void* library, const std::string& symbol) {
  void* address = dlsym(library, symbol.c_str());
#ifdef __GLIBC__
  // The process may have replaced one of libc's own: `malloc` by a preloaded allocator, or a
  // variable such as `environ` by the executable's copy. Then libc itself uses the replacement.
  static void* const libc = dlopen("libc.so.6", RTLD_NOW | RTLD_NOLOAD);
  if (address != nullptr && library == libc) {
    if (void* inUse = dlsym(RTLD_DEFAULT, symbol.c_str())) return inUse;
  }
#endif
  return address;
}

void pinSelf() {
  Dl_info self{};
  if (dladdr(reinterpret_cast<void*>(pinSelf), &self) != 0)
    dlopen(self.dli_fname, RTLD_NOW | RTLD_NOLOAD | RTLD_NODELETE);
}

#endif

}  // namespace haft::library
