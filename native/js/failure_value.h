#pragma once

#include <node_api.h>

#include "wire/failure.h"

namespace haft::js {

// The failure as an object. Null if JavaScript can no longer run.
napi_value failureValue(napi_env env, wire::Failure failure);

}  // namespace haft::js
