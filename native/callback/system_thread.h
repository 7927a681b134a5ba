// A thread with as large a stack as those of Node's pool, which std::thread cannot ask for.
#pragma once

#ifndef _WIN32
#include <pthread.h>
#endif

#include <functional>

namespace haft {

class SystemThread {
 public:
  // Throws std::system_error if the system will not start it.
  explicit SystemThread(std::function<void()> body);
  SystemThread(const SystemThread&) = delete;
  SystemThread& operator=(const SystemThread&) = delete;

  // Windows ends every other thread before it lets a library hear of the process's exit.
  bool hasBeenKilled() const;
  void join();

 private:
  std::function<void()> body_;
#ifdef _WIN32
  void* thread_ = nullptr;
#else
  pthread_t thread_{};
#endif
};

}  // namespace haft
