// Reads the records of the schema from JavaScript objects.
#pragma once

#include <napi.h>

#include <stdexcept>
#include <string>
#include <type_traits>

#include "entry/environment.h"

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
      into = static_cast<T>(indexAmong(value, names.data(), names.size()));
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
  static void read(const Napi::Value& value, Constant& into);
  void read(const Napi::Value& id, const HandleClass*& into);
  void read(const Napi::Value& address, LibraryState*& into);
  void read(const Napi::Value& value, std::shared_ptr<const Function>& into);
  void read(const Napi::Value& value, CallbackSignature*& into);

 private:
  static size_t indexAmong(const Napi::Value& name, const char* const* names, size_t count);

  Environment& environment_;
};

}  // namespace haft
