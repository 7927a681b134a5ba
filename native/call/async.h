// Calls that run on the thread pool. One waits in its families' queues, not on a pool thread.
#pragma once

#include <node_api.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "failure.h"
#include "handle/handle.h"
#include "lifetime/family.h"

namespace haft {

class AsyncCall;
class Environment;

class AsyncCalls {
 public:
  explicit AsyncCalls(Environment& environment);
  ~AsyncCalls();

  // Takes a call from the frame, under the frame's ticket. It either fails at once, or later tells
  // the `completed` hook, which calls `finish`.
  napi_value enqueue(const Plan& plan, napi_callback_info info);
  napi_value finish(uint32_t ticket, napi_callback_info info);

  // Starts a call whose turn has come, if there is one.
  bool startNext();
  // JavaScript has ended: no more calls start.
  void stop();
  // Lets the code that awaited a ticket use its families before their queues go on.
  void giveTurn(std::vector<lifetime::FamilyRef> families);
  // One call has finished and the next has not begun, so that its results can be constructed.
  bool isBetweenCalls() const { return completing_; }

  // For the callbacks of a call.
  static AsyncCall* runningOnThisThread(const Environment& environment);
  static uint32_t ticketOf(const AsyncCall& call);
  static const lifetime::Hold& holdOf(const AsyncCall& call);
  static Handle* receiverOf(const AsyncCall& call);
  static MaybeFailure& callbackFailureOf(AsyncCall& call);

 private:
  void start(AsyncCall& call, bool isDeadlocked = false);
  void complete(AsyncCall& call);
  void discard(uint32_t ticket);

  Environment& environment_;
  std::vector<std::unique_ptr<AsyncCall>> calls_;  // By ticket.
  std::vector<lifetime::FamilyRef> left_;          // Those of the call that last finished.
  bool completing_ = false;
  bool stopped_ = false;
};

}  // namespace haft
