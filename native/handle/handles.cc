#include "handle/handles.h"

#include <cstdio>
#include <utility>

#include "handle/context.h"

namespace haft {
namespace {

using lifetime::Ending;
using lifetime::Ownership;
using lifetime::State;
using wire::Closed;

// Generations stay small integers in JavaScript.
constexpr uint32_t kGenerationMask = (uint32_t{1} << 30) - 1;

}  // namespace

Handles::~Handles() {
  for (uint32_t index = 0; index < table.size(); index++) graph.abandon(table[index]);
}

wire::Closed Handles::close(Handle& handle) {
  if (handle.ownership == Ownership::Static) return Closed::NotYet;
  const uint32_t generation = handle.generation;
  const uint32_t capsuleNumber = handle.capsuleNumber;
  const Handle* outer = std::exchange(closing_, &handle);
  graph.close(handle, Ending::Closed);
  closing_ = outer;
  context_.settle();
  if (handle.generation == generation) return Closed::NotYet;
  const bool untouched = handle.state == State::Free && handle.capsuleNumber == capsuleNumber;
  return untouched && !handle.exposed ? Closed::GoneWithCapsuleFree : Closed::Gone;
}

napi_value Handles::attach(Handle& handle, napi_value cell) {
  napi_env env = context_.env;
  napi_value capsule = nullptr;
  bool isAttached = false;
  if (napi_value known = handle.ledger() != nullptr ? handle.cell.get(env) : nullptr)
    napi_strict_equals(env, known, cell, &isAttached);
  if (isAttached) {
    handle.ledger()->tieToCell(env);
    return nullptr;
  }
  const uint32_t number = handle.capsuleNumber + 1;
  haft_internal_capsule* data = &handle;
  if (napi_create_external(env, data, finalizeCapsule, pointerOf(number), &capsule) != napi_ok) {
    return nullptr;
  }
  context_.retain();
  cohorts.leave(handle);
  handle.disownCapsule(env);
  handle.cell.reset(env, cell);
  if (Ledger* ledger = handle.ledger()) ledger->tieToCell(env);
  return capsule;
}

// Finalizers run in any order, so this only says that JavaScript let go. The graph decides the
// rest.
void Handles::finalizeCapsule(napi_env /*env*/, void* data, void* number) {
  Handle& handle = *static_cast<Handle*>(static_cast<haft_internal_capsule*>(data));
  HandleContext& context = *handle.handleClass().context;
  if (context.isRunning() && handle.capsuleNumber == wordOf(number)) {
    const bool heldBack = handle.exposed;
    handle.exposed = false;
    handle.cell.reset(context.env);
    if (handle.state == State::Free) {
      if (heldBack) context.handles.table.giveBack(handle);
    } else if (!handle.kind->isView) {
      context.collect(handle);
    }
  }
  context.release();
}

bool Handles::destroy(lifetime::Record& record) {
  Handle& handle = *asHandle(&record);
  const bool freed = handle.ownership != Ownership::Owned || runDestructor(handle);
  if (!freed && handle.extras) handle.extras->pinnedCell = {};
  return freed;
}

// The collector must not make the event loop wait for a library's thread.
bool Handles::putOff(lifetime::Record& record) {
  const auto& close = asHandle(&record)->handleClass().close;
  HomeThread* thread = close ? close->helper.function->thread() : nullptr;
  if (thread == nullptr || !thread->wouldDelay(record.dropped || context_.isCollecting()))
    return false;
  lifetime::Graph::use(record);
  thread->whenFree([this, &record] {
    if (!record.dropped) return graph.release(record);
    record.uses--;
    context_.collect(record);
  });
  return true;
}

void Handles::destroyed(lifetime::Record& record) {
  if (asHandle(&record)->extras) context_.retainer.outlive(*asHandle(&record));
}

bool Handles::runDestructor(Handle& handle) {
  cohorts.announce();
  if (const Extras* extras = handle.extras.get()) {
    if (!extras->origin.empty() && handle.dropped) neverClosed_[extras->origin]++;
    if (extras->foreignDestructor != nullptr) {
      extras->foreignDestructor(pointerOf<void>(handle.address));
      return true;
    }
  }
  const HandleClass& handleClass = handle.handleClass();
  return !handleClass.close || context_.runDestructor(handle, *handleClass.close);
}

void Handles::retire(lifetime::Record& record) {
  Handle& handle = *asHandle(&record);
  if (&handle == closing_) {
    closing_ = nullptr;
    cohorts.leave(handle);
  } else if (cohorts.includes(handle)) {
    cohorts.retire(handle);
  } else if (!handle.dropped && !handle.kind->isView) {
    context_.hooks.retire(handle);
  }
  handle.generation = (handle.generation + 1) & kGenerationMask;
  const std::unique_ptr<Extras> extras = std::move(handle.extras);
  if (!handle.exposed) table.giveBack(handle);
  if (!extras) return;
  context_.adjustMemory(-extras->size);
  if (extras->ledger) context_.retainer.releaseAll(*extras->ledger);
  if (!extras->view) return;
  const auto listed = views.find(extras->view->key);
  if (listed != views.end() && listed->second == &handle) views.erase(listed);
  context_.retainer.release(extras->view->retainedId);
}

// The program may drop a handle that it has closed, yet the destructor needs its callbacks.
void Handles::notePostponed(lifetime::Record& record) {
  Handle& handle = *asHandle(&record);
  if (handle.extras) handle.extras->pinnedCell = {};
  if (!handle.postponed || context_.retainer.keptCallbacks == 0) return;
  const LocalValuesIfRunning values(context_);
  if (napi_value cell = values ? handle.findCell(context_.env) : nullptr) {
    handle.more().pinnedCell = Reference(context_.env, cell, Reference::Strength::Strong);
  }
}

void Handles::closeAll() {
  std::vector<lifetime::Record*> records;
  for (uint32_t index = 0; index < table.size(); index++) {
    Handle& handle = table[index];
    if (handle.state == State::Free) continue;
    records.push_back(&handle);
    if (!handle.extras) continue;
    const std::string origin = std::exchange(handle.extras->origin, {});
    if (handle.state == State::Open && !origin.empty()) neverClosed_[origin]++;
  }
  graph.closeAll(records);
  for (const auto& [origin, count] : std::exchange(neverClosed_, {})) {
    std::fprintf(stderr, "haft: never closed: %zu x %s\n", count, origin.c_str());
  }
}

void Handles::abandonAll() {
  cohorts.abandonAll();
  for (uint32_t index = 0; index < table.size(); index++) {
    Handle& handle = table[index];
    handle.cell.reset(context_.env);
    if (!handle.extras) continue;
    handle.extras->pinnedCell = {};
    if (handle.extras->view) handle.extras->view->buffer = {};
    if (handle.extras->ledger) handle.extras->ledger->abandon();
  }
}

}  // namespace haft
