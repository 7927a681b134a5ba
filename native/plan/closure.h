// A C function pointer that leads to JavaScript.
#pragma once

#include <atomic>
#include <cstdint>

#include "plan/bars.h"
#include "plan/plan.h"

namespace haft {

struct AsyncCall;
class Bridge;
struct Retained;

// Closures are reused but never freed, so a library that calls one too late gets `onError`.
struct Closure {
  Closure(CallbackSignature& signature, Bridge& bridge) : signature(signature), bridge(bridge) {}

  // While C has it, any call may lead to JavaScript.
  void lend(Bars& ofContext) {
    bars = &ofContext;
    bars->add(1);
  }

  void giveBack() {
    bars->add(-1);
    // Only this thread writes it, and a locked instruction would be felt in every call.
    lease.store(lease.load(std::memory_order_relaxed) + 1, std::memory_order_release);
    retained = nullptr;
    asyncCall = nullptr;
    signature.spareClosures.push_back(this);
  }

  CallbackSignature& signature;
  Bridge& bridge;
  void* code = nullptr;

  std::atomic<uint32_t> lease{0};  // Changes whenever it is given back.
  // It lasts only for a synchronous call, so its JavaScript thread will never be free to run it.
  std::atomic<bool> blocksItsThread{false};
  // A notifier was called; or a callback was, from another thread, while `blocksItsThread`.
  std::atomic<bool> signalled{false};

  // For the JavaScript thread alone.
  Bars* bars = nullptr;
  Retained* retained = nullptr;
  AsyncCall* asyncCall = nullptr;  // The call that it lasts for, if that is async.
};

}  // namespace haft
