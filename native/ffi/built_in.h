// The C functions that a plan may name although no library has them.
#pragma once

#include <string_view>

namespace haft {

// Null for any other name.
void* builtIn(std::string_view name);

}  // namespace haft
