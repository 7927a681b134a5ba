// Runs a callback's JavaScript function, on the JavaScript thread.
#pragma once

#include "call/context.h"
#include "plan/closure.h"

namespace haft {

class RemoteCallback;

// C called on this very thread. Returns what C gets.
Word serveHere(CallContext& context, Closure& closure, void** arguments);

// C called on another thread, and the event loop has come round to it.
void serveRemote(CallContext& context, RemoteCallback& remote);

// C called on another thread, during a call that this one is having it make.
void serveNestedRemote(CallContext& context, RemoteCallback& remote);

}  // namespace haft
