// Written by `npm run build` from src/wire, which explains it. Do not edit.
// clang-format off
#pragma once

#include "wire/primitives.h"

namespace haft::wire {

constexpr const char* kFingerprint = "de0de5d1c9e4dfb6";

}  // namespace haft::wire
