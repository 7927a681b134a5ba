#include "typeclass/stretch.h"

#include <utility>
#include <vector>

#include "call/repetition.h"
#include "environment.h"

namespace haft::typeclass {
namespace {

// A pattern, with what would otherwise be looked up for each step.
struct Callee {
  const Plan* plan;
  const Slot* slots;
  size_t position;
  napi_value* arguments;
  Repetition repetition;
};

std::vector<napi_value> elementsOf(const Napi::Array& array) {
  std::vector<napi_value> elements(array.Length());
  for (uint32_t i = 0; i < elements.size(); i++) elements[i] = array.Get(i);
  return elements;
}

// Does what the function's stub would have done.
napi_value runFromFrame(Environment& environment, const Callee& callee, const Step& step,
                        const std::vector<napi_value>& passed) {
  const Plan& plan = *callee.plan;
  Slot* slots = environment.frame->slots;
  for (size_t i = 0; i < plan.parameters.size(); i++) slots[i] = callee.slots[i];
  slots[callee.position] = step.slot;
  const Parameter& parameter = plan.parameters[callee.position];
  if (parameter.role == Parameter::Role::Memory && step.slot.memory.where == kArgument) {
    callee.arguments[parameter.argument] = passed[step.argument];
  }
  environment.queuedArguments = callee.arguments;
  return plan.lane.run(environment, plan, nullptr);
}

}  // namespace

Napi::Value runStretch(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  Frame& frame = *environment.frame;
  Queue& queue = *static_cast<Queue*>(info[0].As<Napi::ArrayBuffer>().Data());
  std::vector<napi_value> passed = elementsOf(info[1].As<Napi::Array>());
  napi_value returned = info[2];

  Callee callees[Queue::kPatterns];
  for (size_t i = 0; i < queue.patternCount; i++) {
    const Pattern& pattern = queue.patterns[i];
    Callee& callee = callees[i];
    callee.plan = environment.plans[pattern.plan].get();
    callee.slots = pattern.slots;
    callee.position = pattern.position;
    callee.arguments = passed.data() + pattern.firstArgument;
    callee.repetition.prepare(*callee.plan, pattern.position, pattern.slots);
  }

  const uint32_t entries = environment.entries;
  const uint32_t count = queue.stepCount;
  napi_value failure = nullptr;
  uint32_t done = 0;
  queue.failed = 0;
  for (; done < count && environment.entries == entries; done++) {
    napi_value value = nullptr;
    uint32_t upcoming = done;
    const auto next = [&]() -> std::pair<const Repetition*, Slot*> {
      if (upcoming++ == count) return {};
      Step& each = queue.steps[upcoming - 1];
      return {&callees[each.pattern].repetition, &each.slot};
    };
    const bool inFrame = Repetition::runAll(environment, next, value);
    done = upcoming - 1;
    if (done == count) break;
    Step& step = queue.steps[done];
    if (!inFrame) value = runFromFrame(environment, callees[step.pattern], step, passed);
    if (frame.failed != 0 || !environment.isRunning()) {
      queue.failed = 1;
      failure = value;
      break;
    }
    step.slot = frame.slots[0];
    if (value != nullptr) js::setElement(environment.env, returned, done, value);
  }
  environment.queuedArguments = nullptr;
  queue.done = done;
  return {info.Env(), failure};
}

}  // namespace haft::typeclass
