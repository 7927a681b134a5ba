#pragma once

namespace haft {

// Has `handler` run when Node or Bun makes the process exit, before the ordinary exit handlers that
// libraries have registered by then. It does nothing unless this is the main thread on Linux.
void runFirstAtExit(void (*handler)());

}  // namespace haft
