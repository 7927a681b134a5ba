// Where C arrives when it calls a function pointer of ours.
#pragma once

#include "plan/closure.h"

namespace haft {

// A spare closure, or a new one. Null if the system will not give executable memory.
Closure* takeClosure(CallbackSignature& signature, Bridge& bridge);

}  // namespace haft
