#pragma once

#include <napi.h>

namespace haft::typeclass {

// The typeclass part of the addon; src/typeclass/native.ts describes its surface.
Napi::Object exports(Napi::Env env);

}  // namespace haft::typeclass
