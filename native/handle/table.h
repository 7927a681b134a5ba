#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "handle/handle.h"
#include "plan/frame.h"

namespace haft {

// The storage of handles, by index. It grows in chunks, so that a handle never moves.
class HandleTable {
 public:
  HandleTable() {
    while (size_ <= kNullIndex) append();
  }

  Handle& operator[](uint32_t index) const {
    return chunks_[index / kChunkSize][index % kChunkSize];
  }
  uint32_t size() const { return size_; }

  // The handle that JavaScript means, in whatever state, or null if it is gone.
  Handle* find(const Slot& reference) const {
    Handle& handle = (*this)[reference.handle.index];
    const bool exists =
        handle.generation == reference.handle.generation && handle.state != lifetime::State::Free;
    return exists ? &handle : nullptr;
  }

  // Prefers the index freed last, whose capsule JavaScript most likely has ready.
  Handle& take() {
    if (free_.empty()) return append();
    Handle& handle = (*this)[free_.back()];
    free_.pop_back();
    return handle;
  }

  void giveBack(const Handle& handle) { free_.push_back(handle.index); }

 private:
  static constexpr uint32_t kChunkSize = 256;

  Handle& append() {
    if (size_ % kChunkSize == 0) chunks_.push_back(std::make_unique<Handle[]>(kChunkSize));
    Handle& handle = (*this)[size_];
    handle.index = size_++;
    return handle;
  }

  std::vector<std::unique_ptr<Handle[]>> chunks_;
  std::vector<uint32_t> free_;
  uint32_t size_ = 0;
};

}  // namespace haft
