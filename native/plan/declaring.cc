// Libraries, classes and plans, as JavaScript declares them.

#include "exports.h"

#include <mutex>
#include <set>
#include <stdexcept>

#include "call/thunk.h"
#include "environment.h"
#include "ffi/c_runtime.h"
#include "loader/library.h"
#include "plan/reader.h"

namespace haft {
namespace {

void* identity(void* pointer) { return pointer; }

Napi::Value addressOf(Napi::Env env, const void* pointer) {
  return Napi::BigInt::New(env, wordOf(pointer));
}

HandleClass& classAt(const Napi::CallbackInfo& info, size_t index) {
  return *Environment::of(info.Env()).classes.at(info[index].As<Napi::Number>().Uint32Value());
}

Napi::Value openLibrary(const Napi::CallbackInfo& info) {
  std::string problem;
  const library::Binding binding{info[1].ToBoolean(), info[2].ToBoolean()};
  const void* library = library::open(info[0].As<Napi::String>(), binding, problem);
  return library != nullptr ? addressOf(info.Env(), library)
                            : Napi::String::New(info.Env(), problem);
}

Napi::Value findSymbol(const Napi::CallbackInfo& info) {
  return addressOf(info.Env(),
                   library::find(pointerOf<void>(readWord(info[0])), info[1].As<Napi::String>()));
}

Napi::Value findBuiltIn(const Napi::CallbackInfo& info) {
  const bool isFree = info[0].As<Napi::String>().Utf8Value() == "free";
  return addressOf(info.Env(), isFree ? reinterpret_cast<void*>(c_runtime::free)
                                      : reinterpret_cast<void*>(identity));
}

// Other threads wait, so that none goes on with a library that is half initialised.
void once(const Napi::CallbackInfo& info) {
  struct Done {
    std::recursive_mutex mutex;
    std::set<Word> functions;
  };
  static Done& done = *new Done;
  const std::lock_guard lock(done.mutex);
  const Word function = readWord(info[0]);
  if (done.functions.count(function) > 0) return;
  info[1].As<Napi::Function>().Call({});
  done.functions.insert(function);
}

Napi::Value defineClass(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  auto handleClass = std::make_unique<HandleClass>();
  handleClass->environment = &environment;
  handleClass->id = static_cast<uint32_t>(environment.classes.size());
  handleClass->cName = info[0].As<Napi::String>();
  if (!info[1].IsUndefined()) {
    handleClass->parent = &classAt(info, 1);
    handleClass->root = handleClass->parent->root;
  }
  handleClass->isPointer = info[2].IsUndefined();
  if (!handleClass->isPointer) handleClass->scalar = readScalar(info[2]);
  handleClass->invalid = readWord(info[3]);
  return Napi::Number::New(info.Env(),
                           environment.classes.emplace_back(std::move(handleClass))->id);
}

void defineRoutines(const Napi::CallbackInfo& info) {
  readRoutines(Environment::of(info.Env()), classAt(info, 0), info[1].As<Napi::Object>());
}

void addSubclass(const Napi::CallbackInfo& info) {
  classAt(info, 0).subclasses.emplace_back(readWord(info[1]), &classAt(info, 2));
}

Napi::Value definePlan(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  try {
    environment.plans.push_back(readPlan(environment, info[0].As<Napi::Object>()));
  } catch (const std::invalid_argument& refusal) {
    throw Napi::Error::New(info.Env(), refusal.what());
  }
  return Napi::Number::New(info.Env(), static_cast<double>(environment.plans.size() - 1));
}

Napi::Value entryOf(const Napi::CallbackInfo& info) {
  const uint32_t planId = info[0].As<Napi::Number>().Uint32Value();
  return bareFunction(info.Env(), "call", Thunk::entryFor(Environment::of(info.Env()), planId));
}

}  // namespace

void exportDeclaring(Napi::Object& exports) {
  exportFunction<openLibrary>(exports, "openLibrary");
  exportFunction<findSymbol>(exports, "findSymbol");
  exportFunction<findBuiltIn>(exports, "findBuiltIn");
  exportFunction<once>(exports, "once");
  exportFunction<defineClass>(exports, "defineClass");
  exportFunction<defineRoutines>(exports, "defineRoutines");
  exportFunction<addSubclass>(exports, "addSubclass");
  exportFunction<definePlan>(exports, "definePlan");
  exportFunction<entryOf>(exports, "entryOf");
}

}  // namespace haft
