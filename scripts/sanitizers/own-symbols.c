// Node exports its own zlib and OpenSSL, which capture the inner calls of the system's, and the two
// copies do not mix. haft prevents that with RTLD_DEEPBIND, which the sanitizers refuse. This
// preloaded dlopen points the captured functions back, and leaves the sanitizer's own in place.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <link.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <unistd.h>

typedef void* Open(const char* path, int flags);

// For a function that Node only takes the address of, such as free, it has a stub but no
// definition.
static bool isDefinedByNode(void* function) {
  Dl_info info;
  struct link_map* object;
  const Elf64_Sym* symbol;
  return dladdr1(function, &info, (void**)&object, RTLD_DL_LINKMAP) && object->l_prev == NULL &&
         dladdr1(function, &info, (void**)&symbol, RTLD_DL_SYMENT) && symbol != NULL &&
         symbol->st_shndx != SHN_UNDEF;
}

static void rebind(const struct link_map* object, void* library, int tableTag, int sizeTag) {
  Elf64_Xword tags[DT_NUM] = {0};
  for (const Elf64_Dyn* entry = object->l_ld; entry->d_tag != DT_NULL; entry++) {
    if (entry->d_tag < DT_NUM) tags[entry->d_tag] = entry->d_un.d_val;
  }
  const Elf64_Rela* table = (const Elf64_Rela*)tags[tableTag];
  const Elf64_Addr pageSize = (Elf64_Addr)getpagesize();
  for (size_t i = 0; i < tags[sizeTag] / sizeof *table; i++) {
    const Elf64_Sym* symbol = (const Elf64_Sym*)tags[DT_SYMTAB] + ELF64_R_SYM(table[i].r_info);
    if (ELF64_ST_TYPE(symbol->st_info) != STT_FUNC) continue;
    void** slot = (void**)(object->l_addr + table[i].r_offset);
    void* own = dlsym(library, (const char*)tags[DT_STRTAB] + symbol->st_name);
    if (own == NULL || own == *slot || !isDefinedByNode(*slot)) continue;
    mprotect((void*)((Elf64_Addr)slot & -pageSize), pageSize, PROT_READ | PROT_WRITE);
    *slot = own;
  }
}

void* dlopen(const char* path, int flags) {
  Open* open = (Open*)dlsym(RTLD_NEXT, "dlopen");
  // Only haft asks for RTLD_NODELETE.
  if (!(flags & RTLD_NODELETE) || open(path, RTLD_NOW | RTLD_NOLOAD)) return open(path, flags);
  void* library = open(path, flags);
  struct link_map* object;
  if (library == NULL || dlinfo(library, RTLD_DI_LINKMAP, &object) != 0) return library;
  // The libraries that came in with it follow it in the list.
  for (; object != NULL; object = object->l_next) {
    void* member = open(object->l_name, RTLD_NOW | RTLD_NOLOAD);
    rebind(object, member, DT_JMPREL, DT_PLTRELSZ);
    rebind(object, member, DT_RELA, DT_RELASZ);
  }
  return library;
}
