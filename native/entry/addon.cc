// The addon's entry.

#include <napi.h>

#include <system_error>

#include "entry/environment.h"
#include "entry/exports.h"
#include "handle/views.h"
#include "loader/library.h"
#include "wire/fingerprint.h"

namespace haft {
namespace {

void connect(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  auto buffer = info[0].As<Napi::ArrayBuffer>();
  if (buffer.ByteLength() < sizeof(Frame))
    throw Napi::Error::New(info.Env(), "haft's addon does not match its JavaScript");
  environment.useFrame(static_cast<Frame*>(buffer.Data()));
  environment.frameBuffer = Reference(info.Env(), buffer, Reference::Strength::Strong);
  environment.hooks.connect(info[1]);
  if (info[2].ToBoolean()) endViewsFromLoop(environment);
}

void setMainThread(const Napi::CallbackInfo& info) {
  Environment::of(info.Env()).isMainThread = info[0].ToBoolean();
}

void beginExit(const Napi::CallbackInfo& info) { Environment::of(info.Env()).beginExit(); }

Napi::Value startThread(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  LoopTasks& loopTasks = environment.asyncCalls.loopTasks;
  loopTasks.prepare();
  Bridge& bridge = environment.bridge();
  try {
    environment.threads.push_back(std::make_unique<LibraryThread>(environment, loopTasks, bridge));
  } catch (const std::system_error& refusal) {
    return Napi::String::New(info.Env(), refusal.what());
  }
  return Napi::Number::New(info.Env(), static_cast<double>(environment.threads.size() - 1));
}

Napi::Value fingerprint(const Napi::CallbackInfo& info) {
  return Napi::String::New(info.Env(), wire::kFingerprint);
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  library::pinSelf();
  Environment::create(env);
  exportFunction<fingerprint>(exports, "fingerprint");
  exportFunction<connect>(exports, "connect");
  exportFunction<setMainThread>(exports, "setMainThread");
  exportFunction<beginExit>(exports, "beginExit");
  exportFunction<startThread>(exports, "startThread");
  exports.DefineProperty(Napi::PropertyDescriptor::Accessor<typeclassExports>("typeclass"));
  exportCalls(exports);
  exportDeclaring(exports);
  exportGates(exports);
  exportHandles(exports);
  exportInterop(exports);
  exportWaits(exports);
  exportWatchers(exports);
  return exports;
}

}  // namespace
}  // namespace haft

using haft::initialize;
NODE_API_MODULE(haft, initialize)
