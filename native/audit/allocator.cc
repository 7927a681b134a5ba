// Every block comes from the process's own allocator, so code that the watch does not reach can
// still free it. Its entry then goes stale, until its address is seen again.

#include "audit/allocator.h"

#ifdef __GLIBC__

#include <dlfcn.h>
#include <malloc.h>
#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <deque>

#include "audit/findings.h"
#include "audit/guarded.h"
#include "audit/heap.h"
#include "audit/lock.h"
#include "audit/pages.h"
#include "loader/interpose.h"

namespace haft::audit {
namespace {

// A paged block takes two pages however small it is, and two mappings while it is held back.
constexpr size_t kMostPagedInCall = 1024;
constexpr size_t kMostPaged = 32'768;
constexpr size_t kMostHeldBack = 8192;
constexpr size_t kMostBytesHeldBack = size_t{256} << 20;
// A library's own allocator may keep a header before what it gives.
constexpr size_t kLongestHeader = 64;

struct HeldBack {
  std::deque<Word> blocks;
  size_t bytes = 0;
  bool hasStopped = false;
};

HeldBack& heldBack() {
  static HeldBack& all = *new HeldBack;
  return all;
}

std::atomic<size_t> livePaged{0};
std::atomic<bool> isWatching{false};

size_t pagedSize(size_t size) { return pages::roundUp(std::max<size_t>(size, 1)); }

void freeOldest() {
  HeldBack& held = heldBack();
  const auto entry = heap::blocks().extract(held.blocks.front());
  held.blocks.pop_front();
  const heap::Allocation& block = entry.mapped();
  held.bytes -= block.usable;
  if (block.isPaged)
    pages::allow(pointerOf(entry.key()), pagedSize(block.size), pages::Access::Write);
  std::free(pointerOf(entry.key()));
}

void dropPaging(const heap::Allocation& block) {
  if (!block.isPaged) return;
  livePaged--;
  if (activity.visit != nullptr && activity.visit->number == block.visit)
    activity.visit->pagedBlocks--;
}

heap::Blocks::iterator forget(heap::Blocks::iterator entry) {
  dropPaging(entry->second);
  return heap::blocks().erase(entry);
}

void* remember(void* memory, size_t size, bool isPaged) {
  if (memory == nullptr) return nullptr;
  const Lock lock;
  const Word start = wordOf(memory);
  const size_t usable = malloc_usable_size(memory);
  const heap::Entry* first = heap::at(start);
  auto stale = heap::blocks().lower_bound(first != nullptr ? first->first : start);
  while (stale != heap::blocks().end() && stale->first < start + usable)
    stale = stale->second.freeing ? std::next(stale) : forget(stale);

  heap::Allocation block;
  block.size = size;
  block.usable = usable;
  block.visit = activity.visit != nullptr ? activity.visit->number : 0;
  block.isPaged = isPaged;
  heap::blocks().emplace(start, std::move(block));
  if (isPaged) {
    livePaged++;
    activity.visit->pagedBlocks++;
  }
  return memory;
}

bool shouldPage(size_t size) {
  static std::atomic<bool> hasRunOut{false};
  const Visit* visit = activity.visit;
  if (visit == nullptr || !visit->makesObjects || size > kMostBytesHeldBack) return false;
  if (livePaged < kMostPaged) return visit->pagedBlocks < kMostPagedInCall;
  if (!hasRunOut.exchange(true)) noteUnpaged(*visit->site);
  return false;
}

void* allocateWatched(size_t size, size_t alignment, bool zeroed) {
  const bool isPaged = shouldPage(size);
  void* memory = nullptr;
  if (isPaged) {
    memory = memalign(std::max(alignment, pages::size()), pagedSize(size));
    if (memory != nullptr && zeroed) std::memset(memory, 0, size);
  } else if (alignment > 0) {
    memory = memalign(alignment, size);
  } else {
    memory = zeroed ? std::calloc(size, 1) : std::malloc(size);
  }
  return remember(memory, size, isPaged);
}

// Whether haft is calling a destructor, or the `free` of a result, on this very block.
bool isHaftFreeing(Word start) {
  return activity.visit != nullptr && runningHelper.declaration != nullptr &&
         runningHelper.subject - start <= kLongestHeader;
}

heap::Freeing freeingOf(Word start) {
  heap::Freeing freeing{runningSite(), {}};
  if (!isHaftFreeing(start)) return freeing;
  for (const auto& [position, word] : freeing.site->owned) {
    if (word == runningHelper.subject || (word == 0 && !freeing.ownedAt))
      freeing.ownedAt = position;
  }
  return freeing;
}

// The entry of a block that is about to be freed or moved, if it is watched. Reports what must not
// be.
heap::Entry* entryToFree(void* memory) {
  const Word start = wordOf(memory);
  if (const Guarded* block = guardedAt(start)) reportFreedArgument(*block, freeingOf(start));
  heap::Entry* entry = heap::at(start);
  if (entry == nullptr) return nullptr;
  if (entry->second.freeing) reportUseAfterFree(*entry, freeingOf(start), true);
  if (entry->first != start) {
    if (isHaftFreeing(start)) reportNotABlock(freeingOf(start), "lies inside a larger block");
    return nullptr;
  }
  if (entry->second.usable == malloc_usable_size(memory)) return entry;
  forget(heap::blocks().find(start));
  return nullptr;
}

// False if nothing can be learnt from holding it back, and the caller is to free it.
bool holdBack(heap::Entry& entry) {
  auto& [start, block] = entry;
  Visit* visit = activity.visit;
  if (block.hasHandle && visit != nullptr) visit->freed.push_back({start, block.size});
  const bool isTemporary = visit != nullptr && visit->number == block.visit;
  const bool isByHaft = isHaftFreeing(start) || (visit != nullptr && visit->site->destroyed);
  HeldBack& held = heldBack();
  if (held.hasStopped || !(block.hasHandle || isByHaft || (block.isPaged && !isTemporary))) {
    forget(heap::blocks().find(start));
    return false;
  }
  dropPaging(block);
  block.interest = {};
  block.freeing = freeingOf(start);
  if (block.isPaged) pages::allow(pointerOf(start), pagedSize(block.size), pages::Access::None);
  held.blocks.push_back(start);
  held.bytes += block.usable;
  while (held.blocks.size() > kMostHeldBack || held.bytes > kMostBytesHeldBack) freeOldest();
  return true;
}

void freeWatched(void* memory) {
  if (memory == nullptr || Lock::isHeld()) return std::free(memory);
  const int errorNumber = errno;
  Dl_info object{};
  if (isHaftFreeing(wordOf(memory)) && dladdr(memory, &object) != 0) {
    const Lock lock;
    reportNotABlock(freeingOf(wordOf(memory)), "is static data of a library");
  }
  bool isHeldBack = false;
  {
    const Lock lock;
    heap::Entry* entry = entryToFree(memory);
    isHeldBack = entry != nullptr && holdBack(*entry);
  }
  if (!isHeldBack) std::free(memory);
  errno = errorNumber;
}

// Node's own libraries, the C library among them, are watched only while they work for a call.
template <bool kAlways>
struct Allocator {
  static bool isWatched() { return !Lock::isHeld() && (kAlways || isInC()); }

