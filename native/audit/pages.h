// Pages of memory, on each system.
#pragma once

#include <cstddef>
#include <cstdint>

namespace haft::audit::pages {

enum class Access : uint8_t { None, Read, Write };

size_t size();
inline size_t roundUp(size_t bytes) { return (bytes + size() - 1) / size() * size(); }

// Addresses that nothing may touch yet. Null if there are none.
uint8_t* reserve(size_t length);
// False if the system refuses, as it does when a process has too many mappings.
bool allow(void* start, size_t length, Access access);
// Gives the memory back, and keeps the addresses untouchable.
void discard(void* start, size_t length);
void release(void* start, size_t length);

}  // namespace haft::audit::pages
