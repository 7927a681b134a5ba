// Calls that run on the thread pool, or on their library's own thread. One waits in its families'
// queues, not on a thread.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "async/loop_tasks.h"
#include "async/waits.h"
#include "call/call.h"

namespace haft {

class PooledCall final : public AsyncCall {
 public:
  PooledCall(AsyncCalls& calls, CallContext& context, const Plan& plan)
      : AsyncCall(context.frame->ticket),
        calls(calls),
        context(context),
        plan(plan),
        call(context, plan, this) {}

  bool belongsTo(const HandleContext& other) const override { return &context == &other; }
  Handle* receiver() const override { return call.receiver(); }
  std::vector<Handle*> handles() const override { return call.allHandles(); }

  AsyncCalls& calls;
  CallContext& context;
  const Plan& plan;
  Call call;
  napi_async_work work = nullptr;  // While the pool has it.
  std::atomic<bool> hasReturned{false};
  bool returnedBeforeExit = false;
};

class AsyncCalls {
 public:
  explicit AsyncCalls(CallContext& context)
      : loopTasks(context), waits(context, *this), context_(context) {}

  LoopTasks loopTasks;
  Waits waits;

  // Queues a call that is prepared. It later tells the `completed` hook, which takes it and
  // finishes it.
  void enqueue(std::unique_ptr<PooledCall> call);
  std::unique_ptr<PooledCall> take(uint32_t ticket) { return std::move(calls_[ticket]); }

  // Starts a call whose turn has come, if there is one.
  bool startNext();
  // JavaScript has ended: no more calls start.
  void stop();
  // The exit has begun. Whether a call that is still in C returns in time is then a matter of luck.
  void noteReturned();
  // Finishes the calls that had returned by then, for when the event loop will never report them.
  void finishReturned();
  // Lets the code that awaited a ticket use its families before their queues go on.
  void giveTurn(std::vector<lifetime::FamilyRef> families);

 private:
  void start(PooledCall& call, bool isDeadlocked = false);
  void complete(PooledCall& call);
  void discard(uint32_t ticket);

  CallContext& context_;
  std::vector<std::unique_ptr<PooledCall>> calls_;  // By ticket.
  std::vector<lifetime::FamilyRef> left_;           // Those of the call that last finished.
  bool stopped_ = false;
};

}  // namespace haft
