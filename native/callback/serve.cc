#include "callback/serve.h"

#include <cstring>
#include <utility>

#include "call/running_call.h"
#include "callback/bridge.h"
#include "marshal/memory.h"
#include "marshal/results.h"

namespace haft {
namespace {

constexpr uint32_t kCallbacksPerRoom = 32;

// One run of a callback.
class Service {
 public:
  Service(CallContext& context, Closure& closure, void** arguments, RemoteCallback* remote)
      : context_(context),
        closure_(closure),
        signature_(closure.signature),
        arguments_(arguments),
        remote_(remote),
        results_(context, signature_.outputs, positions_, scratch_) {}

  Word run(RunningCall& call, CallbackState& state) {
    // Only a call from JavaScript is sure to have room for values around it.
    const bool shares =
        signature_.takesOnlyNumbers && remote_ == nullptr && !call.isOwn && context_.isRunning();
    if (shares && ++state.served % kCallbacksPerRoom == 0) state.values.emplace(context_.env);
    const LocalValuesIfRunning values(context_, !shares);
    const bool current = remote_ == nullptr || remote_->lease == closure_.lease;
    const Retained* retained = current ? closure_.retained : nullptr;
    napi_value function =
        context_.isRunning() && retained != nullptr ? retained->value.get() : nullptr;
    MaybeFailure& failure = state.failure();

    readArguments();
    if (function == nullptr || context_.isCollecting()) {
      if (!std::exchange(state.warned, true))
        context_.hooks.report(about(retained ? FailureKind::Collected : FailureKind::Released));
    } else if (!failure && call.exposesMemory) {
      failure = about(FailureKind::Exposed);
    } else if (!failure) {
      call.include(retained->keeper());
      // One that is kept until exit may be about any object of its library.
      const bool isAnyones = retained->ledger != nullptr && retained->keeper() == nullptr;
      const Lending lending{context_.retainer.lending, context_.handles.graph.newestAge(),
                            isAnyones ? nullptr : &state, call.receiver()};
      context_.retainer.lending = &lending;
      const bool outerReentrant = std::exchange(state.reentrant, signature_.reentrant);
      WaitingThread* outerCaller = std::exchange(state.caller, remote_);
      Handle* outerKeeper = std::exchange(state.keeper, retained->keeper());
      MaybeFailure outcome = invoke(function, state.asyncCall);
      context_.retainer.lending = lending.outer;
      state.reentrant = outerReentrant;
      state.caller = outerCaller;
      state.keeper = outerKeeper;
      if (outcome) outcome->callbackId = signature_.id;
      if (!failure) failure = std::move(outcome);
      return result_;
    }
    discardArguments();
    return result_;
  }

 private:
  Failure about(FailureKind kind) const { return failureOfCallback(kind, signature_.id); }

  void readArguments() {
    for (size_t i = 0; i < signature_.convention.parameters.size(); i++) {
      const Passing& type = signature_.convention.parameters[i];
      positions_.words[i] =
          isStruct(type) ? wordOf(arguments_[i]) : load(arguments_[i], type.scalar);
      positions_.counts[i] = Positions::kUnknown;
    }
    for (const auto& [position, scalar] : signature_.written) {
      const void* target = *static_cast<void**>(arguments_[position]);
      positions_.words[position] = target != nullptr ? load(target, scalar) : 0;
    }
  }

  // What C handed over is freed even though nobody gets to see it.
  void discardArguments() {
    results_.discard(results_);
    results_.adoptHandles({}, true);
    results_.release(true);
  }

  MaybeFailure invoke(napi_value function, const AsyncCall* asyncCall) {
    napi_env env = context_.env;
    napi_value values[kMaxParameters + 3];
    size_t count = 0;
    if (asyncCall != nullptr) {
      values[count++] = js::number(env, asyncCall->ticket);
      values[count++] = std::exchange(function, context_.hooks.within());
    }
    if (signature_.takesOnlyNumbers) {
      Slot* slot = context_.frame->slots;
      for (const Output& output : signature_.outputs)
        writeNumber(*slot++, positions_.words[output.source], output.type.scalar);
      return enter(function, values, count);
    }

    MaybeFailure failure;
    // Its length functions take handles from its own arguments.
    const auto capture = [&] { failure = results_.capture(results_, false); };
    if (remote_ == nullptr || !signature_.callsHelpers) {
      capture();
    } else if (!remote_->perform(capture)) {
      return std::nullopt;
    }
    if (!failure) failure = results_.publish();
    results_.adoptHandles({}, static_cast<bool>(failure));
    const bool undelivered = static_cast<bool>(failure);
    if (!undelivered) {
      results_.writeFrame();
      count += results_.listValues(values + count);
      if (results_.takesChanges()) values[count++] = outbox_ = js::array(env);
      failure = enter(function, values, count);
    }
    results_.release(undelivered);
    return failure;
  }

