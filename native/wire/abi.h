// Written by `npm run build` from src/wire/abi.ts, which explains it. Do not edit.
// clang-format off
#pragma once

#include "wire/primitives.h"

namespace haft::wire {

struct Passing;
struct Convention;
struct Callee;
struct Target;

constexpr size_t kMaxParameters = 32;

enum class Scalar : uint8_t { Void, I8, U8, I16, U16, I32, U32, I64, U64, F32, F64 };
constexpr auto namesOf(Scalar) { return std::array{"void", "i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64"}; }

struct Passing {
  Scalar scalar{};
  std::vector<Scalar> chunks{};
  bool inMemory{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("scalar", scalar, kRequired);
    visit("chunks", chunks, kRequired);
    visit("inMemory", inMemory, kRequired);
  }
};

struct Convention {
  Passing result{};
  std::vector<Passing> parameters{};
  std::optional<size_t> variadicFrom{};
  bool forceLibffi{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("result", result, kRequired);
    visit("parameters", parameters, kRequired);
    visit("variadicFrom", variadicFrom, kOptional);
    visit("forceLibffi", forceLibffi, kRequired);
  }
};

struct Callee {
  uint8_t position{};
  std::optional<size_t> slot{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("position", position, kRequired);
    visit("slot", slot, kOptional);
  }
};

struct Target {
  Word address{};
  bool viaPointer{};
  std::unique_ptr<Callee> callee{};
  bool mayJump{};
  Convention convention{};
  HomeThread* thread{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("address", address, kRequired);
    visit("viaPointer", viaPointer, kRequired);
    visit("callee", callee, kOptional);
    visit("mayJump", mayJump, kRequired);
    visit("convention", convention, kRequired);
    visit("thread", thread, kOptional);
  }
};

}  // namespace haft::wire
