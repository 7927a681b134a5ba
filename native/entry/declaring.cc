// Libraries, classes and plans, as JavaScript declares them.

#include "entry/exports.h"

#include <cstdlib>
#include <mutex>
#include <set>
#include <stdexcept>
#include <string_view>

#include "audit/allocator.h"
#include "audit/session.h"
#include "entry/environment.h"
#include "entry/reader.h"
#include "ffi/built_in.h"
#include "loader/library.h"

namespace haft {
namespace {

Napi::Value addressOf(Napi::Env env, const void* pointer) {
  return Napi::BigInt::New(env, wordOf(pointer));
}

HandleClass& classAt(const Napi::CallbackInfo& info, size_t index) {
  return *Environment::of(info.Env()).classes.at(info[index].As<Napi::Number>().Uint32Value());
}

// The variable is read here because it is the whole process's, and Deno would ask the user.
Napi::Value startAudit(const Napi::CallbackInfo& info) {
  const char* variable = std::getenv("HAFT_AUDIT");
  const bool isWanted = variable != nullptr && std::string_view(variable) == "1";
  if (isWanted) audit::Session::start(Environment::of(info.Env()), info[0]);
  return Napi::Boolean::New(info.Env(), isWanted);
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
  const std::string name = info[0].As<Napi::String>();
  const void* watched = audit::watchedBuiltIn(name);
  return addressOf(info.Env(), watched != nullptr ? watched : builtIn(name));
}

Napi::Value lastingText(const Napi::CallbackInfo& info) {
  return addressOf(info.Env(),
                   immortal<std::string>(info[0].As<Napi::String>().Utf8Value()).c_str());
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

// A refusal of the reader's, or of libffi's, becomes an exception in JavaScript.
template <typename Record>
Reader readInto(const Napi::Value& description, Record& record) {
  Reader reader(Environment::of(description.Env()));
  try {
    reader.read(description, record);
  } catch (const std::invalid_argument& refusal) {
    throw Napi::Error::New(description.Env(), refusal.what());
  }
  return reader;
}

Napi::Value defineClass(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  auto handleClass = std::make_unique<HandleClass>();
  readInto<wire::Class>(info[0], *handleClass);
  handleClass->context = &environment;
  handleClass->id = static_cast<uint32_t>(environment.classes.size());
  handleClass->parent = handleClass->extends;
  if (handleClass->parent != nullptr) handleClass->root = handleClass->parent->root;
  return Napi::Number::New(info.Env(),
                           environment.classes.emplace_back(std::move(handleClass))->id);
}

// Apart from the class, because they may mention classes that were declared after it.
void defineRoutines(const Napi::CallbackInfo& info) {
  readInto<wire::Routines>(info[1], classAt(info, 0));
}

void addSubclass(const Napi::CallbackInfo& info) {
  classAt(info, 0).subclasses.emplace_back(readWord(info[1]), &classAt(info, 2));
}

Napi::Value definePlan(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  Plan plan;
  plan.contextClasses = readInto<wire::Plan>(info[0], plan).contextClasses;
  plan.audited = std::move(plan.declaration);
  for (const Effect effect : plan.effects) plan.does.add(effect);
  for (const Output& output : plan.outputs) {
    plan.givesValues |= !output.inFrame;
    plan.givesCopies |= output.inside != nullptr;
  }
  environment.routes.push_back(std::make_unique<Route>(std::move(plan)));
  environment.directCalls.emplace_back();
  return Napi::Number::New(info.Env(), static_cast<double>(environment.routes.size() - 1));
}

void dropPlan(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  const uint32_t id = info[0].As<Napi::Number>().Uint32Value();
  environment.directCalls.at(id).reset();
  environment.routes[id].reset();
}

}  // namespace

void exportDeclaring(Napi::Object& exports) {
  exportFunction<startAudit>(exports, "startAudit");
  exportFunction<openLibrary>(exports, "openLibrary");
  exportFunction<findSymbol>(exports, "findSymbol");
  exportFunction<findBuiltIn>(exports, "findBuiltIn");
  exportFunction<lastingText>(exports, "lastingText");
  exportFunction<once>(exports, "once");
  exportFunction<defineClass>(exports, "defineClass");
  exportFunction<defineRoutines>(exports, "defineRoutines");
  exportFunction<addSubclass>(exports, "addSubclass");
  exportFunction<definePlan>(exports, "definePlan");
  exportFunction<dropPlan>(exports, "dropPlan");
}

}  // namespace haft
