// What libuv polls in place of a library's descriptor. libuv aborts if one of its descriptors is
// closed behind its back, and C may close its own at any time.
//
//   Linux          an epoll instance that holds only that descriptor, and does not keep it open
//   other POSIX    a duplicate
//   Windows        the socket itself, since libuv survives its closing there
#pragma once

#include <cstdint>

#include "watch/libuv.h"

namespace haft {

class DescriptorProxy {
 public:
  // The bits of events are libuv's, with this one for an error. src/watch/watcher.ts has them too.
  static constexpr int kError = 4;
  static_assert(UV_READABLE == 1 && UV_WRITABLE == 2);

  explicit DescriptorProxy(uv_os_sock_t descriptor) : descriptor_(descriptor) {}
  DescriptorProxy(const DescriptorProxy&) = delete;
  DescriptorProxy& operator=(const DescriptorProxy&) = delete;
  ~DescriptorProxy() { close(); }

  // Sets up the proxy, and the poll for it. Gives 0, or an error of libuv's.
  int open(uv_loop_t* loop, uv_poll_t* poll);
  void close();

  // Asks for these events. False if the number no longer means the file that it meant.
  bool want(int events);
  // What libuv must poll for.
  static int polledFor(int events);
  // What is true of the descriptor, given what libuv has said of the proxy.
  int ready(int polled) const;

 private:
  const uv_os_sock_t descriptor_;
#ifndef _WIN32
  int proxy_ = -1;
#endif
};

}  // namespace haft
