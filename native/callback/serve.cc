#include "callback/serve.h"

#include <cstring>
#include <utility>

#include "call/buffers.h"
#include "call/results.h"
#include "call/scope.h"
#include "callback/bridge.h"
#include "environment.h"

namespace haft {
namespace {

// A callback's length functions take handles from its own arguments.
class ArgumentHandles final : public HandleSource {
 public:
  ArgumentHandles(const CallbackSignature& signature, const Positions& positions)
      : signature_(signature), positions_(positions) {}

  std::optional<Word> find(const HandleClass& wanted) const override {
    return findAmongOutputs(signature_.outputs, positions_, wanted);
  }

 private:
  const CallbackSignature& signature_;
  const Positions& positions_;
};

// One run of a callback.
class Service {
 public:
  Service(Environment& environment, Closure& closure, void** arguments, Visit* visit)
      : environment_(environment),
        closure_(closure),
        signature_(closure.signature),
        arguments_(arguments),
        visit_(visit),
        results_(environment, signature_.outputs, positions_, scratch_) {}

  Word run(Scope& scope) {
    Visits& visits = scope.visit();
    // Only a call from JavaScript is sure to have a scope for values around it.
    const bool shares = signature_.takesOnlyNumbers && visit_ == nullptr && !scope.isOwn &&
                        environment_.isRunning();
    if (shares) visits.renewValues(environment_.env);
    const Environment::Values values(environment_, !shares);
    const bool current = visit_ == nullptr || visit_->lease == closure_.lease;
    const Loan* loan = current ? closure_.loan : nullptr;
    napi_value function = environment_.isRunning() && loan != nullptr ? loan->value.get() : nullptr;
    MaybeFailure& failure = visits.failure();

    readArguments();
    if (function == nullptr || environment_.isCollecting()) {
      if (!std::exchange(visits.warned, true))
        environment_.hooks.report(about(loan ? "collected" : "released"));
    } else if (!failure && scope.exposesMemory) {
      failure = about("exposed");
    } else if (!failure) {
      scope.include(loan->keeper());
      // One that is kept until exit may be about any object of its library.
      const bool isAnyones = loan->ledger != nullptr && loan->keeper() == nullptr;
      const Lending lending(environment_.loans.lending, environment_.handles.graph.newestAge(),
                            isAnyones ? nullptr : &visits.pinned);
      const bool outerReentrant = std::exchange(visits.reentrant, signature_.reentrant);
      Visit* outerCarrier = std::exchange(visits.carrier, visit_);
      MaybeFailure outcome = call(function, visits.asyncCall);
      visits.reentrant = outerReentrant;
      visits.carrier = outerCarrier;
      if (outcome) outcome->callbackId = signature_.id;
      if (!failure) failure = std::move(outcome);
      return result_;
    }
    discardArguments();
    return result_;
  }

 private:
  Failure about(const char* kind) const {
    Failure failure(kind);
    failure.callbackId = signature_.id;
    return failure;
  }

  void readArguments() {
    for (size_t i = 0; i < signature_.parameters.size(); i++) {
      const Type& type = signature_.parameters[i];
      positions_.words[i] =
          type.isStruct() ? wordOf(arguments_[i]) : load(arguments_[i], type.scalar);
      positions_.counts[i] = Positions::kUnknown;
    }
    for (const auto& [index, scalar] : signature_.written) {
      const void* target = *static_cast<void**>(arguments_[index]);
      positions_.words[index] = target != nullptr ? load(target, scalar) : 0;
    }
  }

  // What C handed over is freed even though nobody gets to see it.
  void discardArguments() {
    results_.discard(ArgumentHandles(signature_, positions_));
    results_.adoptHandles({}, true);
    results_.release(true);
  }

  MaybeFailure call(napi_value function, const AsyncCall* asyncCall) {
    napi_env env = environment_.env;
    napi_value values[kMaxParameters + 3];
    size_t count = 0;
    if (asyncCall != nullptr) {
      values[count++] = js::number(env, AsyncCalls::ticketOf(*asyncCall));
      values[count++] = std::exchange(function, environment_.hooks.within());
    }
    if (signature_.takesOnlyNumbers) {
      Slot* slot = environment_.frame->slots;
      for (const Output& output : signature_.outputs)
        writeNumber(*slot++, positions_.words[output.source], output.scalar);
      return enter(function, values, count);
    }

    MaybeFailure failure;
    const auto capture = [&] {
      failure = results_.capture(ArgumentHandles(signature_, positions_), false);
    };
    if (visit_ == nullptr || !signature_.callsHelpers) {
      capture();
    } else if (!visit_->perform(capture)) {
      return std::nullopt;
    }
    if (!failure) failure = results_.publish();
    results_.adoptHandles({}, failure.has_value());
    const bool undelivered = failure.has_value();
    if (!undelivered) {
      count += results_.write(values + count);
      if (results_.takesChanges()) values[count++] = outbox_ = js::array(env);
      failure = enter(function, values, count);
    }
    results_.release(undelivered);
    return failure;
  }

