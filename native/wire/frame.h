// Written by `npm run build` from src/wire/frame.ts, which explains it. Do not edit.
// clang-format off
#pragma once

#include "wire/abi.h"
#include "wire/primitives.h"

namespace haft::wire {

constexpr size_t kHeaderSize = 32;

constexpr size_t kSlotSize = 16;

constexpr size_t kArenaStart = kHeaderSize + (kMaxParameters + 2) * kSlotSize;

constexpr size_t kRegionSize = 1024;

constexpr size_t kNullIndex = 1;

constexpr size_t kBatchPatterns = 64;

constexpr size_t kBatchSteps = 1024;

constexpr size_t kGateValues = 2;

constexpr size_t kProbePlan = 0xffffffff;

constexpr size_t kCountSize = 8;

constexpr size_t kNoLink = 0xffffffff;

enum class LinkKind : uint8_t { Pointer, Handle, Callback, UserData, Context, Release, Init };

enum class Header : uint8_t { Plan, Failed, Ticket, Answer, Bars, Index, Generation, Parent };

enum class Reply : uint8_t { Done, Failed, Declined, Parked };

enum class Where : int32_t { Argument = -1, Null = -2 };

enum class Ending : uint8_t { None, Closed, ParentClosed, Consumed, Invalidated, Returned, OwnerClosed };

enum class Standing : int32_t { New = 0, Known = -1, Promoted = -2, Reopened = -3 };

enum class Closed : uint8_t { NotYet, Gone, GoneWithCapsuleFree };

enum class Purpose : uint8_t { Call, Exclusive, Idle, Watch };

enum class News : uint8_t { Started, Finished, Deadlocked };

}  // namespace haft::wire
