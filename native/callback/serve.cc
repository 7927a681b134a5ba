#include "callback/serve.h"

#include <cstring>
#include <utility>

#include "call/answering.h"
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
        context_.isRunning() && retained != nullptr ? retained->function() : nullptr;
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
    for (const auto& [position, scalar, size] : signature_.written) {
      const void* target = *static_cast<void**>(arguments_[position]);
      if (target == nullptr) declined_ |= uint64_t{1} << position;
      if (scalar == Scalar::Void) continue;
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
    MaybeFailure ofHandles = results_.adoptHandles({}, static_cast<bool>(failure));
    if (!failure) failure = std::move(ofHandles);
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
    Answering answering(closure_, scratch_);
    answering.declined = declined_;
    Answering* outer = std::exchange(context_.answering, &answering);
    // Any receiver will do, and this one is at hand.
    const napi_status status = napi_call_function(env, function, function, count, values, nullptr);
    context_.answering = outer;
    if (status != napi_ok) return signature_.raise.empty() ? takeThrown(env) : noteMessage();
    takeResults(answering);
    if (signature_.jumps) return FailureKind::Jumped;
    return std::nullopt;
  }

  Raising& raising() const {
    return *static_cast<Raising*>(arguments_[signature_.convention.parameters.size() + 1]);
  }

  // C's memory, and its stack, may be touched only while its thread still waits.
  template <typename Write>
  void whileWaiting(Write write) {
    if (remote_ != nullptr) return remote_->whileWaiting(write);
    write();
  }

  // The exception is C's to deal with. JavaScript has turned it into a string.
  MaybeFailure noteMessage() {
    napi_env env = context_.env;
    napi_value text = js::takeException(env);
    whileWaiting([&] {
      napi_get_value_string_utf8(env, text, raising().message, sizeof raising().message, nullptr);
    });
    return std::nullopt;
  }

  static MaybeFailure takeThrown(napi_env env) {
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

  void takeResults(const Answering& answering) {
    const Slot* slot = context_.frame->slots;
    const auto answerAt = [&](size_t position, Scalar scalar) {
      return signature_.answersByPlan ? answering.words[position] : readNumber(*slot++, scalar);
    };
    const wire::Convention& convention = signature_.convention;
    result_ = signature_.returnsValue
                  ? answerAt(convention.parameters.size(), convention.result.scalar)
                  : 0;
    napi_value changes = takeChanges();
    whileWaiting([&] {
      for (const auto& [position, scalar, size] : signature_.written) {
        const Word word = answerAt(position, scalar);
        void* target = *static_cast<void**>(arguments_[position]);
        if (target == nullptr) continue;
        if (scalar == Scalar::Void) {
          std::memcpy(target, pointerOf(word), size);
        } else {
          store(target, word, scalar);
        }
      }
      if (!signature_.raise.empty()) raising().isDue = false;
      if (!signature_.takesOnlyNumbers) results_.copyBack();
      if (changes != nullptr) results_.applyChanges(changes);
    });
  }

  CallContext& context_;
  Closure& closure_;
  const CallbackSignature& signature_;
  void** arguments_;
  RemoteCallback* remote_;
  Word result_ = signature_.onError;
  uint64_t declined_ = 0;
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
  // No call crosses while C rightly has a callback, so this one has been released.
  if (running != nullptr && !running->mayRunJavaScript) {
    running->noteCallback();
    context.missedCallback = closure.signature.id;
    return closure.signature.onError;
  }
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
