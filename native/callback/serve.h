// Runs a callback's JavaScript function, on the JavaScript thread.
#pragma once

#include "callback/closure.h"

namespace haft {

class Visit;

// C called on this very thread. Returns what C gets.
Word serveHere(Environment& environment, Closure& closure, void** arguments);

// C called on another thread, and the event loop has come round to it.
void serveVisit(Environment& environment, Visit& visit);

// C called on another thread, during a call that this one is having it make.
void serveNestedVisit(Environment& environment, Visit& visit);

// Makes the running call, if there is one, take the way out that tidies up after callbacks.
bool visitCurrentScope(Environment& environment);

}  // namespace haft
