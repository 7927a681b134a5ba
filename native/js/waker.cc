#include "js/waker.h"

namespace haft {

void Waker::open() {
  if (function_ != nullptr || closed_) return;
  napi_env env = context_.env;
  const auto onCall = [](napi_env calledIn, napi_value, void* self, void*) {
    if (calledIn != nullptr && !static_cast<Waker*>(self)->closed_)
      static_cast<Waker*>(self)->onWake_();
  };
  const auto onEnd = [](napi_env, void* context, void*) {
    static_cast<JsContext*>(context)->release();
  };
  const LocalValues values(env);
  napi_threadsafe_function made = nullptr;
  if (napi_create_threadsafe_function(env, nullptr, nullptr, js::string(env, name_), 0, 1,
                                      &context_, onEnd, this, onCall, &made) != napi_ok) {
    return;
  }
  context_.retain();
  napi_unref_threadsafe_function(env, made);
  // An async hook has come back in here.
  if (function_ != nullptr) return;
  // Hooks run last first, so this one stops the use of the function before Node frees it.
  napi_add_env_cleanup_hook(
      env, [](void* self) { static_cast<Waker*>(self)->close(); }, this);
  const std::lock_guard lock(mutex_);
  function_ = made;
}

void Waker::wake() {
  const std::lock_guard lock(mutex_);
  if (function_ != nullptr)
    napi_call_threadsafe_function(function_, nullptr, napi_tsfn_nonblocking);
}

void Waker::hold(int change) {
  const bool wasHeld = holds_ > 0;
  holds_ += change;
  if (function_ == nullptr || !context_.isRunning() || wasHeld == (holds_ > 0)) return;
  (wasHeld ? napi_unref_threadsafe_function : napi_ref_threadsafe_function)(context_.env,
                                                                            function_);
}

void Waker::close() {
  closed_ = true;
  if (onClose_) onClose_();
  const std::lock_guard lock(mutex_);
  function_ = nullptr;
}

}  // namespace haft
