#include "audit/pages.h"

#ifdef _WIN32
#include "loader/windows_api.h"
#else
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace haft::audit::pages {

#ifdef _WIN32

size_t size() {
  SYSTEM_INFO system;
  GetSystemInfo(&system);
  return system.dwPageSize;
}

uint8_t* reserve(size_t length) {
  return static_cast<uint8_t*>(VirtualAlloc(nullptr, length, MEM_RESERVE, PAGE_NOACCESS));
}

bool allow(void* start, size_t length, Access access) {
  const DWORD protections[] = {PAGE_NOACCESS, PAGE_READONLY, PAGE_READWRITE};
  const DWORD protection = protections[static_cast<size_t>(access)];
  DWORD before = 0;
  return length == 0 || (VirtualAlloc(start, length, MEM_COMMIT, protection) != nullptr &&
                         VirtualProtect(start, length, protection, &before) != 0);
}

void discard(void* start, size_t length) { VirtualFree(start, length, MEM_DECOMMIT); }

void release(void* start, size_t /*length*/) { VirtualFree(start, 0, MEM_RELEASE); }

#else

size_t size() { return static_cast<size_t>(getpagesize()); }

uint8_t* reserve(size_t length) {
  void* start = mmap(nullptr, length, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
  return start == MAP_FAILED ? nullptr : static_cast<uint8_t*>(start);
}

bool allow(void* start, size_t length, Access access) {
  const int protections[] = {PROT_NONE, PROT_READ, PROT_READ | PROT_WRITE};
  return length == 0 || mprotect(start, length, protections[static_cast<size_t>(access)]) == 0;
}

void discard(void* start, size_t length) {
  if (mmap(start, length, PROT_NONE, MAP_PRIVATE | MAP_ANON | MAP_FIXED, -1, 0) == MAP_FAILED)
    allow(start, length, Access::None);
}

void release(void* start, size_t length) { munmap(start, length); }

#endif

}  // namespace haft::audit::pages
