// Written by `npm run build` from src/wire/abi.ts, which explains it. Do not edit.
// clang-format off
#pragma once

#include "wire/primitives.h"

namespace haft::wire {

struct Passing;
struct Convention;
struct Target;

constexpr size_t kMaxParameters = 32;

enum class Scalar : uint8_t { Void, I8, U8, I16, U16, I32, U32, I64, U64, F32, F64 };
constexpr auto namesOf(Scalar) { return std::array{"void", "i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64"}; }

struct Passing {
  Scalar scalar{};
  std::vector<Scalar> chunks{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("scalar", scalar, kRequired);
    visit("chunks", chunks, kRequired);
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

struct Target {
  Word address{};
  bool viaPointer{};
  Convention convention{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("address", address, kRequired);
    visit("viaPointer", viaPointer, kRequired);
    visit("convention", convention, kRequired);
  }
};

}  // namespace haft::wire
