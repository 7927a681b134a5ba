// Buffer fields: members of a handle's struct that point to memory which the handle owns.
#pragma once

#include <node_api.h>

#include "environment.h"

namespace haft {

// Runs a plan whose action is GetBuffer or SetBuffer.
napi_value accessBufferField(Environment& environment, const Plan& plan, napi_callback_info info);

}  // namespace haft
