#include "audit/leaks.h"

#ifdef __GLIBC__

#include <link.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <map>
#include <tuple>
#include <unordered_set>
#include <vector>

#include "audit/allocator.h"
#include "audit/findings.h"
#include "audit/heap.h"
#include "audit/lock.h"
#include "audit/report.h"

namespace haft::audit {
namespace {

using Entries = std::unordered_set<const heap::Entry*>;

template <typename Use>
void forEachWord(Span memory, Use use) {
  Word words[512];
  const Word end = memory.start + memory.size;
  // In pieces that each lie within a page, so that an unreadable one hides no other.
  for (Word at = (memory.start + 7) / 8 * 8; at + sizeof(Word) <= end;) {
    const size_t count = std::min<Word>(end - at, sizeof words - at % sizeof words) / sizeof(Word);
    if (heap::readSafely({at, count * sizeof(Word)}, words)) std::for_each_n(words, count, use);
    at += count * sizeof(Word);
  }
}

// The values of this thread's variables and, `withGlobals`, of all others.
std::vector<Word> variables(bool withGlobals) {
  struct Search {
    bool withGlobals;
    std::vector<Span> found;
  } search{withGlobals, {}};
  const auto addObject = [](dl_phdr_info* object, size_t /*size*/, void* data) {
    auto& [withGlobals, found] = *static_cast<Search*>(data);
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
      const auto& segment = object->dlpi_phdr[i];
      if (segment.p_type == PT_TLS && object->dlpi_tls_data != nullptr)
        found.push_back({wordOf(object->dlpi_tls_data), segment.p_memsz});
      if (withGlobals && segment.p_type == PT_LOAD && (segment.p_flags & PF_W) != 0)
        found.push_back({object->dlpi_addr + segment.p_vaddr, segment.p_memsz});
    }
    return 0;
  };
  dl_iterate_phdr(addObject, &search);

  std::vector<Word> words;
  const auto add = [&](Word word) {
    if (word != 0) words.push_back(word);
  };
  for (const Span& memory : search.found) forEachWord(memory, add);
  // glibc gives NULL for a key that nobody has made.
  for (pthread_key_t key = 0; key < PTHREAD_KEYS_MAX; key++) add(wordOf(pthread_getspecific(key)));
  return words;
}

// Adds what an address leads to, and gives the bytes of the blocks that were not there before.
size_t reach(Word address, Entries& reached) {
  size_t bytes = 0;
  std::vector<const heap::Entry*> pending;
  const auto follow = [&](Word word) {
    const heap::Entry* entry = heap::at(word);
    if (entry != nullptr && !entry->second.freeing && reached.insert(entry).second)
      pending.push_back(entry);
  };
  for (follow(address); !pending.empty();) {
    const auto& [start, block] = *pending.back();
    pending.pop_back();
    bytes += block.size;
    forEachWord({start, block.size}, follow);
  }
  return bytes;
}

// Those of them that nothing leads to. A block of no interest that no suspect leads to may be held
// where the audit cannot look, such as another thread's stack, so what it leads to is no leak.
std::vector<const heap::Entry*> lostAmong(std::vector<const heap::Entry*> suspects,
                                          const std::vector<Word>& roots, Entries& reached) {
  const auto dropReached = [&] {
    const auto isReached = [&](const heap::Entry* each) { return reached.count(each) > 0; };
    suspects.erase(std::remove_if(suspects.begin(), suspects.end(), isReached), suspects.end());
  };
  for (const Word root : roots) reach(root, reached);
  dropReached();
  if (suspects.empty()) return suspects;
  Entries explained = reached;
  for (const heap::Entry* suspect : suspects) reach(suspect->first, explained);
  for (const heap::Entry& entry : heap::blocks()) {
    if (entry.second.interest.claim == heap::Claim::Held || explained.count(&entry) == 0)
      reach(entry.first, reached);
  }
  dropReached();
  return suspects;
}

void warnOfLeaks() {
  stopHoldingBack();
  const std::vector<Word> roots = variables(true);
  const Lock lock;
  if (Word probe = 0; !heap::readSafely({wordOf(&kMaxParameters), sizeof probe}, &probe)) {
    Report() << "this system forbids process_vm_readv, so leaks cannot be found.\n";
    return;
  }
  std::vector<const heap::Entry*> suspects;
  for (const heap::Entry& entry : heap::blocks()) {
    const heap::Claim claim = entry.second.interest.claim;
    if (claim != heap::Claim::None && claim != heap::Claim::Held) suspects.push_back(&entry);
  }
  if (suspects.empty()) return;
  Entries reached;
  suspects = lostAmong(std::move(suspects), roots, reached);
  std::sort(suspects.begin(), suspects.end(), [](const heap::Entry* a, const heap::Entry* b) {
    return std::tie(a->second.interest.claim, a->second.visit) <
           std::tie(b->second.interest.claim, b->second.visit);
  });

  struct Leak {
    const heap::Interest* first;
    size_t count;
    size_t bytes;
  };
  std::map<std::tuple<std::string, std::string, size_t>, Leak> leaks;
  for (const heap::Entry* suspect : suspects) {
    if (reached.count(suspect) > 0) continue;
    const heap::Interest& interest = suspect->second.interest;
    const Declaration& declaration = *interest.place.site->declaration;
    const std::tuple key(declaration.label, declaration.text, interest.place.position);
    Leak& leak = leaks.try_emplace(key, Leak{&interest, 0, 0}).first->second;
    leak.count++;
    leak.bytes += reach(suspect->first, reached);
  }
  for (const auto& [key, leak] : leaks) warnOfLeak(*leak.first, leak.count, leak.bytes);
}

}  // namespace

void warnOfLeaksAtExit() {
  static_cast<void>(std::atexit(warnOfLeaks));
  // Bun ends this way.
  static_cast<void>(std::at_quick_exit(warnOfLeaks));
}

bool isHeldByThisThread(Span memory) {
  if (syscall(SYS_gettid) == getpid()) return false;
  const std::vector<Word> words = variables(false);
  return std::any_of(words.begin(), words.end(), [&](Word word) { return memory.holds(word); });
}

}  // namespace haft::audit

#else

namespace haft::audit {

void warnOfLeaksAtExit() {}
bool isHeldByThisThread(Span /*memory*/) { return false; }

}  // namespace haft::audit

#endif
