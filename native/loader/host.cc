#include "loader/host.h"

#ifdef __GLIBC__

#include <dlfcn.h>
#include <link.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "loader/dynamic_section.h"

namespace haft::library {
namespace {

void addAllocator(link_map* executable, AbsoluteSymbols& symbols) {
  const auto add = [&](const std::string& name) {
    if (void* address = dlsym(executable, name.c_str())) symbols[name] = {address, 0, true};
  };
  for (const char* name :
       {"malloc", "calloc", "realloc", "reallocarray", "free", "free_sized", "free_aligned_sized",
        "aligned_alloc", "posix_memalign", "memalign", "valloc", "pvalloc", "malloc_usable_size"}) {
    add(name);
  }
  // Every form of `new`, `new[]`, `delete` and `delete[]`.
  for (const std::string alignment : {"", "St11align_val_t"}) {
    for (const char* plain : {"_Znwm", "_Znam", "_ZdlPv", "_ZdaPv"}) {
      add(plain + alignment);
      add(plain + alignment + "RKSt9nothrow_t");
    }
    for (const char* sized : {"_ZdlPvm", "_ZdaPvm"}) add(sized + alignment);
  }
}

// An executable copies the variables that it uses, such as `environ`, out of their libraries, and
// the originals go stale.
void addCopiedVariables(const DynamicSection& executable, AbsoluteSymbols& symbols) {
  const auto* table = executable.table<Elf64_Sym>(DT_SYMTAB);
  const auto* relocations = executable.table<Elf64_Rela>(DT_RELA);
  const size_t relocationCount = executable.number(DT_RELASZ) / sizeof(Elf64_Rela);
  std::set<Elf64_Addr> copies;
  // The first ones, which may be very many, name no symbol.
  for (size_t i = executable.number(DT_RELACOUNT); i < relocationCount; i++) {
    // Each processor has its own number for a copy relocation, but no other kind fills in the very
    // symbol that it names.
    const Elf64_Sym& symbol = table[ELF64_R_SYM(relocations[i].r_info)];
    if (symbol.st_shndx != SHN_UNDEF && symbol.st_value == relocations[i].r_offset)
      copies.insert(symbol.st_value);
  }
  if (copies.empty()) return;

  // A relocation gives one of a variable's names: `__environ`, say, and not `environ`.
  const char* names = executable.table<char>(DT_STRTAB);
  const Elf64_Addr lowest = *copies.begin();
  const Elf64_Addr span = *copies.rbegin() - lowest;
  std::for_each(table, table + executable.symbolCount(), [&](const Elf64_Sym& symbol) {
    // The copies lie together, so this rules out nearly all of Node's tens of thousands.
    if (symbol.st_value - lowest > span) return;
    if (ELF64_ST_TYPE(symbol.st_info) == STT_OBJECT && copies.count(symbol.st_value) > 0)
      symbols[names + symbol.st_name] = {executable.at(symbol.st_value), symbol.st_size, false};
  });
}

std::set<link_map*> neededBy(const link_map* executable) {
  const DynamicSection section(*executable);
  std::set<link_map*> needed;
  for (const uint64_t name : section.all(DT_NEEDED)) {
    if (link_map* object = loadedObject(section.table<char>(DT_STRTAB) + name))
      needed.insert(object);
  }
  return needed;
}

// The loader lists the executable, the kernel's own object, the preloaded libraries, and then those
// that the executable needs. LD_PRELOAD would not do: it may have changed, and is not the only way.
std::vector<link_map*> preloadsOf(link_map* executable, std::set<link_map*> needed) {
  std::vector<link_map*> preloads;
  for (link_map* object = executable; !needed.empty();) {
    object = object->l_next;
    const bool isFile = std::strchr(object->l_name, '/') != nullptr;
    // Only an object that has been opened can be searched.
    if (needed.erase(object) == 0 && isFile) preloads.push_back(loadedObject(object->l_name));
  }
  return preloads;
}

}  // namespace

Host::Host() {
  auto* executable = static_cast<link_map*>(dlopen(nullptr, RTLD_LAZY));
  addAllocator(executable, symbols_);
  addCopiedVariables(DynamicSection(*executable), symbols_);
  needed_ = neededBy(executable);
  preloads_ = preloadsOf(executable, needed_);
}

const Host& Host::get() {
  // Never destroyed: a worker may load a library while the process exits.
  static const Host& host = *new Host;
  return host;
}

std::vector<std::string> Host::preloads() const {
  std::vector<std::string> paths;
  paths.reserve(preloads_.size());
  for (const link_map* preload : preloads_) paths.emplace_back(preload->l_name);
  return paths;
}

void* Host::replacementOf(const std::string& name, void* address, void* library) const {
  if (const auto found = symbols_.find(name); found != symbols_.end()) {
    // Whoever declares `free` from an allocator such as jemalloc means that allocator's own.
    auto* object = static_cast<link_map*>(library);
    const bool isOwn = needed_.count(object) == 0 && liesIn(object, address);
    return isOwn && found->second.isFunction ? nullptr : found->second.address;
  }
  for (link_map* preload : preloads_) {
    // The search goes on into what the preloaded library needs, which replaces nothing.
    void* preloaded = dlsym(preload, name.c_str());
    if (preloaded != nullptr && liesIn(preload, preloaded)) return preloaded;
  }
  return nullptr;
}

}  // namespace haft::library

#endif
