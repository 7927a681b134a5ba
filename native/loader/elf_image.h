// Writes the smallest shared object that glibc will load: it has no code, only names.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace haft::library {

struct AbsoluteSymbol {
  void* address;
  uint64_t size;
  bool isFunction;
};

using AbsoluteSymbols = std::map<std::string, AbsoluteSymbol>;

// The bytes of an object for this processor that defines `symbols` and needs `libraries`, in order.
std::string elfImage(const AbsoluteSymbols& symbols, const std::vector<std::string>& libraries);

}  // namespace haft::library
