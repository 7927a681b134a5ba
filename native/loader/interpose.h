// Puts functions of haft's in place of the process's own, for the libraries of a glibc process.
#pragma once

#include <string>
#include <vector>

#include "loader/elf_image.h"

namespace haft::library {

struct Interposer {
  std::string name;
  void* forOpened;  // For the libraries that haft opens from now on, through their prefaces.
  void* forOthers;  // For every other, by changing its table of imports.
};

// For good, and only once. The executable, the preloaded libraries and haft itself keep the
// originals.
void interpose(std::vector<Interposer> interposers);
// Does it for the objects that have been loaded without a preface since. It is quick if there are
// none.
void interposeOnNewObjects();

// The host's symbols, with the interposers in place.
AbsoluteSymbols withInterposers(AbsoluteSymbols symbols);
// What a declaration gets for a function that is at `address`.
void* interposed(const std::string& name, void* address);

}  // namespace haft::library
