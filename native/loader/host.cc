#include "loader/host.h"

#ifdef __GLIBC__

#include <dlfcn.h>
#include <link.h>

#include <algorithm>
#include <cstring>
#include <set>

namespace haft::library {
namespace {

// The dynamic section of a loaded object.
class DynamicSection {
 public:
  explicit DynamicSection(const link_map& object) : object_(object) {}

  std::vector<uint64_t> all(Elf64_Sxword tag) const {
    std::vector<uint64_t> values;
    for (const Elf64_Dyn* entry = object_.l_ld; entry->d_tag != DT_NULL; entry++) {
      if (entry->d_tag == tag) values.push_back(entry->d_un.d_val);
    }
    return values;
  }

  uint64_t number(Elf64_Sxword tag) const {
    const std::vector<uint64_t> values = all(tag);
    return values.empty() ? 0 : values[0];
  }

  template <typename T>
  const T* table(Elf64_Sxword tag) const {
    const uint64_t value = number(tag);
    if (value == 0) return nullptr;
    // On most processors the loader has added the base already.
    return static_cast<const T*>(at(value < object_.l_addr ? value : value - object_.l_addr));
  }

  void* at(uint64_t offset) const {
    return reinterpret_cast<void*>(object_.l_addr + offset);  // NOLINT(performance-no-int-to-ptr)
  }

  // Only a hash table tells how many symbols there are.
  size_t symbolCount() const {
    if (const auto* classic = table<Elf_Symndx>(DT_HASH)) return classic[1];
    const auto* header = table<uint32_t>(DT_GNU_HASH);
    const uint32_t bucketCount = header[0];
    const uint32_t firstHashed = header[1];
    const uint32_t* buckets = header + 4 + size_t{2} * header[2];
    const uint32_t* chains = buckets + bucketCount;
    size_t last = *std::max_element(buckets, chains);
    if (last < firstHashed) return firstHashed;
    while (chains[last - firstHashed] % 2 == 0) last++;
    return last + 1;
  }

 private:
  const link_map& object_;
};

// In glibc a handle is the object's entry in the loader's list.
link_map* loadedObject(const char* name) {
  return static_cast<link_map*>(dlopen(name, RTLD_LAZY | RTLD_NOLOAD));
}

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

bool liesIn(const link_map* object, void* address) {
  Dl_info info{};
  void* holder = nullptr;
  return dladdr1(address, &info, &holder, RTLD_DL_LINKMAP) != 0 && holder == object;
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
