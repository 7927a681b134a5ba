// Reads the descriptions that src/binding/describe.ts writes.
#pragma once

#include <napi.h>

#include <memory>

#include "plan/plan.h"

namespace haft {

std::unique_ptr<Plan> readPlan(Environment& environment, const Napi::Object& description);

// Gives a class its routines, which may mention classes that were declared after it.
void readRoutines(Environment& environment, HandleClass& handleClass,
                  const Napi::Object& description);

Scalar readScalar(const Napi::Value& name);
Word readWord(const Napi::Value& bigint);

}  // namespace haft
