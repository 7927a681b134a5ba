// Finds, at exit, the blocks that JavaScript was shown and that nothing points to any more.
#pragma once

#include "audit/site.h"

namespace haft::audit {

// That is after the handles have been closed, and after the exit handlers of the libraries.
void warnOfLeaksAtExit();

// Whether a variable of this thread's own points into some memory, unless this is the main thread,
// whose variables alone can be seen at exit. The caller does not have the lock.
bool isHeldByThisThread(Span memory);

}  // namespace haft::audit
