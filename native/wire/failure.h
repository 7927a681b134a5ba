// Written by `npm run build` from src/wire/failure.ts, which explains it. Do not edit.
// clang-format off
#pragma once

#include "wire/abi.h"
#include "wire/primitives.h"

namespace haft::wire {

struct OutNumber;
struct Failure;

enum class FailureKind : uint8_t { NotOpen, Busy, InUse, DescendantInUse, NotOwned, IsStatic, SizeUnknown, LentKept, LentAsync, LentView, NulInString, TooShort, TooLong, BadSize, BadDivisor, Governs, NoExecutableMemory, NullFunction, Deadlock, ThreadBusy, Stopped, Status, Invalid, NoContext, Null, UnsafeInteger, BadLength, TooLarge, StaleData, Thrown, Jumped, OtherThread, Stalled, Exposed, Collected, Released };
constexpr auto namesOf(FailureKind) { return std::array{"notOpen", "busy", "inUse", "descendantInUse", "notOwned", "isStatic", "sizeUnknown", "lentKept", "lentAsync", "lentView", "nulInString", "tooShort", "tooLong", "badSize", "badDivisor", "governs", "noExecutableMemory", "nullFunction", "deadlock", "threadBusy", "stopped", "status", "invalid", "noContext", "null", "unsafeInteger", "badLength", "tooLarge", "staleData", "thrown", "jumped", "otherThread", "stalled", "exposed", "collected", "released"}; }

struct OutNumber {
  size_t position{};
  Integer bits{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("position", position, kRequired);
    visit("bits", bits, kRequired);
  }
};

struct Failure {
  FailureKind kind{};
  size_t position{};
  std::optional<size_t> element{};
  std::optional<Integer> code{};
  std::optional<size_t> needed{};
  std::optional<size_t> given{};
  std::optional<int> errorNumber{};
  std::optional<std::string> errorText{};
  std::optional<std::string> message{};
  std::optional<size_t> classId{};
  std::optional<size_t> callbackId{};
  std::vector<OutNumber> outputs{};
  std::shared_ptr<Reference> thrown{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("kind", kind, kRequired);
    visit("position", position, kRequired);
    visit("element", element, kOptional);
    visit("code", code, kOptional);
    visit("needed", needed, kOptional);
    visit("given", given, kOptional);
    visit("errorNumber", errorNumber, kOptional);
    visit("errorText", errorText, kOptional);
    visit("message", message, kOptional);
    visit("classId", classId, kOptional);
    visit("callbackId", callbackId, kOptional);
    visit("outputs", outputs, kRequired);
    visit("thrown", thrown, kOptional);
  }
};

}  // namespace haft::wire
