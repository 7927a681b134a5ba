#include "async/loop_tasks.h"

#include <utility>

namespace haft {

void LoopTasks::prepare() {
  if (waker_ != nullptr || closed_) return;
  napi_env env = context_.env;
  const auto onCall = [](napi_env calledIn, napi_value, void* self, void*) {
    if (calledIn != nullptr) static_cast<LoopTasks*>(self)->runNext();
  };
  const auto onEnd = [](napi_env, void* context, void*) {
    static_cast<CallContext*>(context)->release();
  };
  const LocalValues values(env);
  napi_threadsafe_function waker = nullptr;
  if (napi_create_threadsafe_function(env, nullptr, nullptr, js::string(env, "haft.queue"), 0, 1,
                                      &context_, onEnd, this, onCall, &waker) != napi_ok) {
    return;
  }
  context_.retain();
  napi_unref_threadsafe_function(env, waker);
  // An async hook has come back in here.
  if (waker_ != nullptr) return;
  waker_ = waker;
  // Hooks run last first, so this one stops the use of the waker before Node frees it.
  napi_add_env_cleanup_hook(
      env, [](void* self) { static_cast<LoopTasks*>(self)->closed_ = true; }, this);
}

void LoopTasks::post(std::function<void()> task) {
  if (waker_ == nullptr || closed_ || !context_.isRunning()) return;
  if (tasks_.empty()) napi_ref_threadsafe_function(context_.env, waker_);
  tasks_.push_back(std::move(task));
  napi_call_threadsafe_function(waker_, nullptr, napi_tsfn_nonblocking);
}

void LoopTasks::runNext() {
  if (closed_ || !context_.isRunning()) return;
  const std::function<void()> task = std::move(tasks_.front());
  tasks_.pop_front();
  if (tasks_.empty()) napi_unref_threadsafe_function(context_.env, waker_);
  task();
  context_.settle();
}

}  // namespace haft
