// Runs a callback's JavaScript function, on the JavaScript thread.
#pragma once

#include "call/context.h"
#include "plan/closure.h"

namespace haft {

class RemoteCallback;

// Whether a callback has more after its arguments: the address of a pointer to its struct result,
// and then a Raising.
inline bool hasExtraArguments(const CallbackSignature& signature) {
  return isStruct(signature.convention.result) || signature.jumps || !signature.raise.empty();
}

// For a callback that fails by calling C. It may be jumped over, so it owns nothing.
struct Raising {
  bool isDue = true;
  char message[1024] = "the callback could not run";
};

// C called on this very thread. Returns what C gets.
Word serveHere(CallContext& context, Closure& closure, void** arguments);

// C called on another thread, and the event loop has come round to it.
void serveRemote(CallContext& context, RemoteCallback& remote);

// C called on another thread, during a call that this one is having it make.
void serveNestedRemote(CallContext& context, RemoteCallback& remote);

}  // namespace haft
