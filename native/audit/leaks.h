// Finds, at exit, the blocks that JavaScript was shown and that nothing points to any more.
#pragma once

#include "audit/site.h"

namespace haft::audit {

void warnOfLeaks();

// Whether a variable of this thread's own points into some memory. At exit only those of the
// exiting thread can be seen. The caller does not have the lock.
bool isHeldByThisThread(Span memory);

}  // namespace haft::audit
