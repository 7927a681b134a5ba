// The functions of libuv that watching needs. They are looked up and not linked, so that the addon
// still loads in a run time that has only Node-API.
#pragma once

#include <uv.h>

#include "loader/windows_api.h"

namespace haft {

struct Libuv {
  // Null if the process lacks any of them.
  static const Libuv* get();

  decltype(&uv_poll_init_socket) pollInit;
  decltype(&uv_poll_start) pollStart;
  decltype(&uv_close) close;
  decltype(&uv_ref) ref;
  decltype(&uv_unref) unref;
  decltype(&uv_walk) walk;
  decltype(&uv_fileno) descriptorOf;
};

}  // namespace haft
