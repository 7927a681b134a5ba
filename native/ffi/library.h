// A shared library. All that differs between operating systems in loading one is here.
#pragma once

#include <string>

namespace haft::library {

// Loads a library for good. Returns null, and says why in `problem`, if it cannot.
void* open(const std::string& path, std::string& problem);

// Null if the library has no such symbol.
void* find(void* library, const std::string& symbol);

// Keeps haft itself loaded for good. Node unloads an addon with the worker that loaded it, and C
// may still hold a callback's address then.
void pinSelf();

}  // namespace haft::library
