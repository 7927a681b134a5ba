#include "call/waits.h"

#include <algorithm>
#include <utility>

#include "environment.h"
#include "exports.h"

namespace haft {

using Purpose = lifetime::Ticket::Purpose;

void Waits::connect(napi_value tell, napi_value askBody) {
  tell_ = Reference(environment_.env, tell, Reference::Strength::Strong);
  askBody_ = Reference(environment_.env, askBody, Reference::Strength::Strong);
  // Each keeps the async context that it is made in, which must not be that of a body.
  environment_.loopTasks.prepare();
  environment_.bridge();
}

uint64_t Waits::add(Purpose purpose, const std::vector<lifetime::Record*>& records) {
  lifetime::Families& families = environment_.handles.graph.families;
  auto made = std::make_unique<Wait>(purpose);
  Wait& wait = *made;
  if (purpose == Purpose::Watch) {
    families.watch(wait, *records.front(), outerOfNew());
  } else {
    for (lifetime::Record* record : records) {
      record->reservations++;
      wait.reserved.emplace_back(*record);
    }
    families.enqueue(wait, records, outerOfNew());
  }
  const uint64_t number = wait.number();
  waits_.emplace(number, std::move(made));
  if (records.empty()) start({&wait});
  environment_.settle();
  return number;
}

// It runs none of the program's code, and leaves the frame alone.
lifetime::Ticket* Waits::askCurrent() {
  const Environment::Values values(environment_, !stopped_);
  if (!values) return nullptr;
  napi_env env = environment_.env;
  napi_value answer = nullptr;
  int64_t number = 0;
  if (napi_call_function(env, js::undefined(env), askBody_.get(), 0, nullptr, &answer) != napi_ok) {
    js::takeException(env);
    return nullptr;
  }
  napi_get_value_int64(env, answer, &number);
  const auto found = waits_.find(static_cast<uint64_t>(number));
  return found != waits_.end() ? found->second.get() : nullptr;
}

lifetime::Ticket* Waits::outerOfNew() {
  lifetime::Ticket* outer = current();
  while (outer != nullptr && !static_cast<Wait*>(outer)->inBody) outer = outer->outer();
  return outer;
}

void Waits::start(lifetime::Families::Next next) {
  Wait& wait = *static_cast<Wait*>(next.ticket);
  environment_.handles.graph.families.start(wait);
  wait.isDeadlocked = next.isDeadlocked;
  if (wait.purpose == Purpose::Exclusive) bodies_++;
  wait.inBody = wait.purpose == Purpose::Exclusive && !next.isDeadlocked && !stopped_;
  if (!wait.inBody) return finishIfDone(wait);
  environment_.loopTasks.post([this, number = wait.number()] { tell(number, News::Started); });
}

void Waits::endBody(uint64_t number) {
  const auto found = waits_.find(number);
  if (found != waits_.end() && std::exchange(found->second->inBody, false))
    finishIfDone(*found->second);
}

void Waits::noteLeft(lifetime::Ticket* outer) {
  if (outer != nullptr) finishIfDone(*static_cast<Wait*>(outer));
}

void Waits::finishIfDone(Wait& wait) {
  if (wait.inBody || wait.hasInner()) return;
  if (stopped_) return finish(wait.number());
  if (wait.purpose != Purpose::Watch)
    return environment_.loopTasks.post([this, number = wait.number()] { finish(number); });
  // These give no turn, so one task does for all.
  dueWatches_.push_back(wait.number());
  if (dueWatches_.size() > 1) return;
  environment_.loopTasks.post([this] {
    for (const uint64_t number : std::exchange(dueWatches_, {})) finish(number);
  });
}

void Waits::finish(uint64_t number) {
  const auto entry = waits_.extract(number);
  if (entry.empty()) return;
  Wait& wait = *entry.mapped();
  if (wait.purpose == Purpose::Exclusive) bodies_--;
  auto families = environment_.handles.graph.families.leave(wait);
  if (wait.purpose != Purpose::Watch) environment_.asyncCalls.giveTurn(std::move(families));
  noteLeft(wait.outer());
  unreserve(std::move(wait.reserved));
  tell(number, wait.isDeadlocked ? News::Deadlocked : News::Finished);
}

void Waits::unreserve(std::vector<lifetime::RecordRef> records) {
  // Newest first, as when any handles are freed together.
  std::sort(records.rbegin(), records.rend());
  for (const lifetime::RecordRef& ref : records) {
    lifetime::Record* record = ref.get();
    if (record == nullptr) continue;
    lifetime::Graph::use(*record);
    record->reservations--;
    environment_.handles.graph.release(*record);
  }
}

void Waits::tell(uint64_t number, News news) {
  const Environment::Values values(environment_, !stopped_);
  if (!values) return;
  napi_env env = environment_.env;
  napi_value arguments[] = {js::number(env, static_cast<double>(number)),
                            js::number(env, static_cast<double>(news))};
  environment_.entries++;
  if (napi_call_function(env, js::undefined(env), tell_.get(), 2, arguments, nullptr) != napi_ok)
    js::takeException(env);
}

// Those that have yet to start, or that still have tickets within them, finish when they can.
void Waits::stop() {
  if (std::exchange(stopped_, true)) return;
  tell_ = {};
  askBody_ = {};
  std::vector<uint64_t> started;
  std::vector<lifetime::RecordRef> reserved;
  for (const auto& [number, wait] : waits_) {
    wait->inBody = false;
    if (wait->hasStarted() && !wait->hasInner()) started.push_back(number);
    for (const lifetime::RecordRef& ref : std::exchange(wait->reserved, {}))
      reserved.push_back(ref);
  }
  for (const uint64_t number : started) finish(number);
  unreserve(std::move(reserved));
}

namespace {

void connectWaits(const Napi::CallbackInfo& info) {
  Environment::of(info.Env()).waits.connect(info[0], info[1]);
}

Napi::Value addWait(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  const auto purpose = static_cast<Purpose>(info[0].As<Napi::Number>().Uint32Value());
  const auto references = info[1].As<Napi::Uint32Array>();
  const auto answer = [&](double value) { return Napi::Number::New(info.Env(), value); };
  std::vector<lifetime::Record*> records;
  for (size_t i = 0; i < references.ElementLength() / 2; i++) {
    Slot slot{};
    slot.handle.slot = references[2 * i];
    slot.handle.generation = references[2 * i + 1];
    Handle* handle = environment.handles.table.find(slot);
    if (handle == nullptr || handle->state == lifetime::State::Free) return answer(0);
    const bool waitsForNothing =
        handle->ending == lifetime::Ending::None || lifetime::Families::isIdle(*handle);
    if (purpose == Purpose::Watch && waitsForNothing) return answer(0);
    if (purpose != Purpose::Watch && handle->lent) return answer(-1 - static_cast<double>(i));
    records.push_back(handle);
  }
  return answer(static_cast<double>(environment.waits.add(purpose, records)));
}

void endBody(const Napi::CallbackInfo& info) {
  Environment::of(info.Env())
      .waits.endBody(static_cast<uint64_t>(info[0].As<Napi::Number>().Int64Value()));
}

}  // namespace

void exportWaits(Napi::Object& exports) {
  exportFunction<connectWaits>(exports, "connectWaits");
  exportFunction<addWait>(exports, "addWait");
  exportFunction<endBody>(exports, "endBody");
}

}  // namespace haft