  MaybeFailure enter(napi_value function, const napi_value* values, size_t count) {
    napi_env env = context_.env;
    context_.entries++;
    // Any receiver will do, and this one is at hand.
    if (napi_call_function(env, function, function, count, values, nullptr) != napi_ok)
      return takeThrown(env);
    takeResults();
    return std::nullopt;
  }

  static Failure takeThrown(napi_env env) {
    Failure failure = failureOf(FailureKind::Thrown);
    napi_value exception = js::takeException(env);
    if (napi_value box = exception != nullptr ? js::array(env) : nullptr) {
      js::setElement(env, box, 0, exception);
      failure.thrown = std::make_shared<Reference>(env, box, Reference::Strength::Strong);
    }
    return failure;
  }

  napi_value takeChanges() const {
    uint32_t length = 0;
    if (outbox_ != nullptr) napi_get_array_length(context_.env, outbox_, &length);
    napi_value changes = nullptr;
    if (length > 0) napi_get_element(context_.env, outbox_, 0, &changes);
    return changes;
  }

  void takeResults() {
    const Slot* slot = context_.frame->slots;
    result_ =
        signature_.returnsValue ? readNumber(*slot++, signature_.convention.result.scalar) : 0;
    napi_value changes = takeChanges();
    const auto write = [&] {
      for (const auto& [position, scalar] : signature_.written) {
        const Word word = readNumber(*slot++, scalar);
        if (void* target = *static_cast<void**>(arguments_[position])) store(target, word, scalar);
      }
      if (!signature_.takesOnlyNumbers) results_.copyBack();
      if (changes != nullptr) results_.applyChanges(changes);
    };
    if (remote_ != nullptr) {
      remote_->whileWaiting(write);
    } else {
      write();
    }
  }

  CallContext& context_;
  Closure& closure_;
  const CallbackSignature& signature_;
  void** arguments_;
  RemoteCallback* remote_;
  Word result_ = signature_.onError;
  napi_value outbox_ = nullptr;  // An array, in which JavaScript leaves its changes to structs.
  Positions positions_;
  Scratch scratch_;
  Results results_;
};

Word serve(CallContext& context, RunningCall& call, Closure& closure, void** arguments,
           RemoteCallback* remote) {
  CallbackState& state = call.noteCallback();
  state.inCallback = true;
  const Word result = Service(context, closure, arguments, remote).run(call, state);
  state.inCallback = false;
  return result;
}

// Ends what stood for a call around a callback that no synchronous call of ours led to.
void finishAlone(CallContext& context, RunningCall& call) {
  call.leave();
  if (const auto failure = call.finish()) context.hooks.report(*failure);
}

}  // namespace

Word serveHere(CallContext& context, Closure& closure, void** arguments) {
  RunningCall* running = context.running.load(std::memory_order_relaxed);
  if (running != nullptr && !running->isInCallback())
    return serve(context, *running, closure, arguments, nullptr);
  // Another addon called into the library.
  RunningCall call(context, nullptr, 0, nullptr);
  call.isOwn = true;
  const Word result = serve(context, call, closure, arguments, nullptr);
  finishAlone(context, call);
  context.settle();
  return result;
}

void serveRemote(CallContext& context, RemoteCallback& remote) {
  AsyncCall* asyncCall = remote.asyncCall;
  if (asyncCall == nullptr && remote.lease == remote.closure.lease)
    asyncCall = remote.closure.asyncCall;
  Handle* const receiver = asyncCall != nullptr ? asyncCall->receiver() : nullptr;
  RunningCall call(context, nullptr, 0, &receiver);
  call.noteCallback().asyncCall = asyncCall;
  RunningCall* outer = context.remoteCall.exchange(&call);
  serveNestedRemote(context, remote);
  context.remoteCall = outer;
  finishAlone(context, call);
}

void serveNestedRemote(CallContext& context, RemoteCallback& remote) {
  remote.answer(serve(context, *context.running, remote.closure, remote.arguments, &remote));
}

}  // namespace haft
