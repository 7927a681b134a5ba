// The `malloc` and `free` that libraries get under the audit, on glibc.
#pragma once

#include <string_view>

namespace haft::audit {

// Puts them in place. False where that cannot be done.
bool watchAllocator();
// Extends the watch to what libraries have loaded by themselves since.
void watchNewLibraries();
// Really frees what has been held back, and holds back no more.
void stopHoldingBack();

// What stands for one of haft's built-in functions under the audit; null if it needs nothing.
void* watchedBuiltIn(std::string_view name);

}  // namespace haft::audit
