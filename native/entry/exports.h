// The functions that the addon gives JavaScript. src/addon.ts has their types and meanings.
#pragma once

#include <napi.h>

namespace haft {

void exportCalls(Napi::Object& exports);
void exportDeclaring(Napi::Object& exports);
void exportGates(Napi::Object& exports);
void exportHandles(Napi::Object& exports);
void exportInterop(Napi::Object& exports);
void exportWaits(Napi::Object& exports);
void exportWatchers(Napi::Object& exports);
// Apart from the rest, because most programs never ask for them.
Napi::Value typeclassExports(const Napi::CallbackInfo& info);

// For a function that reads the frame. It is a bare Node-API function, because node-addon-api's
// wrapper would fetch the arguments, which is most of what a call costs.
inline Napi::Value bareFunction(Napi::Env env, const char* name, napi_callback function) {
  napi_value value = nullptr;
  napi_create_function(env, name, NAPI_AUTO_LENGTH, function, nullptr, &value);
  return {env, value};
}

inline void exportBare(Napi::Object& exports, const char* name, napi_callback function) {
  exports.Set(name, bareFunction(exports.Env(), name, function));
}

template <auto Callback>
void exportFunction(Napi::Object& exports, const char* name) {
  exports.Set(name, Napi::Function::New<Callback>(exports.Env(), name));
}

}  // namespace haft
