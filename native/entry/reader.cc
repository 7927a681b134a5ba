#include "entry/reader.h"

#include <algorithm>

#include "support/immortal.h"

namespace haft {

size_t Reader::indexAmong(const Napi::Value& name, const char* const* names, size_t count) {
  const std::string wanted = name.As<Napi::String>();
  const auto* found = std::find(names, names + count, wanted);
  if (found == names + count) throw std::invalid_argument("the schema does not have " + wanted);
  return found - names;
}

// A string lives for ever, as a literal in C would.
void Reader::read(const Napi::Value& value, Constant& into) {
  into.isText = value.IsString();
  into.word = into.isText
                  ? wordOf(immortal<std::string>(value.As<Napi::String>().Utf8Value()).c_str())
                  : readWord(value);
}

void Reader::read(const Napi::Value& id, const HandleClass*& into) {
  into = environment_.classes.at(id.As<Napi::Number>().Uint32Value()).get();
}

void Reader::read(const Napi::Value& address, LibraryState*& into) {
  into = &environment_.libraries[readWord(address)];
}

void Reader::read(const Napi::Value& value, std::shared_ptr<const Function>& into) {
  wire::Target target;
  read(value, target);
  into = std::make_shared<Function>(target);
}

void Reader::read(const Napi::Value& value, CallbackSignature*& into) {
  into = &immortal<CallbackSignature>();
  read<wire::Callback>(value, *into);
  into->interface =
      std::make_unique<Interface>(into->convention.result, into->convention.parameters);
  into->takesOnlyNumbers = true;
  for (const auto& [source, type, inFrame] : into->outputs) {
    into->takesOnlyNumbers &= type.kind == wire::TypeKind::Number && !type.mustBeSafe;
    into->callsHelpers |= type.free || (type.length && !type.length->helpers.empty());
  }
}

}  // namespace haft
