// The parts of the C run time that haft must share with the libraries that it loads.
#pragma once

#include <cerrno>
#include <cstdlib>

namespace haft::c_runtime {

// This thread's `errno`, as a library sees it.
inline int& errorNumber() { return errno; }

// Frees what a library got from `malloc`.
inline void free(void* pointer) { std::free(pointer); }

}  // namespace haft::c_runtime
