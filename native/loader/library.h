// A shared library. All that differs between operating systems in loading one is in this folder.
#pragma once

#include <string>

namespace haft::library {

// Windows has neither choice.
struct Binding {
  // Libraries that are loaded later may use its symbols.
  bool global = false;
  // A function that it imports is looked up at its first call, and so may be missing until then.
  bool lazy = false;
};

// Loads a library for good. Returns null, and says why in `problem`, if it cannot.
void* open(const std::string& path, Binding binding, std::string& problem);

// The definition that the library itself uses. Null if it has no such symbol.
void* find(void* library, const std::string& symbol);

// Keeps haft itself loaded for good. Node unloads an addon with the worker that loaded it, and C
// may still hold a callback's address then.
void pinSelf();

}  // namespace haft::library
