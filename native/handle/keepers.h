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
class Lending {
 public:
  // `lenders` is null if there is no telling where the objects lie.
  Lending(const Lending*& innermost, uint64_t newestAge, const Lenders* lenders, Handle* receiver)
      : receiver(receiver),
        innermost_(innermost),
        outer_(innermost),
        newestAge_(newestAge),
        lenders_(lenders) {
    innermost = this;
  }
  Lending(const Lending&) = delete;
  Lending& operator=(const Lending&) = delete;
  ~Lending() { innermost_ = outer_; }

  Handle* const receiver;  // Of the call, if it has one.

  // Those of the callback that was lent this handle, which is this one or one around it.
  std::vector<Handle*> lendersOf(const lifetime::Record& lent) const;

 private:
  const Lending*& innermost_;
  const Lending* outer_;
  uint64_t newestAge_;  // Of any record when the callback began.
  const Lenders* lenders_;
};

// An owned handle itself; for a borrowed one, what it is borrowed from; for a lent one, the
// outermost ancestors of its lenders.
Keepers keepersOf(Handle* handle, const Lending* lending);

}  // namespace haft
