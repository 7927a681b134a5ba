#include "loader/interpose.h"

#ifdef __GLIBC__

#include <dlfcn.h>
#include <gnu/libc-version.h>
#include <link.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <mutex>

#include "loader/dynamic_section.h"
#include "loader/host.h"

namespace haft::library {
namespace {

std::atomic<const std::vector<Interposer>*> installed{nullptr};

void* originalOf(const std::string& name) {
  const auto found = Host::get().symbols().find(name);
  return found != Host::get().symbols().end() ? found->second.address : nullptr;
}

struct Loaded {
  std::string path;
  // The pages that the loader made read-only when it had filled in the imports.
  uintptr_t sealedStart = 0;
  uintptr_t sealedEnd = 0;
};

std::vector<Loaded> loadedLibraries() {
  const auto add = [](dl_phdr_info* info, size_t /*size*/, void* data) {
    Loaded object{info->dlpi_name};
    if (object.path.find('/') == std::string::npos || info->dlpi_addr == getauxval(AT_BASE))
      return 0;
    const auto page = static_cast<uintptr_t>(getpagesize());
    for (size_t i = 0; i < info->dlpi_phnum; i++) {
      const auto& segment = info->dlpi_phdr[i];
      if (segment.p_type != PT_GNU_RELRO) continue;
      object.sealedStart = (info->dlpi_addr + segment.p_vaddr) / page * page;
      object.sealedEnd = (info->dlpi_addr + segment.p_vaddr + segment.p_memsz) / page * page;
    }
    static_cast<std::vector<Loaded>*>(data)->push_back(std::move(object));
    return 0;
  };
  std::vector<Loaded> all;
  dl_iterate_phdr(add, &all);
  return all;
}

void overwrite(const Loaded& object, void** import, void* function) {
  const auto page = static_cast<uintptr_t>(getpagesize());
  const uintptr_t start = reinterpret_cast<uintptr_t>(import) / page * page;
  const bool isSealed = start >= object.sealedStart && start < object.sealedEnd;
  if (isSealed && mprotect(reinterpret_cast<void*>(start), page, PROT_READ | PROT_WRITE) != 0)
    return;
  __atomic_store_n(import, function, __ATOMIC_RELEASE);
  if (isSealed) mprotect(reinterpret_cast<void*>(start), page, PROT_READ);
}

void rebind(const Loaded& object, const link_map& map, const Interposer& interposer) {
  const DynamicSection section(map);
  const auto* symbols = section.table<Elf64_Sym>(DT_SYMTAB);
  const char* names = section.table<char>(DT_STRTAB);
  void* original = originalOf(interposer.name);
  // The C library imports its own allocator, so that a program can replace it.
  const bool isLibc = liesIn(&map, reinterpret_cast<void*>(gnu_get_libc_version));
#ifdef __SANITIZE_THREAD__
  // It allocates for the sanitizer on a new thread, before instrumented code can run there.
  if (isLibc) return;
#endif
  const auto rebindAll = [&](Elf64_Sxword table, size_t first, size_t bytes) {
    const auto* relocations = section.table<Elf64_Rela>(table);
    for (size_t i = first; i < bytes / sizeof(Elf64_Rela); i++) {
      const Elf64_Sym& symbol = symbols[ELF64_R_SYM(relocations[i].r_info)];
      if (interposer.name != names + symbol.st_name || (symbol.st_shndx != SHN_UNDEF && !isLibc))
        continue;
      auto* import = static_cast<void**>(section.at(relocations[i].r_offset));
      // A variable may have been set since. An entry for calls holds the function, or the way to
      // look it up, and neither need be the address that the executable gives it.
      const bool isDone = *import == interposer.forOpened || *import == interposer.forOthers;
      if (table == DT_JMPREL ? !isDone : *import == original)
        overwrite(object, import, interposer.forOthers);
    }
  };
  rebindAll(DT_RELA, section.number(DT_RELACOUNT), section.number(DT_RELASZ));
  rebindAll(DT_JMPREL, 0, section.number(DT_PLTRELSZ));
}

uint64_t countLoads() {
  uint64_t loads = 0;
  const auto read = [](dl_phdr_info* info, size_t /*size*/, void* data) {
    *static_cast<uint64_t*>(data) = info->dlpi_adds;
    return 1;
  };
  dl_iterate_phdr(read, &loads);
  return loads;
}

}  // namespace

void interpose(std::vector<Interposer> interposers) {
  const auto isAbsent = [](const Interposer& each) { return originalOf(each.name) == nullptr; };
  interposers.erase(std::remove_if(interposers.begin(), interposers.end(), isAbsent),
                    interposers.end());
  installed = new std::vector(std::move(interposers));
  interposeOnNewObjects();
}

void interposeOnNewObjects() {
  static std::atomic<uint64_t> seen{0};
  static std::mutex& mutex = *new std::mutex;
  const uint64_t loads = countLoads();
  if (installed == nullptr || seen.exchange(loads) == loads) return;
  const std::lock_guard lock(mutex);
  const std::vector<std::string> preloads = Host::get().preloads();
  for (const Loaded& object : loadedLibraries()) {
    if (std::find(preloads.begin(), preloads.end(), object.path) != preloads.end()) continue;
    // This waits for another thread that is still loading it, and keeps it loaded meanwhile.
    link_map* map = loadedObject(object.path.c_str());
    if (map == nullptr) continue;
    if (!liesIn(map, reinterpret_cast<void*>(rebind))) {
      for (const Interposer& interposer : *installed) rebind(object, *map, interposer);
    }
    dlclose(map);
  }
}

AbsoluteSymbols withInterposers(AbsoluteSymbols symbols) {
  if (installed == nullptr) return symbols;
  for (const Interposer& each : *installed) symbols[each.name].address = each.forOpened;
  return symbols;
}

void* interposed(const std::string& name, void* address) {
  if (installed == nullptr || address != originalOf(name)) return address;
  return withInterposers(Host::get().symbols())[name].address;
}

}  // namespace haft::library

#endif
