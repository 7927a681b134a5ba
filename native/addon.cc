// The addon's entry.

#include <napi.h>

#include <stdexcept>

#include "environment.h"
#include "exports.h"
#include "loader/library.h"
#include "typeclass/exports.h"

namespace haft {
namespace {

napi_value finish(napi_env env, napi_callback_info info) {
  Environment& environment = Environment::of(env);
  return environment.asyncCalls.finish(environment.frame->ticket, info);
}

void connect(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  auto buffer = info[0].As<Napi::ArrayBuffer>();
  if (buffer.ByteLength() < sizeof(Frame))
    throw Napi::Error::New(info.Env(), "haft's addon does not match its JavaScript");
  environment.frame = static_cast<Frame*>(buffer.Data());
  environment.frameBuffer = Reference(info.Env(), buffer, Reference::Strength::Strong);
  environment.hooks.connect(info[1]);
}

void setMainThread(const Napi::CallbackInfo& info) {
  Environment::of(info.Env()).isMainThread = info[0].ToBoolean();
}

void refuseVisits(const Napi::CallbackInfo& info) { Environment::of(info.Env()).refuseVisits(); }

Napi::Value loadTypeclass(const Napi::CallbackInfo& info) { return typeclass::exports(info.Env()); }

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  library::pinSelf();
  Environment::create(env);
  exportBare(exports, "call", runFrame);
  exportBare(exports, "finish", finish);
  exportFunction<connect>(exports, "connect");
  exportFunction<setMainThread>(exports, "setMainThread");
  exportFunction<refuseVisits>(exports, "refuseVisits");
  exports.DefineProperty(Napi::PropertyDescriptor::Accessor<loadTypeclass>("typeclass"));
  exportDeclaring(exports);
  exportHandles(exports);
  exportInterop(exports);
  return exports;
}

}  // namespace
}  // namespace haft

using haft::initialize;
NODE_API_MODULE(haft, initialize)
