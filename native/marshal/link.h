// A struct or an array goes in as one run of bytes, which has all that it points to. After that
// come its links: the places where only native code knows what to put. src/marshal/image.ts writes
// them.
#pragma once

#include <cstdint>

namespace haft {

struct Link {
  uint32_t kind;  // A wire::LinkKind.
  uint32_t at;
  uint32_t part;  // Its type among the parameter's, or kNoLink.
  // The offset and the bytes of what it points to, or of a mask; the index and the generation of a
  // handle; or the index of a JavaScript value.
  uint32_t target;
  uint32_t size;
  uint32_t count;   // The elements that it points to.
  uint32_t holder;  // The offset of the struct that it is a member of, or kNoLink.
  uint32_t index;   // In the array that it is an element of.
};

// The last bytes of all.
struct LinkFooter {
  uint32_t count;
  uint32_t rootSize;  // The bytes of the value itself, which comes first.
};

}  // namespace haft
