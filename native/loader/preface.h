// Loading on glibc.
//
// Node exports its own zlib, OpenSSL and SQLite, which would capture a library's calls to those
// names. RTLD_DEEPBIND prevents that, but alone it also cuts the library off from the process's
// `environ`, `std::cout` and `malloc`. So what is opened with that flag is a *preface*: an object,
// written on the spot, that defines the host's symbols and needs the library. The library and all
// that comes in with it then look a name up, from their constructors on, in this order:
//
//   1. the host's allocator and copied variables;
//   2. the preloaded libraries;
//   3. the library, those that were opened as global, and what all of these need;
//   4. Node.
#pragma once

#include <string>

namespace haft::library {

// As `dlopen`. Returns null, and says why in `problem`, if it cannot.
void* openBehindPreface(const std::string& path, int flags, std::string& problem);

}  // namespace haft::library
