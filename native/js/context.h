// haft's state for one JavaScript environment, the main thread's or a worker's, is one object,
// built in layers so that each folder sees only what lies below it:
//
//   JsContext      the engine                     js/context.h
//   HandleContext  handles, and what C keeps      handle/context.h
//   CallContext    the calls that are running     call/context.h
//   Environment    queues, threads and plans      entry/environment.h
#pragma once

#include <node_api.h>

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>

#include "js/reference.h"

namespace haft {

class JsContext {
 public:
  JsContext(const JsContext&) = delete;
  JsContext& operator=(const JsContext&) = delete;

  napi_env env;
  // Counts the calls into JavaScript, after which nothing that it said before can be relied on.
  uint32_t entries = 0;

  // False once JavaScript has ended.
  bool isRunning() const { return running_; }
  // False too while a worker is being ended, which nothing announces.
  bool canRunJavaScript() const;

  // Calls one of haft's own functions. That fails only if the stack or the thread is ending, so
  // memory safety never rests on it.
  bool tell(const Reference& listener, std::initializer_list<napi_value> arguments);

  void adjustMemory(int64_t change) const {
    int64_t total = 0;
    if (change != 0 && !Reference::engineIsGone) napi_adjust_external_memory(env, change, &total);
  }

  // Finalizers may run after the environment has ended, so each holds a reference to this.
  void retain() { references_++; }
  void release() {
    if (--references_ == 0) delete this;
  }

 protected:
  explicit JsContext(napi_env env) : env(env) {}
  virtual ~JsContext() = default;

  bool running_ = true;

 private:
  size_t references_ = 1;
};

// Room for JavaScript values; false if there can be none any more.
class LocalValuesIfRunning {
 public:
  explicit LocalValuesIfRunning(const JsContext& context, bool wanted = true) {
    if (wanted && context.isRunning()) values_.emplace(context.env);
  }
  explicit operator bool() const { return values_.has_value(); }

 private:
  std::optional<LocalValues> values_;
};

inline bool JsContext::tell(const Reference& listener,
                            std::initializer_list<napi_value> arguments) {
  for (napi_value argument : arguments) {
    if (argument == nullptr) return false;
  }
  entries++;
  napi_value result = nullptr;
  const napi_status status = napi_call_function(env, js::undefined(env), listener.get(),
                                                arguments.size(), arguments.begin(), &result);
  if (status != napi_ok) js::takeException(env);
  return status == napi_ok;
}

// Node-API refuses whatever could run JavaScript once none may run, and a comparison is among that.
inline bool JsContext::canRunJavaScript() const {
  const LocalValuesIfRunning values(*this);
  bool same = false;
  return values && napi_strict_equals(env, js::null(env), js::null(env), &same) == napi_ok;
}

}  // namespace haft