  MaybeFailure enter(napi_value function, const napi_value* values, size_t count) {
    napi_env env = environment_.env;
    environment_.entries++;
    // Any receiver will do, and this one is at hand.
    if (napi_call_function(env, function, function, count, values, nullptr) != napi_ok)
      return takeThrown(env);
    takeResults();
    return std::nullopt;
  }

  static Failure takeThrown(napi_env env) {
    Failure failure("thrown");
    napi_value exception = js::takeException(env);
    if (napi_value box = exception != nullptr ? js::array(env) : nullptr) {
      js::setElement(env, box, 0, exception);
      failure.thrown = Reference(env, box, Reference::Strength::Strong);
    }
    return failure;
  }

  napi_value takeChanges() const {
    uint32_t length = 0;
    if (outbox_ != nullptr) napi_get_array_length(environment_.env, outbox_, &length);
    napi_value changes = nullptr;
    if (length > 0) napi_get_element(environment_.env, outbox_, 0, &changes);
    return changes;
  }

  void takeResults() {
    const Slot* slot = environment_.frame->slots;
    result_ = signature_.returnsValue ? readNumber(*slot++, signature_.result.scalar) : 0;
    napi_value changes = takeChanges();
    const auto write = [&] {
      for (const auto& [index, scalar] : signature_.written) {
        const Word word = readNumber(*slot++, scalar);
        if (void* target = *static_cast<void**>(arguments_[index])) store(target, word, scalar);
      }
      if (!signature_.takesOnlyNumbers) results_.copyBack();
      if (changes != nullptr) results_.applyChanges(changes);
    };
    if (visit_ != nullptr) {
      visit_->whileWaiting(write);
    } else {
      write();
    }
  }

  Environment& environment_;
  Closure& closure_;
  const CallbackSignature& signature_;
  void** arguments_;
  Visit* visit_;
  Word result_ = signature_.onError;
  napi_value outbox_ = nullptr;  // An array, in which JavaScript leaves its changes to structs.
  Positions positions_;
  Scratch scratch_;
  Results results_;
};

// Ends the scope of a callback that no synchronous call of ours led to.
void finishAlone(Environment& environment, Scope& scope) {
  scope.leave();
  if (const auto failure = scope.finish()) environment.hooks.report(*failure);
}

}  // namespace

Word serveHere(Environment& environment, Closure& closure, void** arguments) {
  Scope* running = environment.scope.load(std::memory_order_relaxed);
  if (running != nullptr && !running->isInCallback()) {
    const Scope::InCallback inCallback(*running);
    return Service(environment, closure, arguments, nullptr).run(*running);
  }
  // Another addon called into the library.
  Scope scope(environment, nullptr, 0, nullptr);
  scope.isOwn = true;
  const Word result = serveHere(environment, closure, arguments);
  finishAlone(environment, scope);
  environment.settle();
  return result;
}

void serveVisit(Environment& environment, Visit& visit) {
  AsyncCall* asyncCall = visit.asyncCall;
  if (asyncCall == nullptr && visit.lease == visit.closure.lease)
    asyncCall = visit.closure.asyncCall;
  Handle* const receiver = asyncCall != nullptr ? AsyncCalls::receiverOf(*asyncCall) : nullptr;
  Scope scope(environment, nullptr, 0, &receiver);
  scope.visit().asyncCall = asyncCall;
  Scope* outer = environment.visitScope.exchange(&scope);
  serveNestedVisit(environment, visit);
  environment.visitScope = outer;
  finishAlone(environment, scope);
}

void serveNestedVisit(Environment& environment, Visit& visit) {
  Scope& scope = *environment.scope.load();
  const Scope::InCallback inCallback(scope);
  const Word result = Service(environment, visit.closure, visit.arguments, &visit).run(scope);
  visit.answer(result);
}

bool visitCurrentScope(Environment& environment) {
  Scope* scope = environment.scope.load(std::memory_order_relaxed);
  if (scope != nullptr) scope->visit();
  return scope != nullptr;
}

}  // namespace haft
