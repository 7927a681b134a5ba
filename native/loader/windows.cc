#include "loader/library.h"

#ifdef _WIN32

#include "loader/windows_api.h"

namespace haft::library {
namespace {

std::wstring widen(const std::string& text) {
  const int size = static_cast<int>(text.size());
  std::wstring wide(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, nullptr, 0), L'\0');
  MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), static_cast<int>(wide.size()));
  return wide;
}

// The absolute path, with backslashes, of an existing file. Empty for a name to be searched for.
std::wstring fileAt(const std::wstring& path) {
  if (path.find_first_of(L"/\\") == std::wstring::npos) return {};
  std::wstring full(GetFullPathNameW(path.c_str(), 0, nullptr, nullptr), L'\0');
  full.resize(
      GetFullPathNameW(path.c_str(), static_cast<DWORD>(full.size()), full.data(), nullptr));
  const auto exists = [](const std::wstring& file) {
    return GetFileAttributesW(file.c_str()) != INVALID_FILE_ATTRIBUTES;
  };
  return exists(full) || exists(full + L".dll") ? full : std::wstring();
}

}  // namespace

void* open(const std::string& path, Binding, std::string& problem) {
  const std::wstring name = widen(path);
  const std::wstring file = fileAt(name);
  // The altered search looks for a DLL's imports beside it, and still on the PATH.
  HMODULE module = file.empty()
                       ? LoadLibraryW(name.c_str())
                       : LoadLibraryExW(file.c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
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

}  // namespace haft::library

#endif
