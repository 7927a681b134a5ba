// The memory that C is given under the audit. Each block has pages of its own, ends where a page
// that cannot be touched begins, and cannot be touched itself once haft has let go of it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "audit/site.h"

namespace haft::audit {

struct Guarded {
  enum class Role : uint8_t {
    Given,     // A string, a buffer, a struct or an array.
    Output,    // Memory for C to fill.
    Variable,  // One number or pointer, whose address C gets.
    Handle,    // It goes on to be a handle's struct.
  };

  Place place;
  Role role = Role::Given;
  bool isInner = false;                 // A pointer inside the argument leads to it.
  const wire::Inner* member = nullptr;  // Which, if that is known.
  bool isConst = false;
  wire::Keep keep = wire::Keep::No;
  size_t size = 0;
  // What follows it for C to read: a NUL, a NULL, or the invalid value of a handle.
  size_t endingSize = 0;
  uint8_t ending[8] = {};
  size_t alignment = 1;

  // Set by `guard`, or later.
  Word data = 0;
  size_t mapped = 0;
  bool isRetired = false;
  std::shared_ptr<const Object> object;  // Of the role `Handle`.
};

// A block that is zeroed, and can be written until it is sealed. Null, after a notice, if the
// system has no more to give.
std::shared_ptr<uint8_t> guard(Guarded wanted);
// Makes it read-only if it is `const`.
void seal(const uint8_t* data);
// Reports a write into the bytes between its end and the guard, which its alignment leaves.
void checkEnd(const uint8_t* data);

// The block whose pages or guards hold an address. The caller has the lock.
Guarded* guardedAt(Word address);

}  // namespace haft::audit
