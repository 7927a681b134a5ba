// What glibc's loader knows of the objects that it has loaded.
#pragma once

#include <dlfcn.h>
#include <link.h>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace haft::library {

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
inline link_map* loadedObject(const char* name) {
  return static_cast<link_map*>(dlopen(name, RTLD_LAZY | RTLD_NOLOAD));
}

inline bool liesIn(const link_map* object, void* address) {
  Dl_info info{};
  void* holder = nullptr;
  return dladdr1(address, &info, &holder, RTLD_DL_LINKMAP) != 0 && holder == object;
}

}  // namespace haft::library
