// Tells JavaScript, from the event loop, when a descriptor is ready. src/watch/watcher.ts is the
// other half.
#pragma once

#include <node_api.h>

#include "js/reference.h"
#include "watch/proxy.h"

namespace haft {

// It deletes itself some time after `close`, or when its environment ends.
class Watcher {
 public:
  // The listener gets this in place of events if the descriptor has been closed.
  static constexpr int kGone = -1;

  // Null, with an error of libuv's, if the descriptor cannot be watched.
  static Watcher* open(napi_env env, uv_os_sock_t descriptor, napi_value listener, int& error);

  // False if the descriptor has been closed.
  bool want(int events);
  void keepAlive(bool keeps);
  void close();

 private:
  Watcher(napi_env env, uv_os_sock_t descriptor) : env_(env), proxy_(descriptor) {}

  uv_handle_t* handle() { return reinterpret_cast<uv_handle_t*>(&poll_); }
  void poll(int events);
  void onPolled(int status, int polled);

  napi_env env_;
  DescriptorProxy proxy_;
  uv_poll_t poll_{};
  Reference listener_;
  napi_async_cleanup_hook_handle hook_ = nullptr;
  int wanted_ = 0;
  int polled_ = 0;
  bool isClosing_ = false;
};

}  // namespace haft
