#include "call/async.h"

#include <utility>

#include "call/call.h"

namespace haft {

class AsyncCall : public lifetime::Ticket {
 public:
  AsyncCall(Environment& environment, const Plan& plan)
      : Ticket(Purpose::Call),
        environment(environment),
        ticket(environment.frame->ticket),
        call(environment, plan, this) {}

  Environment& environment;
  const uint32_t ticket;
  Call call;
  napi_async_work work = nullptr;
  MaybeFailure callbackFailure;  // For the JavaScript thread alone.
};

namespace {

thread_local AsyncCall* running = nullptr;

void executeOnPool(napi_env /*env*/, void* data) {
  running = static_cast<AsyncCall*>(data);
  running->call.execute();
  running = nullptr;
}

}  // namespace

AsyncCalls::AsyncCalls(Environment& environment) : environment_(environment) {}
AsyncCalls::~AsyncCalls() = default;

napi_value AsyncCalls::enqueue(const Plan& plan, napi_callback_info info) {
  auto made = std::make_unique<AsyncCall>(environment_, plan);
  AsyncCall& async = *made;
  async.call.prepare(info);
  if (async.call.hasFailed()) return async.call.finish();

  if (async.ticket >= calls_.size()) calls_.resize(async.ticket + 1);
  calls_[async.ticket] = std::move(made);
  const std::vector<lifetime::Record*> records = async.call.reserve();
  environment_.handles.graph.families.enqueue(async, records, environment_.waits.outerOfNew());
  if (records.empty()) start(async);
  environment_.settle();
  environment_.frame->failed = 0;
  return nullptr;
}

// None starts from inside a callback: the call that waits there may yet have to free or use a
// family that it does not hold.
bool AsyncCalls::startNext() {
  if (completing_ || Scope::isInside(environment_)) return false;
  const lifetime::Families::Next next = environment_.handles.graph.families.next();
  if (next.ticket == nullptr) return false;
  if (next.ticket->purpose == lifetime::Ticket::Purpose::Call) {
    start(*static_cast<AsyncCall*>(next.ticket), next.isDeadlocked);
  } else {
    environment_.waits.start(next);
  }
  return true;
}

void AsyncCalls::stop() {
  stopped_ = true;
  environment_.handles.graph.families.endTurns(UINT64_MAX);
  environment_.waits.stop();
}

void AsyncCalls::giveTurn(std::vector<lifetime::FamilyRef> families) {
  const uint64_t turn =
      stopped_ ? 0 : environment_.handles.graph.families.giveTurn(std::move(families));
  if (turn == 0) return;
  environment_.loopTasks.prepare();
  environment_.loopTasks.post([this, turn] { environment_.handles.graph.families.endTurns(turn); });
}

void AsyncCalls::start(AsyncCall& async, bool isDeadlocked) {
  lifetime::Families& families = environment_.handles.graph.families;
  if (isDeadlocked) async.call.fail(Failure("deadlock"));
  async.call.claim();
  if (stopped_) async.call.fail(Failure("stopped"));
  // It is still first in its queues, so nothing else can start, yet destructors need not wait.
  const bool outer = std::exchange(completing_, true);
  async.call.begin();
  completing_ = outer;
  families.start(async);
  async.call.afterRelease = [this, &async] {
    left_ = environment_.handles.graph.families.leave(async);
    environment_.waits.noteLeft(async.outer());
  };
  if (stopped_) return discard(async.ticket);

  async.call.findContexts();
  napi_env env = environment_.env;
  const ValueScope values(env);
  const auto onComplete = [](napi_env, napi_status, void* data) {
    auto* done = static_cast<AsyncCall*>(data);
    done->environment.asyncCalls.complete(*done);
  };
  napi_create_async_work(env, nullptr, js::string(env, "haft"), executeOnPool, onComplete, &async,
                         &async.work);
  environment_.retain();
  napi_queue_async_work(env, async.work);
}

void AsyncCalls::complete(AsyncCall& async) {
  Environment& environment = environment_;
  const uint32_t ticket = async.ticket;
  napi_delete_async_work(environment.env, async.work);
  if (async.callbackFailure) async.call.fail(std::move(*async.callbackFailure));
  completing_ = true;
  if (!environment.hooks.completed(ticket) && !environment.canRunJavaScript()) stop();
  discard(ticket);
  giveTurn(std::move(left_));
  completing_ = false;
  environment.settle();
  environment.release();
}

napi_value AsyncCalls::finish(uint32_t ticket, napi_callback_info info) {
  const std::unique_ptr<AsyncCall> async = std::move(calls_[ticket]);
  async->call.fetchArguments(info);
  return async->call.finish();
}

// Finishes a call that JavaScript is no longer there to finish.
void AsyncCalls::discard(uint32_t ticket) {
  const std::unique_ptr<AsyncCall> async = std::move(calls_[ticket]);
  if (!async) return;
  const bool outer = std::exchange(completing_, true);
  const Environment::Values values(environment_);
  async->call.abandon();
  completing_ = outer;
}

AsyncCall* AsyncCalls::runningOnThisThread(const Environment& environment) {
  return running != nullptr && &running->environment == &environment ? running : nullptr;
}

uint32_t AsyncCalls::ticketOf(const AsyncCall& call) { return call.ticket; }
const lifetime::Hold& AsyncCalls::holdOf(const AsyncCall& call) { return call.hold; }
Handle* AsyncCalls::receiverOf(const AsyncCall& call) { return call.call.receiver(); }
MaybeFailure& AsyncCalls::callbackFailureOf(AsyncCall& call) { return call.callbackFailure; }

}  // namespace haft
