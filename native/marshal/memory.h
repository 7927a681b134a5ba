// Memory for the length of one call.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <vector>

namespace haft {

// The most that haft allocates or copies at once: the longest Buffer of Node 20.
constexpr size_t kLargestBuffer = size_t{1} << 32;

struct FreeMemory {
  void operator()(void* memory) const { std::free(memory); }
};
using Block = std::unique_ptr<uint8_t, FreeMemory>;

// Every block has this many bytes to spare: for a closing NUL, and for a struct read by whole
// words.
constexpr size_t kSlack = 8;

// Null if there is no room.
inline Block allocateBlock(size_t size, bool zeroed) {
  if (size > kLargestBuffer) return nullptr;
  return Block(
      static_cast<uint8_t*>(zeroed ? std::calloc(size + kSlack, 1) : std::malloc(size + kSlack)));
}

// Every block is aligned this well.
constexpr size_t kUsualAlignment = 16;

// How much more to allocate for an alignment, and where the memory then starts.
inline size_t paddingFor(size_t alignment) { return alignment > kUsualAlignment ? alignment : 0; }
inline uint8_t* alignUp(uint8_t* memory, size_t alignment) {
  if (alignment <= kUsualAlignment || memory == nullptr) return memory;
  return memory + (0 - reinterpret_cast<uintptr_t>(memory)) % alignment;
}

class Scratch {
 public:
  // Written out, so that making one does not zero it.
  Scratch() {}  // NOLINT(modernize-use-equals-default)

  // Null if there is no room.
  uint8_t* allocate(size_t size, bool zeroed = false) {
    if (size < sizeof inline_ && used_ + size + kSlack <= sizeof inline_) {
      uint8_t* memory = inline_ + used_;
      used_ += (size + kSlack + 15) & ~size_t{15};
      if (zeroed) std::memset(memory, 0, size + kSlack);
      return memory;
    }
    return blocks_.emplace_back(allocateBlock(size, zeroed)).get();
  }

  // A copy, followed by a NUL.
  uint8_t* copy(const void* data, size_t size) {
    uint8_t* memory = allocate(size);
    if (memory == nullptr) return nullptr;
    if (size > 0) std::memcpy(memory, data, size);
    memory[size] = 0;
    return memory;
  }

 private:
  alignas(16) uint8_t inline_[512];
  size_t used_ = 0;
  std::vector<Block> blocks_;
};

}  // namespace haft
