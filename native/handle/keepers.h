// Whose destructors end the C object behind a handle, and so what that object keeps.
#pragma once

#include <cstdint>
#include <vector>

#include "handle/handle.h"

namespace haft {

// Oldest first. What is kept lasts until all of them are freed; with none, until exit.
using Keepers = std::vector<Handle*>;

// The handles of the call that led to a callback.
struct Lenders {
  virtual std::vector<Handle*> list() const = 0;

 protected:
  ~Lenders() = default;
};

// A running callback, to which C may have lent objects. They are taken to lie somewhere inside the
// handles of the call that led to it.
struct Lending {
  const Lending* outer;
  uint64_t newestAge;      // Of any record when the callback began.
  const Lenders* lenders;  // Null if there is no telling where the objects lie.
  Handle* receiver;        // Of the call, if it has one.
};

}  // namespace haft
