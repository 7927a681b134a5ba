// A struct or an array goes in as one run of bytes, which has all that it points to. After that
// come its links: the places where only native code knows what to put. src/marshal/image.ts writes
// them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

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

// The links of a run of bytes, which need not be aligned.
class LinkTable {
 public:
  LinkTable(const uint8_t* data, size_t size) {
    std::memcpy(&footer_, data + size - sizeof footer_, sizeof footer_);
    first_ = data + size - sizeof footer_ - footer_.count * sizeof(Link);
  }

  size_t size() const { return footer_.count; }
  size_t rootSize() const { return footer_.rootSize; }
  Link operator[](size_t index) const {
    Link link{};
    std::memcpy(&link, first_ + index * sizeof link, sizeof link);
    return link;
  }

 private:
  LinkFooter footer_{};
  const uint8_t* first_;
};

}  // namespace haft
