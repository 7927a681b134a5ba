#include "audit/heap.h"

#include <algorithm>

#ifdef __GLIBC__
#include <sys/uio.h>
#include <unistd.h>
#endif

namespace haft::audit::heap {

Blocks& blocks() {
  static Blocks& all = *new Blocks;
  return all;
}

Entry* at(Word address) {
  auto found = blocks().upper_bound(address);
  if (found == blocks().begin()) return nullptr;
  --found;
  const Allocation& block = found->second;
  // An empty block has an address too.
  return address - found->first < std::max<size_t>(block.size, 1) ? &*found : nullptr;
}

void claim(Word address, const Interest& interest) {
  Entry* entry = at(address);
  if (entry == nullptr || entry->second.freeing) return;
  Interest& current = entry->second.interest;
  const bool ends = interest.claim == Claim::Survived || interest.claim == Claim::Consumed;
  if (interest.claim <= current.claim || (ends && current.claim == Claim::Held)) current = interest;
}

void claimTargets(Span memory, const Interest& interest) {
  // An object's pointers are near its start, and a buffer may be huge.
  Word words[512];
  const size_t count = std::min(memory.size / sizeof(Word), std::size(words));
  if (blocks().empty() || !readSafely({memory.start, count * sizeof(Word)}, words)) return;
  for (size_t i = 0; i < count; i++) {
    if (!memory.holds(words[i])) claim(words[i], interest);
  }
}

void claimAround(Word address, const Place& place) {
  const Entry* entry = at(address);
  if (entry == nullptr || entry->second.freeing) return;
  claim(address, {Claim::Survived, place});
  claimTargets({address, entry->first + entry->second.size - address}, {Claim::Left, place});
}

#ifdef __GLIBC__

bool readSafely(Span memory, void* target) {
  const iovec to{target, memory.size};
  const iovec from{pointerOf(memory.start), memory.size};
  return process_vm_readv(getpid(), &to, 1, &from, 1, 0) == static_cast<ssize_t>(memory.size);
}

#else

bool readSafely(Span /*memory*/, void* /*target*/) { return false; }

#endif

}  // namespace haft::audit::heap
