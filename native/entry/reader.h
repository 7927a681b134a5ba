// Reads the records of the schema from JavaScript objects.
#pragma once

#include <napi.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "entry/environment.h"
#include "support/immortal.h"

namespace haft {

inline Word readWord(const Napi::Value& bigint) {
  bool lossless = false;
  return bigint.As<Napi::BigInt>().Uint64Value(&lossless);
}

// It throws if a member is missing or of another type, so nothing ever reads as false by mistake.
class Reader {
 public:
  explicit Reader(Environment& environment) : environment_(environment) {}

  // Those that the helpers read so far look for.
  std::vector<const HandleClass*> contextClasses;

  template <typename T>
  void read(const Napi::Value& value, T& into) {
    if constexpr (std::is_enum_v<T>) {
      const auto names = namesOf(into);
      const std::string name = value.As<Napi::String>();
      const auto found = std::find(names.begin(), names.end(), name);
      if (found == names.end()) throw std::invalid_argument("the schema does not have " + name);
      into = static_cast<T>(found - names.begin());
    } else if constexpr (std::is_integral_v<T>) {
      into = static_cast<T>(value.IsBigInt() ? readWord(value)
                                             : value.As<Napi::Number>().Int64Value());
    } else {
      const auto object = value.As<Napi::Object>();
      into.forEachMember([&](const char* name, auto& member, bool isOptional) {
        const Napi::Value given = object.Get(name);
        if (!given.IsUndefined()) return read(given, member);
        if (!isOptional) throw std::invalid_argument(std::string("the description lacks ") + name);
      });
      if constexpr (std::is_same_v<T, wire::HelperArgument>) {
        if (into.handleClass != nullptr) contextClasses.push_back(into.handleClass);
      }
    }
  }

  template <typename T>
  void read(const Napi::Value& value, std::vector<T>& into) {
    const auto array = value.As<Napi::Array>();
    into.resize(array.Length());
    for (uint32_t i = 0; i < into.size(); i++) read(array.Get(i), into[i]);
  }

  template <typename T>
  void read(const Napi::Value& value, std::optional<T>& into) {
    read(value, into.emplace());
  }

  template <typename T>
  void read(const Napi::Value& value, std::unique_ptr<T>& into) {
    read(value, *(into = std::make_unique<T>()));
  }

  static void read(const Napi::Value& value, bool& into) { into = value.As<Napi::Boolean>(); }
  static void read(const Napi::Value& value, std::string& into) { into = value.As<Napi::String>(); }

  // A string lives for ever, as a literal in C would.
  static void read(const Napi::Value& value, Constant& into) {
    into.isText = value.IsString();
    into.word = into.isText
                    ? wordOf(immortal<std::string>(value.As<Napi::String>().Utf8Value()).c_str())
                    : readWord(value);
  }

  void read(const Napi::Value& id, const HandleClass*& into) {
    into = environment_.classes.at(id.As<Napi::Number>().Uint32Value()).get();
  }

  void read(const Napi::Value& id, HomeThread*& into) {
    into = environment_.threads.at(id.As<Napi::Number>().Uint32Value()).get();
  }

  void read(const Napi::Value& address, LibraryState*& into) {
    into = &environment_.libraries[readWord(address)];
  }

  void read(const Napi::Value& value, std::shared_ptr<const Function>& into) {
    wire::Target target;
    read(value, target);
    into = std::make_shared<Function>(target);
  }

  void read(const Napi::Value& value, CallbackSignature*& into) {
    into = &immortal<CallbackSignature>();
    read<wire::Callback>(value, *into);
    into->interface =
        std::make_unique<Interface>(into->convention.result, into->convention.parameters);
    into->takesOnlyNumbers = true;
    for (const auto& [source, type, inFrame, inside] : into->outputs) {
      into->takesOnlyNumbers &= type.kind == wire::TypeKind::Number && !type.mustBeSafe;
      into->callsHelpers |= (inside && !inside->layouts.empty()) || (inside && inside->hasOwned) ||
                            type.free || (type.length && !type.length->helpers.empty());
    }
  }

 private:
  Environment& environment_;
};

}  // namespace haft
