// What native code tells JavaScript. src/call/hooks.ts listens. None of these runs the user's
// code or touches the frame, but for `completed`.
#pragma once

#include <node_api.h>

#include <array>
#include <cstdint>
#include <initializer_list>

#include "handle/handle.h"
#include "js/reference.h"
#include "plan/failure.h"

namespace haft {

class Hooks {
 public:
  explicit Hooks(HandleContext& context) : context_(context) {}

  void connect(napi_value listeners);
  void disconnect() { listeners_ = {}; }

  // A handle is gone, so its cell can be emptied.
  void retire(const Handle& handle);
  // The same for some of a cohort's cells, with a bit for each place.
  void retireSeated(napi_value cells, uint32_t places, lifetime::Ending ending);
  void destructorFailed(const Handle& handle, const Failure& failure);
  // A failure that no caller is there to catch.
  void report(const Failure& failure);
  // An async call is ready to be finished. False if JavaScript can no longer run.
  bool completed(uint32_t ticket);
  // The function that calls a callback in the context of an async call.
  napi_value within() const { return listeners_[Within].get(); }

 private:
  enum Name : uint8_t { Retire, RetireSeated, DestructorFailed, Report, Completed, Within, Count };

  bool call(Name name, std::initializer_list<napi_value> arguments);
  void print(const Failure& failure) const;

  HandleContext& context_;
  std::array<Reference, Count> listeners_;
};

}  // namespace haft
