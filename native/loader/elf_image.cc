#include "loader/elf_image.h"

#ifdef __GLIBC__

#include <dlfcn.h>
#include <elf.h>
#include <unistd.h>

#include <array>
#include <cstring>

namespace haft::library {
namespace {

// Appends some values at the next multiple of 8, and returns their offset.
template <typename Values>
uint64_t appendAligned(std::string& image, const Values& values) {
  const size_t offset = (image.size() + 7) / 8 * 8;
  image.resize(offset);
  image.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof values[0]);
  return offset;
}

uint32_t gnuHash(const std::string& name) {
  uint32_t hash = 5381;
  for (const unsigned char byte : name) hash = hash * 33 + byte;
  return hash;
}

// One bucket is enough, because the Bloom filter turns away nearly every other name.
uint64_t appendHashTable(std::string& image, const AbsoluteSymbols& symbols) {
  constexpr uint32_t firstSymbol = 1;
  constexpr uint32_t filterWords = 64;
  constexpr uint32_t filterShift = 12;
  std::array<uint64_t, filterWords> filter{};
  std::vector<uint32_t> bucketAndChain{symbols.empty() ? 0 : firstSymbol};
  for (const auto& symbol : symbols) {
    const uint32_t hash = gnuHash(symbol.first);
    filter[hash / 64 % filterWords] |= 1ULL << hash % 64 | 1ULL << (hash >> filterShift) % 64;
    // The lowest bit marks the end of the chain.
    bucketAndChain.push_back((hash & ~1U) | (bucketAndChain.size() == symbols.size() ? 1 : 0));
  }
  const std::array<uint32_t, 4> header{1, firstSymbol, filterWords, filterShift};
  const uint64_t offset = appendAligned(image, header);
  appendAligned(image, filter);
  appendAligned(image, bucketAndChain);
  return offset;
}

// haft's own header says which processor, byte order and ABI the loader accepts.
Elf64_Ehdr fileHeader(uint16_t segmentCount) {
  Dl_info self{};
  dladdr(reinterpret_cast<void*>(fileHeader), &self);
  Elf64_Ehdr header = *static_cast<const Elf64_Ehdr*>(self.dli_fbase);
  header.e_type = ET_DYN;
  header.e_entry = header.e_shoff = 0;
  header.e_shnum = header.e_shstrndx = 0;
  header.e_phoff = sizeof header;
  header.e_phnum = segmentCount;
  return header;
}

}  // namespace

std::string elfImage(const AbsoluteSymbols& symbols, const std::vector<std::string>& libraries) {
  std::string names(1, '\0');
  const auto addName = [&names](const std::string& name) {
    const auto offset = static_cast<uint32_t>(names.size());
    names.append(name).push_back('\0');
    return offset;
  };

  std::vector<Elf64_Sym> table(1);
  for (const auto& [name, symbol] : symbols) {
    const unsigned char info = ELF64_ST_INFO(STB_GLOBAL, symbol.isFunction ? STT_FUNC : STT_OBJECT);
    const auto address = reinterpret_cast<Elf64_Addr>(symbol.address);
    table.push_back({addName(name), info, STV_DEFAULT, SHN_ABS, address, symbol.size});
  }

  struct Headers {
    Elf64_Ehdr file;
    Elf64_Phdr load, dynamic, stack;
  };
  std::string image(sizeof(Headers), '\0');
  std::vector<Elf64_Dyn> entries;
  const auto addEntry = [&entries](Elf64_Sxword tag, uint64_t value) {
    entries.push_back({tag, {value}});
  };
  for (const std::string& library : libraries) addEntry(DT_NEEDED, addName(library));
  addEntry(DT_GNU_HASH, appendHashTable(image, symbols));
  addEntry(DT_SYMTAB, appendAligned(image, table));
  addEntry(DT_SYMENT, sizeof(Elf64_Sym));
  addEntry(DT_STRTAB, appendAligned(image, names));
  addEntry(DT_STRSZ, names.size());
  addEntry(DT_NULL, 0);
  const uint64_t dynamic = appendAligned(image, entries);

  // Nothing is executable, so a `noexec` mount can hold it. The loader writes to the entries.
  const auto segment = [](uint32_t type, uint64_t start, uint64_t end, uint64_t alignment) {
    return Elf64_Phdr{type, PF_R | PF_W, start, start, start, end - start, end - start, alignment};
  };
  const Headers headers{
      fileHeader(3),
      segment(PT_LOAD, 0, image.size(), getpagesize()),
      segment(PT_DYNAMIC, dynamic, image.size(), 8),
      // Without this, the loader would make every thread's stack executable.
      segment(PT_GNU_STACK, 0, 0, 16),
  };
  std::memcpy(image.data(), &headers, sizeof headers);
  return image;
}

}  // namespace haft::library

#endif
