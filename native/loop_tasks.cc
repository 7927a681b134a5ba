#include "loop_tasks.h"

#include <utility>

#include "environment.h"

namespace haft {

void LoopTasks::prepare() {
  if (waker_ != nullptr || closed_) return;
  napi_env env = environment_.env;
  const auto onCall = [](napi_env calledIn, napi_value, void* self, void*) {
    if (calledIn != nullptr) static_cast<LoopTasks*>(self)->runNext();
  };
  const auto onEnd = [](napi_env, void* environment, void*) {
    static_cast<Environment*>(environment)->release();
  };
  const ValueScope values(env);
  napi_threadsafe_function waker = nullptr;
  if (napi_create_threadsafe_function(env, nullptr, nullptr, js::string(env, "haft.queue"), 0, 1,
                                      &environment_, onEnd, this, onCall, &waker) != napi_ok) {
    return;
  }
  environment_.retain();
  napi_unref_threadsafe_function(env, waker);
  // An async hook has come back in here.
  if (waker_ != nullptr) return;
  waker_ = waker;
  // Hooks run last first, so this one stops the use of the waker before Node frees it.
  napi_add_env_cleanup_hook(
      env, [](void* self) { static_cast<LoopTasks*>(self)->closed_ = true; }, this);
}

void LoopTasks::post(std::function<void()> task) {
  if (waker_ == nullptr || closed_ || !environment_.isRunning()) return;
  if (tasks_.empty()) napi_ref_threadsafe_function(environment_.env, waker_);
  tasks_.push_back(std::move(task));
  napi_call_threadsafe_function(waker_, nullptr, napi_tsfn_nonblocking);
}

void LoopTasks::runNext() {
  if (closed_ || !environment_.isRunning()) return;
  const std::function<void()> task = std::move(tasks_.front());
  tasks_.pop_front();
  if (tasks_.empty()) napi_unref_threadsafe_function(environment_.env, waker_);
  task();
  environment_.settle();
}

}  // namespace haft
