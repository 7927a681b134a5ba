#include "callback/system_thread.h"

#include <cstddef>
#include <system_error>
#include <utility>

#include "loader/windows_api.h"

namespace haft {
namespace {

constexpr size_t kThreadStack = size_t{8} << 20;

}  // namespace

#ifdef _WIN32

SystemThread::SystemThread(std::function<void()> body) : body_(std::move(body)) {
  const auto start = [](void* self) -> DWORD {
    static_cast<SystemThread*>(self)->body_();
    return 0;
  };
  thread_ =
      CreateThread(nullptr, kThreadStack, start, this, STACK_SIZE_PARAM_IS_A_RESERVATION, nullptr);
  if (thread_ == nullptr)
    throw std::system_error(static_cast<int>(GetLastError()), std::system_category());
}

bool SystemThread::hasBeenKilled() const {
  return WaitForSingleObject(thread_, 0) == WAIT_OBJECT_0;
}

void SystemThread::join() {
  WaitForSingleObject(thread_, INFINITE);
  CloseHandle(std::exchange(thread_, nullptr));
}

#else

SystemThread::SystemThread(std::function<void()> body) : body_(std::move(body)) {
  const auto start = [](void* self) -> void* {
    static_cast<SystemThread*>(self)->body_();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kThreadStack);
  const int error = pthread_create(&thread_, &attributes, start, this);
  pthread_attr_destroy(&attributes);
  if (error != 0) throw std::system_error(error, std::generic_category());
}

// NOLINTNEXTLINE(readability-convert-member-functions-to-static): not on Windows.
bool SystemThread::hasBeenKilled() const { return false; }

// NOLINTNEXTLINE(readability-make-member-function-const): the thread ends.
void SystemThread::join() { pthread_join(thread_, nullptr); }

#endif

}  // namespace haft
