// What native code knows of a declaration. src/binding/describe.ts writes it from a checked
// prototype; src/prototype/plan.ts explains each part.
//
// A call has a word for each parameter, and one more for the result. A `source` indexes those.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "call/lane.h"
#include "ffi/function.h"
#include "ffi/scalar.h"
#include "lifetime/record.h"

namespace haft {

class Environment;
struct CallbackSignature;
struct HandleClass;

// What the library counts, whichever `library()` call loaded it.
struct LibraryState {
  size_t keptCallbacks = 0;
  size_t globalCallbacks = 0;  // Those of them that no handle keeps.
};

struct Helper {
  struct Argument {
    enum class Source : uint8_t { Constant, Subject, Handle, Parameter, Buffer };
    Source source = Source::Constant;
    bool indirect = false;
    Word value = 0;  // The constant, the parameter's index or the buffer's size.
    const HandleClass* handleClass = nullptr;
  };
  enum class Text : uint8_t { None, Result, Buffer, Member };

  Function function;
  std::vector<Argument> arguments;
  bool givesCode = false;
  Text text = Text::None;
  size_t textOffset = 0;
  std::unique_ptr<Helper> free;
};

struct Field {
  size_t offset = 0;
  Scalar scalar = Scalar::Void;
};

struct Extent {
  uint64_t constant = 1;
  std::vector<uint8_t> parameters;
  std::vector<Helper> helpers;
  std::optional<Field> field;
};

struct Verdict {
  // The first four judge a code. The others judge a pointer or a handle, and say what fails:
  // `Invalid` is NULL or a class's invalid value.
  enum class Test : uint8_t {
    Ranges,
    When,
    Unless,
    MinusOne,
    Invalid,
    InvalidOrMinusOne,
    InvalidWithErrno
  };

  uint8_t source = 0;
  Test test = Test::Ranges;
  Scalar scalar = Scalar::Void;
  // Each is a least value and the distance to the greatest, which serves either signedness.
  std::vector<std::pair<Word, Word>> ranges;
  std::unique_ptr<Helper> predicate;
  const HandleClass* handleClass = nullptr;
  std::vector<Helper> message;

  bool inRanges(Word code) const {
    for (const auto& [least, distance] : ranges) {
      if (code - least <= distance) return true;
    }
    return false;
  }
};

// A function of one handle: a destructor, a `ref`, a `check` or a discriminator.
struct Routine {
  Helper helper;
  std::optional<Verdict> verdict;
  bool readsErrno = false;
  bool mayRefuse = false;
};

struct HandleClass : lifetime::Kind {
  Environment* environment = nullptr;
  uint32_t id = 0;
  std::string cName;
  Scalar scalar = Scalar::U64;
  bool isPointer = true;
  Word invalid = 0;

  std::optional<Routine> close;
  std::optional<Routine> ref;
  std::optional<Routine> check;
  bool closeNeedsContext = false;
  std::optional<Helper> discriminator;
  std::optional<Field> discriminatorField;
  std::vector<std::pair<Word, const HandleClass*>> subclasses;

  bool isNull(Word word) const { return word == invalid || (isPointer && word == 0); }
  Word null() const { return isPointer ? 0 : invalid; }
};

// What stands behind a pointer.
struct Content {
  enum class Kind : uint8_t { Text, Characters, Bytes, Struct, Structs, Texts, Handles };

  Kind kind = Kind::Bytes;
  size_t elementSize = 1;
  std::vector<size_t> strings;  // The offsets of the `char *` in one element.
  bool nullableElements = false;
};

struct Output {
  enum class Shape : uint8_t { Number, Pointee, Memory, Handle, View, UserData };

  Shape shape = Shape::Number;
  uint8_t source = 0;
  Scalar scalar = Scalar::Void;
  bool mustBeSafe = false;  // A 64-bit integer that comes out as a number.
  bool nullable = false;
  bool lent = false;
  bool distinct = false;
  bool writable = false;
  bool lasting = false;
  bool inArena = false;  // A small struct without strings.
  lifetime::Ownership ownership = lifetime::Ownership::Borrowed;
  Content content;
  const HandleClass* handleClass = nullptr;
  std::optional<Extent> length;
  std::unique_ptr<Helper> free;

  // Whether it reaches JavaScript as a Node-API value rather than in the frame.
  bool isValue() const {
    return shape == Shape::View || shape == Shape::UserData || (shape == Shape::Memory && !inArena);
  }
};

struct Parameter {
  enum class Role : uint8_t {
    Number,
    Constant,
    Length,
    Handle,
    Memory,
    Allocation,
    Callback,
    UserData,
    Context,
    Release,
  };
  enum class Keep : uint8_t { No, Always, Latest };
  enum class Consume : uint8_t { No, OnSuccess, Always };
  enum class Relation : uint8_t { None, Parent, Sibling };

  Role role = Role::Constant;
  Scalar scalar = Scalar::U64;
  bool indirect = false;
  bool writable = false;
  bool counted = false;
  bool invalidates = false;
  bool isKey = false;   // It says which setting a `kept latest` replaces.
  bool isText = false;  // Its word is the address of a string.
  Keep keep = Keep::No;
  Consume consume = Consume::No;
  Relation relation = Relation::None;
  uint8_t argument = 0;  // The Node-API argument that may carry it.
  uint8_t of = 0;        // The parameter whose length it is.
  Word constant = 0;
  const HandleClass* handleClass = nullptr;
  Content content;
  std::optional<Extent> extent;  // A least size, a size to allocate, or a length's divisor.
  CallbackSignature* signature = nullptr;
};

struct Closure;

// A function that C calls. It lives for ever, as its closures do.
struct CallbackSignature {
  uint32_t id = 0;
  std::unique_ptr<Interface> interface;
  Type result;
  std::vector<Type> parameters;
  std::vector<Field> written;  // The `out` and `inout` numbers; `offset` is the parameter's index.
  std::vector<Output> outputs;
  bool returnsValue = false;
  bool isNotifier = false;  // The one for `= release`, which runs no JavaScript.
  bool reentrant = false;
  bool callsHelpers = false;
  bool forceLibffi = false;
  bool takesOnlyNumbers = false;  // And none that could be too large for JavaScript.
  Word onError = 0;
  std::deque<Closure*> spareClosures;
};

struct Plan {
  // Fields and variables are plans too. They act on the memory `offset` after the first parameter.
  enum class Action : uint8_t { Call, Load, Address, Store, GetBuffer, SetBuffer };

  Lane lane;
  Action action = Action::Call;
  Function function;
  size_t offset = 0;
  Scalar resultScalar = Scalar::Void;
  std::vector<Field> lengthFields;

  std::vector<Parameter> parameters;
  std::vector<Output> outputs;
  std::optional<Output> message;
  std::vector<Verdict> verdicts;
  std::optional<uint8_t> receiver;
  LibraryState* library = nullptr;
  bool readsErrno = false;
  bool hasChecks = false;
  bool async = false;
  bool reentrant = false;
  bool threadsafe = false;

  // Worked out once, so that a call skips what it does not need.
  size_t argumentCount = 0;
  size_t valueCount = 0;
  bool takesMemory = false;
  bool takesCallback = false;
  bool takesHandleArray = false;
  bool hasSizes = false;
  bool hasExtents = false;
  bool hasIndirect = false;
  bool lends = false;         // It gives C a callback or user data, or C keeps something.
  bool endsHandles = false;   // It consumes or invalidates.
  bool makesHandles = false;  // Or views.
  bool makesViews = false;
  std::vector<const HandleClass*> contextClasses;  // Those that its helpers look for.
};

}  // namespace haft
