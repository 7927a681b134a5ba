#include "watch/watcher.h"

#include <memory>
#include <utility>

namespace haft {
namespace {

// Whether a socket, a pipe or a terminal of Node's has the descriptor.
bool isInLoop(uv_loop_t* loop, uv_os_sock_t descriptor) {
  struct Search {
    uv_os_fd_t wanted;
    bool isFound;
  };
#ifdef _WIN32
  Search search{reinterpret_cast<uv_os_fd_t>(descriptor), false};
#else
  Search search{descriptor, false};
#endif
  const auto look = [](uv_handle_t* handle, void* data) {
    Search& sought = *static_cast<Search*>(data);
    uv_os_fd_t its{};
    sought.isFound |= Libuv::get()->descriptorOf(handle, &its) == 0 && its == sought.wanted;
  };
  Libuv::get()->walk(loop, look, &search);
  return search.isFound;
}

}  // namespace

Watcher* Watcher::open(napi_env env, uv_os_sock_t descriptor, napi_value listener, int& error) {
  uv_loop_t* loop = nullptr;
  error = UV_ENOSYS;
  if (Libuv::get() == nullptr || napi_get_uv_event_loop(env, &loop) != napi_ok) return nullptr;
  std::unique_ptr<Watcher> watcher(new Watcher(env, descriptor));
  error = isInLoop(loop, descriptor) ? UV_EEXIST : watcher->proxy_.open(loop, &watcher->poll_);
  if (error != 0) return nullptr;
  watcher->poll_.data = watcher.get();
  watcher->listener_ = Reference(env, listener, Reference::Strength::Strong);
  // A worker's loop must have no handle left, and closing one takes a turn of the loop.
  const auto onEnd = [](napi_async_cleanup_hook_handle, void* self) {
    static_cast<Watcher*>(self)->close();
  };
  napi_add_async_cleanup_hook(env, onEnd, watcher.get(), &watcher->hook_);
  return watcher.release();
}

bool Watcher::want(int events) {
  if (!proxy_.want(events)) return false;
  wanted_ = events;
  poll(DescriptorProxy::polledFor(events));
  return true;
}

void Watcher::poll(int events) {
  if (std::exchange(polled_, events) == events) return;
  Libuv::get()->pollStart(&poll_, events, [](uv_poll_t* poll, int status, int polled) {
    static_cast<Watcher*>(poll->data)->onPolled(status, polled);
  });
}

void Watcher::onPolled(int status, int polled) {
  if (status != 0) {
    // libuv has stopped, but an error goes on being reported like any other event.
    poll(0);
    polled = DescriptorProxy::kError;
  }
  int ready = kGone;
  if (want(wanted_)) {
    ready = proxy_.ready(polled);
    // The call that was waited for is the one that will give the error.
    ready = (ready & DescriptorProxy::kError) != 0 ? wanted_ | DescriptorProxy::kError
                                                   : wanted_ & ready;
  }
  if (ready == 0) return;
  const LocalValues values(env_);
  napi_value listener = listener_.get();
  napi_value argument = js::number(env_, ready);
  napi_value result = nullptr;
  if (napi_make_callback(env_, nullptr, listener, listener, 1, &argument, &result) == napi_ok)
    return;
  // Node-API also catches what the ticks after the listener throw.
  if (napi_value exception = js::takeException(env_)) napi_fatal_exception(env_, exception);
}

void Watcher::keepAlive(bool keeps) { (keeps ? Libuv::get()->ref : Libuv::get()->unref)(handle()); }

void Watcher::close() {
  if (std::exchange(isClosing_, true)) return;
  listener_ = {};
  Libuv::get()->close(handle(), [](uv_handle_t* closed) {
    const std::unique_ptr<Watcher> watcher(static_cast<Watcher*>(closed->data));
    napi_remove_async_cleanup_hook(watcher->hook_);
  });
  proxy_.close();
}

}  // namespace haft
