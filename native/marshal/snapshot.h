// A copy of a value that C gives, and of all that it points to. src/marshal/copy.ts reads it.
//
// It is one run of bytes. Each block follows its count, and a pointer becomes the offset of its
// block. Handles, views and user data are listed apart. It is taken on C's thread, without
// recursion, so a list may be of any length and may lead back to itself.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <tuple>
#include <vector>

#include "plan/failure.h"
#include "plan/frame.h"
#include "plan/measure.h"
#include "plan/types.h"

namespace haft {

// In place of a capacity, for memory that is C's.
constexpr size_t kUnknownCount = SIZE_MAX;

// How many elements lie behind a pointer or a view, which has room for `capacity`.
std::optional<size_t> countBehind(const Type& type, const uint8_t* data, size_t capacity,
                                  Operands operands);

// The blocks that a call gave C inside its arguments. C may point into them, and say more than they
// hold.
class OwnBlocks {
 public:
  void add(Word start, size_t size) { ends_.emplace(start + size, start); }
  // The bytes from an address to the end of its block.
  size_t roomAt(Word address) const {
    const auto block = ends_.lower_bound(address);
    return block != ends_.end() && block->second <= address ? block->first - address
                                                            : kUnknownCount;
  }

 private:
  std::map<Word, Word> ends_;
};

class Snapshot {
 public:
  struct Found {
    uint32_t place;
    const Type* type;
    Word word;
    size_t count;
  };

  // What JavaScript gets for each of those. The slot is zero for all but a handle.
  struct Entry {
    Slot slot;
    uint32_t place;
    uint32_t part;
  };

  // Frees what is `owned` within it, but not the value itself. `own` may be null.
  Snapshot(const Output& output, const uint8_t* data, size_t count, const Operands& operands,
           const OwnBlocks* own);

  std::vector<uint8_t> bytes;
  std::vector<Found> found;
  std::optional<FailureKind> failure;

  // Where some bytes lie in C's memory, by their offset from the value's own; null if that is gone.
  uint8_t* originOf(size_t offset, size_t size) const;

 private:
  struct Block {
    size_t offset;
    size_t size;
    Word origin;
    const Type* pointer;
    size_t count;
    Word record;  // The struct in which the pointer lies.
  };

  // A value, in C's memory and in the copy.
  struct Place {
    Word origin;
    size_t offset;

    Place operator+(size_t more) const { return {origin + more, offset + more}; }
  };

  const wire::Flexible* flexibleOf(const Type& type) const;
  std::optional<size_t> flexibleCount(const wire::Flexible& flexible, Word record) const;
  size_t add(const Type& pointer, Word origin, size_t count, Word record);
  void walkBlock(Block block);
  void walkRun(const Type& element, Place place, size_t count, Word record);
  void walk(const Type& type, Place place, Word record, size_t index);
  size_t follow(const Type& type, Word target, Place place, Word record, size_t index);
  size_t fail(FailureKind kind);
  size_t roomAt(Word address) const {
    return own_ != nullptr ? own_->roomAt(address) : kUnknownCount;
  }

  const wire::Inside& inside_;
  const Operands operands_;
  const OwnBlocks* own_;
  std::vector<Block> blocks_;
  // By origin, layout and count, the offsets of the blocks that could lead to themselves.
  std::map<std::tuple<Word, size_t, size_t>, size_t> copied_;
  std::set<Word> owned_;
  std::vector<std::pair<const Helper*, Word>> frees_;
};

}  // namespace haft
