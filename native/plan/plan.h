// What native code knows of a declaration: the schema's records, and what follows from them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <initializer_list>
#include <memory>
#include <utility>
#include <vector>

#include "ffi/function.h"
#include "lifetime/record.h"
#include "wire/plan.h"

namespace haft {

using wire::Action;
using wire::Consume;
using wire::Effect;
using wire::Extent;
using wire::Field;
using wire::Helper;
using wire::Keep;
using wire::Output;
using wire::Parameter;
using wire::Routine;
using wire::Verdict;
using From = wire::ParameterFrom;

class Effects {
 public:
  constexpr Effects(std::initializer_list<Effect> effects = {}) {
    for (const Effect effect : effects) add(effect);
  }

  constexpr void add(Effect effect) { bits_ |= uint64_t{1} << static_cast<unsigned>(effect); }
  constexpr Effects with(Effects more) const {
    more.bits_ |= bits_;
    return more;
  }
  constexpr bool hasAny(Effects other) const { return (bits_ & other.bits_) != 0; }
  constexpr bool has(Effect effect) const { return hasAny({effect}); }
  constexpr bool areAmong(Effects supported) const { return (bits_ & ~supported.bits_) == 0; }

 private:
  static_assert(namesOf(Effect{}).size() <= 64);
  uint64_t bits_ = 0;
};

// What the library counts, whichever `library()` call loaded it.
struct LibraryState {
  size_t keptCallbacks = 0;
  size_t globalCallbacks = 0;  // Those of them that no handle keeps.
};

class HandleContext;

struct HandleClass : lifetime::Kind, wire::Class, wire::Routines {
  HandleContext* context = nullptr;
  uint32_t id = 0;
  std::vector<std::pair<Word, const HandleClass*>> subclasses;

  bool isNull(Word word) const { return word == invalid || (isPointer && word == 0); }
  Word null() const { return isPointer ? 0 : invalid; }
};

struct Closure;

// A function that C calls. It lives for ever, as its closures do.
struct CallbackSignature : wire::Callback {
  std::unique_ptr<Interface> interface;
  bool isNotifier = false;  // The one for `= release`, which runs no JavaScript.
  bool callsHelpers = false;
  bool takesOnlyNumbers = false;  // And none that could be too large for JavaScript.
  std::deque<Closure*> spareClosures;
};

struct Plan : wire::Plan {
  Effects does;
  bool givesValues = false;  // Some output is a JavaScript value, and not in the frame.
  bool givesCopies = false;  // Some output is a copy of all that it points to.
  std::vector<const HandleClass*> contextClasses;  // Those that its helpers look for.
  // Its `declaration`, which the audit may need for longer than the plan lasts.
  std::shared_ptr<const wire::Declaration> audited;

  bool is(Action action) const { return access && access->action == action; }
};

inline bool isInRanges(const Verdict& verdict, Word code) {
  for (const auto& [least, distance] : verdict.ranges) {
    if (code - least <= distance) return true;
  }
  return false;
}

}  // namespace haft
