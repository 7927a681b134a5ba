// Views: ArrayBuffers over memory that a handle owns.
//
// A view is a borrowed child of its owner, in use until its backing store is released. Detaching
// the ArrayBuffer releases the store, unless JavaScript has moved the store to another ArrayBuffer;
// the owner's destructor then waits for that one to be collected. A lasting view is never detached.
#pragma once

#include <node_api.h>

#include <cstddef>
#include <vector>

#include "handle/handle.h"

namespace haft {

class HandleContext;

// An ArrayBuffer with a copy of some bytes. Null if it cannot be made.
napi_value copyOf(napi_env env, const uint8_t* data, size_t length);

// Null if it cannot be made.
napi_value makeView(HandleContext& context, uint8_t* data, size_t length,
                    const std::vector<Handle*>& owners, bool lasting);

// An ArrayBuffer over memory that lives as long as either side holds `memory`.
napi_value shareMemory(napi_env env, const std::shared_ptr<uint8_t>& memory, size_t offset,
                       size_t length);

// For Deno, which finalizes a buffer inside the collector, and often on one of its threads.
void endViewsFromLoop(HandleContext& context);

}  // namespace haft
