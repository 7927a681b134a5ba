#pragma once

namespace haft {

// Has `handler` run when Node makes the process exit, before the exit handlers that libraries have
// registered by then. It does nothing unless this is Node's main thread on Linux.
void runFirstAtExit(void (*handler)());

}  // namespace haft
