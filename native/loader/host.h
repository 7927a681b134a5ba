// What every library in a glibc process must take from that process, whatever it defines itself.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "loader/elf_image.h"

struct link_map;

namespace haft::library {

class Host {
 public:
  static const Host& get();

  // The allocator, and the variables that the executable has moved out of its libraries.
  const AbsoluteSymbols& symbols() const { return symbols_; }

  // The paths of the preloaded libraries, in order.
  std::vector<std::string> preloads() const;

  // What to use in place of the address that `library` gives for a name, or null if nothing.
  void* replacementOf(const std::string& name, void* address, void* library) const;

 private:
  Host();

  AbsoluteSymbols symbols_;
  std::set<link_map*> needed_;  // By the executable.
  std::vector<link_map*> preloads_;
};

}  // namespace haft::library
