#include "entry/batch.h"

#include <utility>
#include <vector>

#include "entry/environment.h"
#include "fast/repeated_call.h"

namespace haft::typeclass {
namespace {

// A pattern, with what would otherwise be looked up for each step.
struct Callee {
  const Route* route;
  const Slot* slots;
  size_t position;
  napi_value* arguments;
  RepeatedCall repeated;
};

std::vector<napi_value> elementsOf(const Napi::Array& array) {
  std::vector<napi_value> elements(array.Length());
  for (uint32_t i = 0; i < elements.size(); i++) elements[i] = array.Get(i);
  return elements;
}

// Does what the function's stub would have done.
napi_value runFromFrame(Environment& environment, const Callee& callee, const Step& step,
                        const std::vector<napi_value>& passed) {
  const Plan& plan = callee.route->laid.plan;
  Slot* slots = environment.frame->slots;
  for (size_t i = 0; i < plan.parameters.size(); i++) slots[i] = callee.slots[i];
  slots[callee.position] = step.slot;
  const Parameter& parameter = plan.parameters[callee.position];
  if (parameter.type.kind == wire::TypeKind::Pointer && step.slot.memory.where == Where::Argument) {
    callee.arguments[parameter.value] = passed[step.argument];
  }
  environment.batchValues = callee.arguments;
  return callee.route->run(environment, nullptr);
}

}  // namespace

Napi::Value runBatch(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  Frame& frame = *environment.frame;
  Batch& batch = *static_cast<Batch*>(info[0].As<Napi::ArrayBuffer>().Data());
  std::vector<napi_value> passed = elementsOf(info[1].As<Napi::Array>());
  napi_value returned = info[2];

  Callee callees[wire::kBatchPatterns];
  for (size_t i = 0; i < batch.patternCount; i++) {
    const Pattern& pattern = batch.patterns[i];
    Callee& callee = callees[i];
    callee.route = environment.routes[pattern.plan].get();
    callee.slots = pattern.slots;
    callee.position = pattern.position;
    callee.arguments = passed.data() + pattern.firstArgument;
    if (pattern.position == 0 && callee.route->isInRegisters() && canBeRepeated(callee.route->laid))
      callee.repeated.prepare(callee.route->laid, pattern.slots);
  }

  const uint32_t entries = environment.entries;
  const uint32_t count = batch.stepCount;
  napi_value failure = nullptr;
  uint32_t done = 0;
  batch.failed = 0;
  for (; done < count && environment.entries == entries; done++) {
    napi_value value = nullptr;
    uint32_t upcoming = done;
    const auto next = [&]() -> std::pair<const RepeatedCall*, Slot*> {
      if (upcoming++ == count) return {};
      Step& each = batch.steps[upcoming - 1];
      return {&callees[each.pattern].repeated, &each.slot};
    };
    const bool inFrame = RepeatedCall::runAll<NodeApiEntry>(environment, next, value);
    done = upcoming - 1;
    if (done == count) break;
    Step& step = batch.steps[done];
    if (!inFrame) value = runFromFrame(environment, callees[step.pattern], step, passed);
    if (frame.failed != 0 || !environment.isRunning()) {
      batch.failed = 1;
      failure = value;
      break;
    }
    step.slot = frame.slots[0];
    if (value != nullptr) js::setElement(environment.env, returned, done, value);
  }
  environment.batchValues = nullptr;
  batch.done = done;
  return {info.Env(), failure};
}

}  // namespace haft::typeclass
