// Written by `npm run build` from src/wire, which explains it. Do not edit.
// clang-format off
#pragma once

#include "wire/primitives.h"

namespace haft::wire {

constexpr const char* kFingerprint = "4e1c85ddd153ebd9";

}  // namespace haft::wire
