// Written by `npm run build` from src/wire, which explains it. Do not edit.
// clang-format off
#pragma once

#include "wire/primitives.h"

namespace haft::wire {

constexpr const char* kFingerprint = "b648dcc1c9f03178";

}  // namespace haft::wire
