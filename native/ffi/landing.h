// Where a callback that must not return to C jumps to: the call that C is inside of.
#pragma once

#include <atomic>
#include <csetjmp>
#include <utility>

// POSIX's plain forms may save the signal mask, which costs a system call.
#ifdef _WIN32
#define HAFT_SETJMP setjmp
#define HAFT_LONGJMP longjmp
#else
#define HAFT_SETJMP _setjmp
#define HAFT_LONGJMP _longjmp
#endif

namespace haft {

class Landing {
 public:
  // For as long as it lasts, jumps on this thread go to `place`. With null there is nowhere to go,
  // as while JavaScript runs: its frames must never be jumped over.
  explicit Landing(std::jmp_buf* place) : outer_(std::exchange(current_, place)) {}
  Landing(const Landing&) = delete;
  Landing& operator=(const Landing&) = delete;
  ~Landing() { current_ = outer_; }

  // It returns only if there is nowhere to go.
  static void jump() {
    if (current_ != nullptr) HAFT_LONGJMP(*current_, 1);
  }

  // Whether any library may jump. Until one does, callbacks need not bar the way.
  static inline std::atomic<bool> isInUse{false};
  // Whether this thread's last call that may jump did.
  static inline thread_local bool hasJumped = false;

 private:
  static inline thread_local std::jmp_buf* current_ = nullptr;
  std::jmp_buf* outer_;
};

}  // namespace haft
