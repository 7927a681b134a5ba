// What JavaScript asks of the handle in the frame's first slot.

#include "entry/environment.h"
#include "entry/exports.h"
#include "lifetime/edges.h"

namespace haft {
namespace {

using lifetime::Ending;
using lifetime::Ownership;
using lifetime::State;

napi_value answer(Environment& environment, uint32_t value) {
  environment.frame->answer = value;
  return nullptr;
}

napi_value close(napi_env env, napi_callback_info /*info*/) {
  Environment& environment = Environment::of(env);
  Handle* handle = environment.subject();
  const wire::Closed closed =
      handle != nullptr ? environment.handles.close(*handle) : wire::Closed::Gone;
  return answer(environment, static_cast<uint32_t>(closed));
}

napi_value ending(napi_env env, napi_callback_info /*info*/) {
  Environment& environment = Environment::of(env);
  const Handle* handle = environment.subject();
  const bool unexplained =
      handle == nullptr || (handle->state > State::Consuming && handle->ending == Ending::None);
  return answer(environment, static_cast<uint32_t>(unexplained ? Ending::Closed : handle->ending));
}

// The handle that the frame's header names; null if it is gone.
Handle* arriving(const Environment& environment) {
  Slot slot{};
  slot.handle.index = environment.frame->index;
  slot.handle.generation = environment.frame->generation;
  return environment.handles.table.find(slot);
}

napi_value attach(napi_env env, napi_callback_info info) {
  Environment& environment = Environment::of(env);
  size_t count = 1;
  napi_value cell = nullptr;
  napi_get_cb_info(env, info, &count, &cell, nullptr, nullptr);
  Handle* handle = arriving(environment);
  return handle != nullptr ? environment.handles.attach(*handle, cell) : nullptr;
}

napi_value tellSeat(Environment& environment, Cohorts::Seat seat) {
  environment.frame->answer = seat.place;
  return seat.cells;
}

napi_value joinCohort(napi_env env, napi_callback_info /*info*/) {
  Environment& environment = Environment::of(env);
  Handles& handles = environment.handles;
  Handle* handle = arriving(environment);
  if (handle == nullptr) return nullptr;
  return tellSeat(environment,
                  handles.cohorts.join(*handle, handles.table[environment.frame->parent]));
}

napi_value disbandCohort(napi_env env, napi_callback_info /*info*/) {
  Environment& environment = Environment::of(env);
  if (const Handle* handle = environment.subject()) environment.handles.cohorts.disband(*handle);
  return nullptr;
}

napi_value cellAt(napi_env env, napi_callback_info /*info*/) {
  Environment& environment = Environment::of(env);
  const Handle& handle = environment.handles.table[environment.frame->index];
  if (!environment.handles.cohorts.includes(handle)) return handle.cell.get(env);
  return tellSeat(environment, environment.handles.cohorts.seatOf(handle));
}

napi_value closeUndelivered(napi_env env, napi_callback_info /*info*/) {
  Environment& environment = Environment::of(env);
  for (const lifetime::RecordRef& ref : std::exchange(environment.undelivered, {})) {
    if (lifetime::Record* record = ref.get())
      environment.handles.graph.close(*record, Ending::Closed);
  }
  environment.settle();
  return nullptr;
}

void setSize(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  Handle* handle = environment.subject();
  if (handle == nullptr || handle->ownership != Ownership::Owned) return;
  const int64_t size = info[0].As<Napi::Number>().Int64Value();
  environment.adjustMemory(size - std::exchange(handle->more().size, size));
}

void setOrigin(const Napi::CallbackInfo& info) {
  Handle* handle = Environment::of(info.Env()).subject();
  if (handle != nullptr && handle->ownership == Ownership::Owned)
    handle->more().origin = info[0].As<Napi::String>();
}

Napi::Value graphSteps(const Napi::CallbackInfo& info) {
  const lifetime::Graph& graph = Environment::of(info.Env()).handles.graph;
  return Napi::Number::New(info.Env(),
                           static_cast<double>(graph.families.steps + lifetime::edgesWalked));
}

Napi::Value openHandles(const Napi::CallbackInfo& info) {
  Handles& handles = Environment::of(info.Env()).handles;
  Napi::Array open = Napi::Array::New(info.Env());
  for (uint32_t index = 0, count = 0; index < handles.table.size(); index++) {
    const Handle& handle = handles.table[index];
    if (handle.state == State::Free || handle.ending != Ending::None ||
        handle.ownership == Ownership::Static || handle.kind->isView) {
      continue;
    }
    const Napi::HandleScope values(info.Env());
    napi_value cell = handle.findCell(info.Env());
    open.Set(count++, cell != nullptr ? cell : js::number(info.Env(), handle.handleClass().id));
  }
  return open;
}

}  // namespace

void exportHandles(Napi::Object& exports) {
  exportBare(exports, "close", close);
  exportBare(exports, "ending", ending);
  exportBare(exports, "attach", attach);
  exportBare(exports, "joinCohort", joinCohort);
  exportBare(exports, "disbandCohort", disbandCohort);
  exportBare(exports, "cellAt", cellAt);
  exportBare(exports, "closeUndelivered", closeUndelivered);
  exportFunction<setSize>(exports, "setSize");
  exportFunction<setOrigin>(exports, "setOrigin");
  exportFunction<graphSteps>(exports, "graphSteps");
  exportFunction<openHandles>(exports, "openHandles");
}

}  // namespace haft
