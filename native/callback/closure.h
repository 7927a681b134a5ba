// A C function pointer that leads to JavaScript.
#pragma once

#include <atomic>
#include <cstdint>

#include "plan/plan.h"

namespace haft {

class AsyncCall;
class Bridge;
class Environment;
struct Loan;

// Closures are reused but never freed, so a library that calls one too late gets `onError`.
struct Closure {
  Closure(CallbackSignature& signature, Bridge& bridge) : signature(signature), bridge(bridge) {}

  // Null if the system will not give executable memory.
  static Closure* take(Environment& environment, CallbackSignature& signature);
  void giveBack();

  CallbackSignature& signature;
  Bridge& bridge;
  void* code = nullptr;

  std::atomic<uint32_t> lease{0};  // Changes whenever it is given back.
  // It lasts only for a synchronous call, so its JavaScript thread will never be free to run it.
  std::atomic<bool> blocksItsThread{false};
  // A notifier was called; or a callback was, from another thread, while `blocksItsThread`.
  std::atomic<bool> signalled{false};

  // For the JavaScript thread alone.
  Loan* loan = nullptr;
  AsyncCall* asyncCall = nullptr;  // The call that it lasts for, if that is async.
};

}  // namespace haft
