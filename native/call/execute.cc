// Calls C and judges the outcome. It may run on any thread, so it touches neither Node-API nor,
// once `findContexts` has run, the lifetime graph.

#include <algorithm>
#include <utility>

#include "call/call.h"
#include "ffi/c_runtime.h"
#include "ffi/landing.h"
#include "handle/ancestors.h"
#include "plan/types.h"

namespace haft {

void Call::execute() {
  if (failure_) return;
  const audit::Scope audited(visit());
  if (plan_.is(Action::Store)) checkAssignment();
  if (plan_.is(Action::Answer)) copyAnswers();
  if (plan_.function && plan_.function->target(positions_.words) == nullptr)
    fail(FailureKind::NullFunction, count());
  if (failure_) return;
  if (does(Effect::ReadsErrno)) c_runtime::errorNumber() = 0;
  positions_.words[count()] = plan_.access ? access() : act();
  if (plan_.function && plan_.function->mayJump() && Landing::hasJumped)
    fail(FailureKind::Jumped, count());
  conclude(does(Effect::ReadsErrno) ? c_runtime::errorNumber() : 0);
}

Word Call::act() {
  Word* words = positions_.words;
  const Passing& result = plan_.function->result();
  void* structResult = isStruct(result) ? scratch_.allocate(sizeOf(result) + 32) : nullptr;
  if (rarely(audit_ != nullptr)) return audit_->callFunction(words, structResult);
  if (!does(Effect::PassesAddresses)) return plan_.function->call(words, structResult);

  Word arguments[kMaxParameters];
  for (size_t i = 0; i < count(); i++)
    arguments[i] = plan_.parameters[i].indirect ? wordOf(&words[i]) : words[i];
  const Word returned = plan_.function->call(arguments, structResult);
  for (size_t i = 0; i < count(); i++) {
    if (plan_.parameters[i].indirect)
      words[i] = extend(words[i], scalarOf(plan_.parameters[i].type));
  }
  return returned;
}

void Call::conclude(int errorNumber) {
  ran_ = true;
  // Until the call is known to have succeeded, not even a message may be given these.
  Word unset[kMaxParameters + 1];
  for (const auto& [position, word] : plan_.unsetOnFailure)
    unset[position] = std::exchange(positions_.words[position], word);
  for (const Verdict& verdict : plan_.verdicts) {
    // An error object is freed by being judged, even after a jump.
    if (failure_ && verdict.test != wire::Test::Present) continue;
    const Word value = positions_.words[verdict.source];
    if (verdict.test == wire::Test::Ranges && isInRanges(verdict, value)) continue;
    fail(judge(verdict, value, errorNumber, *this));
  }
  accepted_ = !failure_;
  for (const auto& [position, word] : plan_.unsetOnFailure) {
    if (accepted_) positions_.words[position] = unset[position];
  }
  // Without a status, NULL where none is allowed is how C says no.
  const bool movesOwnership =
      consuming_ || plan_.does.hasAny({Effect::Releases, Effect::TakesOver});
  for (size_t i = 0; movesOwnership && plan_.verdicts.empty() && i < plan_.outputs.size(); i++) {
    const auto& [source, type, inFrame, inside] = plan_.outputs[i];
    const bool mustBeThere = type.kind != TypeKind::Number && !type.nullable && !type.length;
    if (mustBeThere && isNull(type, positions_.words[source])) accepted_ = false;
  }

  if (does(Effect::RunsChecks)) {
    const Handle* self = receiver();
    if (self != nullptr && !isGone(*plan_.receiver)) runCheck(self->handleClass(), self->address);
    for (const auto& [source, type, inFrame, inside] : plan_.outputs) {
      if (type.kind == TypeKind::Handle && type.ownership == wire::Ownership::Owned)
        runCheck(*type.handleClass, positions_.words[source]);
    }
  }

  if (failure_) {
    results_.discard(*this);
  } else if (!plan_.outputs.empty()) {
    const bool forLater = extras_ && extras_->contexts;
    fail(results_.capture(*this, forLater));
  }
  succeeded_ = !failure_;
  if (failure_ || plan_.message) explainFailure(errorNumber);
  // A struct that C refused to initialise has nothing for a destructor to end.
  for (size_t i = 0; !accepted_ && i < count(); i++) {
    if (plan_.parameters[i].becomesHandle) positions_.words[i] = 0;
  }
}

void Call::runCheck(const HandleClass& handleClass, Word address) {
  if (failure_ || !handleClass.check || handleClass.isNull(address)) return;
  const Routine& check = *handleClass.check;
  // The method that reads the status must be able to report it.
  if (plan_.function && check.helper.function->address() == plan_.function->address()) return;
  const std::optional<Word> status = callHelper(check.helper, address, *this);
  if (status) fail(judge(*check.verdict, *status, 0, *this));
}

// Adds what the parameters say of a failure, and frees the `= message` whether or not there is one.
void Call::explainFailure(int errorNumber) {
  if (const Word text = plan_.message ? positions_.words[plan_.message->source] : 0) {
    if (failure_ && *pointerOf<char>(text) != '\0') failure_->message = pointerOf<char>(text);
    if (plan_.message->type.free) callHelper(*plan_.message->type.free, text, *this);
  }
  if (!failure_) return;
  if (does(Effect::ReadsErrno)) failure_->errorNumber = errorNumber;
  for (size_t i = 0; i < count(); i++) {
    const Parameter& parameter = plan_.parameters[i];
    const auto isIt = [&](const wire::Unset& each) { return each.position == i; };
    const auto& unset = plan_.unsetOnFailure;
    if (parameter.indirect && (accepted_ || std::none_of(unset.begin(), unset.end(), isIt)))
      failure_->outputs.push_back({i, integerOf(positions_.words[i], scalarOf(parameter.type))});
  }
}

bool Call::isGone(size_t index) const {
  const Consume consume = plan_.parameters[index].consume;
  if (consume != Consume::No && isDeclined(index)) return false;
  if (consume == Consume::IfReplaced || consume == Consume::Renewed) {
    const Handle* given = handles_[index];
    if (!ran_ || given == nullptr) return false;
    // A block that stays where it is may have another size.
    return positions_.words[index] != given->address ||
           (accepted_ && (consume == Consume::Renewed || given->handleClass().hasMemory));
  }
  return consume == Consume::Always || (consume == Consume::OnSuccess && accepted_);
}

std::optional<Word> Call::find(const HandleClass& wanted) const {
  for (size_t i = 0; i < taken_; i++) {
    const Handle* handle = handles_[i];
    if (handle != nullptr && !isGone(i) && handle->kind->isA(wanted)) return handle->address;
  }
  if (const auto result = results_.find(wanted)) return result;
  if (!extras_ || !extras_->contexts) return Ancestors(handles_, taken_).findAbove(wanted);
  for (const auto& [handleClass, address] : *extras_->contexts) {
    if (handleClass == &wanted) return address;
  }
  return std::nullopt;
}

void Call::findContexts() {
  auto& contexts = extras().contexts.emplace();
  for (const HandleClass* wanted : plan_.contextClasses) {
    if (const auto address = Ancestors(handles_, taken_).findAbove(*wanted))
      contexts.emplace_back(wanted, *address);
  }
}

}  // namespace haft
