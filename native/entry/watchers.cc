// Watchers of descriptors, as JavaScript asks for them.

#include "entry/exports.h"
#include "entry/reader.h"
#include "watch/watcher.h"

namespace haft {
namespace {

Watcher& watcherIn(const Napi::CallbackInfo& info) {
  return *info[0].As<Napi::External<Watcher>>().Data();
}

Napi::Value openWatcher(const Napi::CallbackInfo& info) {
  int error = 0;
  const auto descriptor = static_cast<uv_os_sock_t>(readWord(info[0]));
  Watcher* watcher = Watcher::open(info.Env(), descriptor, info[1], error);
  if (watcher == nullptr) return Napi::Number::New(info.Env(), error);
  return Napi::External<Watcher>::New(info.Env(), watcher);
}

Napi::Value watchFor(const Napi::CallbackInfo& info) {
  const int events = info[1].As<Napi::Number>().Int32Value();
  return Napi::Boolean::New(info.Env(), watcherIn(info).want(events));
}

void refWatcher(const Napi::CallbackInfo& info) { watcherIn(info).keepAlive(info[1].ToBoolean()); }

void closeWatcher(const Napi::CallbackInfo& info) { watcherIn(info).close(); }

}  // namespace

void exportWatchers(Napi::Object& exports) {
  exportFunction<openWatcher>(exports, "openWatcher");
  exportFunction<watchFor>(exports, "watchFor");
  exportFunction<refWatcher>(exports, "refWatcher");
  exportFunction<closeWatcher>(exports, "closeWatcher");
}

}  // namespace haft
