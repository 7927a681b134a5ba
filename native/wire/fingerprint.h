// Written by `npm run build` from src/wire, which explains it. Do not edit.
// clang-format off
#pragma once

#include "wire/primitives.h"

namespace haft::wire {

constexpr const char* kFingerprint = "dbc43938b7fc8c4a";

}  // namespace haft::wire