  static void* plain(size_t size) {
    return isWatched() ? allocateWatched(size, 0, false) : std::malloc(size);
  }

  static void* zeroed(size_t count, size_t each) {
    size_t size = 0;
    if (!isWatched() || __builtin_mul_overflow(count, each, &size)) return std::calloc(count, each);
    return allocateWatched(size, 0, true);
  }

  static void* aligned(size_t alignment, size_t size) {
    return isWatched() ? allocateWatched(size, alignment, false) : memalign(alignment, size);
  }

  static int alignedInto(void** memory, size_t alignment, size_t size) {
    if (alignment < sizeof(void*) || (alignment & (alignment - 1)) != 0) return EINVAL;
    void* block = aligned(alignment, size);
    if (block == nullptr) return ENOMEM;
    *memory = block;
    return 0;
  }

  static void* resized(void* memory, size_t size) {
    if (memory == nullptr) return plain(size);
    if (Lock::isHeld()) return std::realloc(memory, size);
    bool mustMove = false;
    {
      const Lock lock;
      const heap::Entry* entry = entryToFree(memory);
      // Moving it every time shows whoever counts on its staying.
      mustMove = entry != nullptr && (entry->second.isPaged || entry->second.hasHandle);
      if (entry != nullptr && !mustMove) forget(heap::blocks().find(entry->first));
    }
    if (!mustMove) {
      void* moved = std::realloc(memory, size);
      return isWatched() ? remember(moved, size, false) : moved;
    }
    void* moved = size > 0 ? plain(size) : nullptr;
    if (size > 0 && moved == nullptr) return nullptr;
    if (size > 0) std::memcpy(moved, memory, std::min(size, malloc_usable_size(memory)));
    freeWatched(memory);
    return moved;
  }
};

template <typename Function>
library::Interposer interposer(const char* name, Function* always, Function* inCalls) {
  return {name, reinterpret_cast<void*>(always), reinterpret_cast<void*>(inCalls)};
}

void* allocateForHandle(size_t size) { return allocateWatched(std::max<size_t>(size, 1), 0, true); }

}  // namespace

bool watchAllocator() {
  using Always = Allocator<true>;
  using InCalls = Allocator<false>;
  {
    // These must exist before anything that makes them could be watched.
    const Lock lock;
    heap::blocks();
    heldBack();
    guardedAt(0);
  }
  pthread_atfork(Lock::take, Lock::giveBack, Lock::giveBack);
  library::interpose({
      interposer("malloc", Always::plain, InCalls::plain),
      interposer("calloc", Always::zeroed, InCalls::zeroed),
      interposer("realloc", Always::resized, InCalls::resized),
      interposer("memalign", Always::aligned, InCalls::aligned),
      interposer("aligned_alloc", Always::aligned, InCalls::aligned),
      interposer("posix_memalign", Always::alignedInto, InCalls::alignedInto),
      interposer("free", freeWatched, freeWatched),
      interposer("free_sized", freeWatched, freeWatched),
      interposer("free_aligned_sized", freeWatched, freeWatched),
  });
  isWatching = true;
  return true;
}

void watchNewLibraries() { library::interposeOnNewObjects(); }

void stopHoldingBack() {
  const Lock lock;
  heldBack().hasStopped = true;
  while (!heldBack().blocks.empty()) freeOldest();
}

void* watchedBuiltIn(std::string_view name) {
  if (!isWatching) return nullptr;
  if (name == "free") return reinterpret_cast<void*>(freeWatched);
  return name == "calloc" ? reinterpret_cast<void*>(allocateForHandle) : nullptr;
}

}  // namespace haft::audit

#else

namespace haft::audit {

bool watchAllocator() { return false; }
void watchNewLibraries() {}
void stopHoldingBack() {}
void* watchedBuiltIn(std::string_view /*name*/) { return nullptr; }

}  // namespace haft::audit

#endif
