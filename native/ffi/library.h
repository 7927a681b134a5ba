// A shared library. All that differs between operating systems in loading one is here.
#pragma once

#include <string>

namespace haft::library {

// Loads a library for good. Returns null, and says why in `problem`, if it cannot.
void* open(const std::string& path, std::string& problem);

// Null if the library has no such symbol.
void* find(void* library, const std::string& symbol);

}  // namespace haft::library
