#include "typeclass/stretch.h"

#include <vector>

#include "environment.h"

namespace haft::typeclass {
namespace {

// A pattern, with what would otherwise be looked up for each step.
struct Callee {
  const Plan* plan;
  const Slot* slots;
  size_t slotCount;
  size_t position;
  napi_value* arguments;
};

std::vector<napi_value> elementsOf(const Napi::Array& array) {
  std::vector<napi_value> elements(array.Length());
  for (uint32_t i = 0; i < elements.size(); i++) elements[i] = array.Get(i);
  return elements;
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
    const Plan& plan = *environment.plans[pattern.plan];
    callees[i] = {&plan, pattern.slots, plan.parameters.size(), pattern.position,
                  passed.data() + pattern.firstArgument};
  }

  const uint32_t entries = environment.entries;
  const uint32_t count = queue.stepCount;
  napi_value failure = nullptr;
  uint32_t done = 0;
  queue.failed = 0;
  for (; done < count && environment.entries == entries; done++) {
    Step& step = queue.steps[done];
    const Callee& callee = callees[step.pattern];
    const Plan& plan = *callee.plan;
    for (size_t i = 0; i < callee.slotCount; i++) frame.slots[i] = callee.slots[i];
    frame.slots[callee.position] = step.slot;
    if (plan.argumentCount > 0) {
      const Parameter& parameter = plan.parameters[callee.position];
      if (parameter.role == Parameter::Role::Memory && step.slot.memory.where == kArgument) {
        callee.arguments[parameter.argument] = passed[step.argument];
      }
      environment.queuedArguments = callee.arguments;
    }

    napi_value value = plan.lane.run(environment, plan, nullptr);
    if (frame.failed != 0 || !environment.isRunning()) {
      queue.failed = 1;
      failure = value;
      break;
    }
    // By field, as it was written: one wide load would wait for those stores.
    step.slot.number.value = frame.slots[0].number.value;
    step.slot.number.bits = frame.slots[0].number.bits;
    if (value != nullptr) js::setElement(environment.env, returned, done, value);
  }
  environment.queuedArguments = nullptr;
  queue.done = done;
  return {info.Env(), failure};
}

}  // namespace haft::typeclass
