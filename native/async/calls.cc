#include "async/calls.h"

#include <utility>

#include "async/library_thread.h"

namespace haft {
namespace {

void executeAsync(napi_env /*env*/, void* data) {
  auto* async = static_cast<PooledCall*>(data);
  AsyncCall::onThisThread = async;
  async->call.execute();
  AsyncCall::onThisThread = nullptr;
  async->hasReturned.store(true, std::memory_order_release);
}

}  // namespace

void AsyncCalls::enqueue(std::unique_ptr<PooledCall> made) {
  PooledCall& async = *made;
  if (async.ticket >= calls_.size()) calls_.resize(async.ticket + 1);
  calls_[async.ticket] = std::move(made);
  const std::vector<lifetime::Record*> records = async.call.reserve();
  context_.handles.graph.families.enqueue(async, records, waits.outerOfNew());
  if (records.empty()) start(async);
  context_.settle();
}

// None starts from inside a callback: the call that waits there may yet have to free or use a
// family that it does not hold.
bool AsyncCalls::startNext() {
  if (context_.isBetweenCalls || RunningCall::isInside(context_)) return false;
  const lifetime::Families::Next next = context_.handles.graph.families.next();
  if (next.ticket == nullptr) return false;
  if (next.ticket->purpose == wire::Purpose::Call) {
    start(*static_cast<PooledCall*>(next.ticket), next.isDeadlocked);
  } else {
    waits.start(next);
  }
  return true;
}

void AsyncCalls::stop() {
  stopped_ = true;
  context_.handles.graph.families.endTurns(UINT64_MAX);
  waits.stop();
}

void AsyncCalls::noteReturned() {
  for (const auto& async : calls_) {
    if (async) async->returnedBeforeExit = async->hasReturned.load(std::memory_order_acquire);
  }
}

void AsyncCalls::finishReturned() {
  for (const auto& async : calls_) {
    if (async && async->work != nullptr && async->returnedBeforeExit) complete(*async);
  }
}

void AsyncCalls::giveTurn(std::vector<lifetime::FamilyRef> families) {
  const uint64_t turn =
      stopped_ ? 0 : context_.handles.graph.families.giveTurn(std::move(families));
  if (turn == 0) return;
  loopTasks.prepare();
  loopTasks.post([this, turn] { context_.handles.graph.families.endTurns(turn); });
}

void AsyncCalls::start(PooledCall& async, bool isDeadlocked) {
  lifetime::Families& families = context_.handles.graph.families;
  if (isDeadlocked) async.call.fail(failureOf(FailureKind::Deadlock));
  async.call.claim();
  if (stopped_) async.call.fail(failureOf(FailureKind::Stopped));
  // It is still first in its queues, so nothing else can start, yet destructors need not wait.
  const bool outer = std::exchange(context_.isBetweenCalls, true);
  async.call.begin();
  context_.isBetweenCalls = outer;
  families.start(async);
  async.call.afterRelease = [this, &async] {
    left_ = context_.handles.graph.families.leave(async);
    waits.noteLeft(async.outer());
  };
  if (stopped_) return discard(async.ticket);

  async.call.findContexts();
  context_.retain();
  if (HomeThread* thread = async.plan.function->thread()) {
    return static_cast<LibraryThread*>(thread)->runAsync(
        [&async] { executeAsync(nullptr, &async); }, [this, &async] { complete(async); });
  }
  napi_env env = context_.env;
  const LocalValues values(env);
  const auto onComplete = [](napi_env, napi_status, void* data) {
    auto* done = static_cast<PooledCall*>(data);
    napi_delete_async_work(done->context.env, std::exchange(done->work, nullptr));
    done->calls.complete(*done);
  };
  napi_create_async_work(env, nullptr, js::string(env, "haft"), executeAsync, onComplete, &async,
                         &async.work);
  napi_queue_async_work(env, async.work);
}

void AsyncCalls::complete(PooledCall& async) {
  CallContext& context = context_;
  const uint32_t ticket = async.ticket;
  if (async.callbackFailure) async.call.fail(std::move(*async.callbackFailure));
  context_.isBetweenCalls = true;
  if (!context.hooks.completed(ticket) && !context.canRunJavaScript()) stop();
  discard(ticket);
  giveTurn(std::move(left_));
  context_.isBetweenCalls = false;
  context.settle();
  context.release();
}

// Finishes a call that JavaScript is no longer there to finish.
void AsyncCalls::discard(uint32_t ticket) {
  const std::unique_ptr<PooledCall> async = take(ticket);
  if (!async) return;
  const bool outer = std::exchange(context_.isBetweenCalls, true);
  const LocalValuesIfRunning values(context_);
  async->call.abandon();
  context_.isBetweenCalls = outer;
}

}  // namespace haft
