#include "audit/guarded.h"

#include <algorithm>
#include <cstring>
#include <deque>
#include <map>

#include "audit/findings.h"
#include "audit/heap.h"
#include "audit/lock.h"
#include "audit/pages.h"

namespace haft::audit {
namespace {

// A live block is two or three mappings, and Linux lets a process have 65,530.
constexpr size_t kMostLive = 12'000;
// The retired blocks that stay untouchable. They hold addresses, and no memory.
constexpr size_t kMostRetired = 16'384;
constexpr size_t kMostRetiredBytes = size_t{1} << 36;
constexpr uint8_t kFiller = 0xa5;

struct GuardedBlocks {
  std::map<Word, Guarded> byMapping;
  std::deque<Word> retired;
  size_t retiredBytes = 0;
  bool hasRunOut = false;
};

GuardedBlocks& guardedBlocks() {
  static GuardedBlocks& all = *new GuardedBlocks;
  return all;
}

uint8_t* guardOf(const Guarded& block) {
  return pointerOf(pages::roundUp(block.data + block.size + block.endingSize));
}

uint8_t* mappingOf(const Guarded& block) { return guardOf(block) + pages::size() - block.mapped; }

void retire(uint8_t* data) {
  const Lock lock;
  Guarded& block = *guardedAt(wordOf(data));
  checkEnd(data);
  if (block.role == Guarded::Role::Output)
    heap::claimTargets({block.data, block.size}, {heap::Claim::Inside, block.place});
  block.isRetired = true;
  pages::discard(mappingOf(block), block.mapped);

  auto& [byMapping, retired, retiredBytes, hasRunOut] = guardedBlocks();
  retired.push_back(wordOf(mappingOf(block)));
  retiredBytes += block.mapped;
  while (retired.size() > kMostRetired || retiredBytes > kMostRetiredBytes) {
    const auto oldest = byMapping.extract(retired.front());
    retired.pop_front();
    retiredBytes -= oldest.mapped().mapped;
    pages::release(pointerOf(oldest.key()), oldest.mapped().mapped);
  }
}

}  // namespace

std::shared_ptr<uint8_t> guard(Guarded wanted) {
  const Lock lock;
  GuardedBlocks& all = guardedBlocks();
  const size_t page = pages::size();
  const size_t needed = wanted.size + wanted.endingSize;
  const size_t aligned = (needed + wanted.alignment - 1) / wanted.alignment * wanted.alignment;
  const size_t room = pages::roundUp(aligned);
  wanted.mapped = room + 2 * page;
  const bool isPossible =
      all.byMapping.size() - all.retired.size() < kMostLive && wanted.alignment <= page;
  uint8_t* mapping = isPossible ? pages::reserve(wanted.mapped) : nullptr;
  if (mapping == nullptr || !pages::allow(mapping + page, room, pages::Access::Write)) {
    if (mapping != nullptr) pages::release(mapping, wanted.mapped);
    if (!std::exchange(all.hasRunOut, true)) noteUnguarded(wanted.place);
    return nullptr;
  }
  uint8_t* data = mapping + page + room - aligned;
  std::memcpy(data + wanted.size, wanted.ending, wanted.endingSize);
  std::memset(data + needed, kFiller, aligned - needed);
  wanted.data = wordOf(data);
  all.byMapping.emplace(wordOf(mapping), std::move(wanted));
  return {data, retire};
}

void seal(const uint8_t* data) {
  const Lock lock;
  const Guarded& block = *guardedAt(wordOf(data));
  if (!block.isConst) return;
  const size_t page = pages::size();
  pages::allow(mappingOf(block) + page, block.mapped - 2 * page, pages::Access::Read);
}

void checkEnd(const uint8_t* data) {
  const Lock lock;
  const Guarded& block = *guardedAt(wordOf(data));
  for (size_t at = block.size; data + at < guardOf(block); at++) {
    if (data[at] != (at < block.size + block.endingSize ? block.ending[at - block.size] : kFiller))
      reportOverrun(block);
  }
}

Guarded* guardedAt(Word address) {
  auto& byMapping = guardedBlocks().byMapping;
  auto found = byMapping.upper_bound(address);
  if (found == byMapping.begin()) return nullptr;
  --found;
  return address - found->first < found->second.mapped ? &found->second : nullptr;
}

}  // namespace haft::audit
