#include "watch/proxy.h"

#ifndef _WIN32
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <utility>
#endif
#ifdef __linux__
#include <sys/epoll.h>
#endif

namespace haft {

#if defined(__linux__)

int DescriptorProxy::open(uv_loop_t* loop, uv_poll_t* poll) {
  // Otherwise the proxy might be given the very number that is not open.
  if (fcntl(descriptor_, F_GETFD) < 0) return -errno;
  proxy_ = epoll_create1(EPOLL_CLOEXEC);
  epoll_event none{};
  if (proxy_ < 0 || epoll_ctl(proxy_, EPOLL_CTL_ADD, descriptor_, &none) != 0) return -errno;
  return Libuv::get()->pollInit(loop, poll, proxy_);
}

// epoll knows a descriptor by its number and its file together.
// NOLINTNEXTLINE(readability-make-member-function-const): it changes the epoll instance.
bool DescriptorProxy::want(int events) {
  epoll_event wanted{};
  if ((events & UV_READABLE) != 0) wanted.events |= EPOLLIN;
  if ((events & UV_WRITABLE) != 0) wanted.events |= EPOLLOUT;
  return epoll_ctl(proxy_, EPOLL_CTL_MOD, descriptor_, &wanted) == 0;
}

int DescriptorProxy::polledFor(int events) { return events != 0 ? UV_READABLE : 0; }

int DescriptorProxy::ready(int /*polled*/) const {
  epoll_event found{};
  if (epoll_wait(proxy_, &found, 1, 0) != 1) return 0;
  const auto has = [&](uint32_t bits) { return (found.events & bits) != 0; };
  // After a hang-up, neither reading nor writing would wait.
  return (has(EPOLLIN | EPOLLHUP) ? UV_READABLE : 0) |
         (has(EPOLLOUT | EPOLLHUP) ? UV_WRITABLE : 0) | (has(EPOLLERR) ? kError : 0);
}

#elif defined(_WIN32)

int DescriptorProxy::open(uv_loop_t* loop, uv_poll_t* poll) {
  return Libuv::get()->pollInit(loop, poll, descriptor_);
}

void DescriptorProxy::close() {}

bool DescriptorProxy::want(int /*events*/) {
  DWORD flags = 0;
  return GetHandleInformation(reinterpret_cast<HANDLE>(descriptor_), &flags) != 0;
}

#else

int DescriptorProxy::open(uv_loop_t* loop, uv_poll_t* poll) {
  struct stat file {};
  if (fstat(descriptor_, &file) != 0) return -errno;
  // It is always ready, and closing a duplicate would give up the process's locks on it.
  if (S_ISREG(file.st_mode) || S_ISDIR(file.st_mode)) return UV_EPERM;
  proxy_ = fcntl(descriptor_, F_DUPFD_CLOEXEC, 0);
  if (proxy_ < 0) return -errno;
  // libuv makes it non-blocking, and the two share that flag.
  const int flags = fcntl(proxy_, F_GETFL);
  const int error = Libuv::get()->pollInit(loop, poll, proxy_);
  fcntl(proxy_, F_SETFL, flags);
  return error;
}

bool DescriptorProxy::want(int /*events*/) {
  struct stat now {};
  struct stat then {};
  return fstat(descriptor_, &now) == 0 && fstat(proxy_, &then) == 0 && now.st_dev == then.st_dev &&
         now.st_ino == then.st_ino;
}

#endif

#ifndef __linux__

int DescriptorProxy::polledFor(int events) { return events; }
int DescriptorProxy::ready(int polled) const { return polled; }

#endif

#ifndef _WIN32

void DescriptorProxy::close() {
  if (proxy_ >= 0) ::close(std::exchange(proxy_, -1));
}

#endif

}  // namespace haft
