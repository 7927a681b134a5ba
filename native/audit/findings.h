// From what went wrong to the declaration that is likely at fault, and the word that it lacks. Each
// `report` ends the process. The caller has the lock, and may be a signal handler.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "audit/guarded.h"
#include "audit/heap.h"
#include "audit/site.h"

namespace haft::audit {

// About the memory and the callbacks that C is given. In argument_findings.cc.

// C touched what it must not, in the pages of a block.
[[noreturn]] void reportTouch(const Guarded& block, Word address);
[[noreturn]] void reportOverrun(const Guarded& block);
// A system call failed with EFAULT, where C's own code would have crashed.
[[noreturn]] void reportBadAddress(const SiteRef& site);
[[noreturn]] void reportFreedArgument(const Guarded& block, const heap::Freeing& freeing);
[[noreturn]] void reportLateCallback(const Place& place, wire::Keep keep);
void noteUnguarded(const Place& place);

// About C's own memory. In heap_findings.cc.

// `now` is the call that uses it or, if `isFreedAgain`, frees it.
[[noreturn]] void reportUseAfterFree(const heap::Entry& entry, const heap::Freeing& now,
                                     bool isFreedAgain);
[[noreturn]] void reportUseAfterClose(const Object& object, const SiteRef& closing,
                                      bool isFreedAgain);
// `owner` is the position in `freeing` of a handle that the object was borrowed from, if known.
[[noreturn]] void reportFreedWhileOpen(const Object& object, const SiteRef& freeing,
                                       std::optional<size_t> owner);
// haft was to free what no allocator gave. `what` goes on from "which".
[[noreturn]] void reportNotABlock(const heap::Freeing& freeing, std::string_view what);
void noteUnpaged(const Site& site);
void warnOfLeak(const heap::Interest& interest, size_t count, size_t bytes);

}  // namespace haft::audit
