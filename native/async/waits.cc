#include "async/waits.h"

#include <algorithm>
#include <utility>

#include "async/calls.h"

namespace haft {

using wire::News;
using wire::Purpose;

void Waits::connect(napi_value tell, napi_value askBody) {
  tell_ = Reference(context_.env, tell, Reference::Strength::Strong);
  askBody_ = Reference(context_.env, askBody, Reference::Strength::Strong);
  // It keeps the async context that it is made in, which must not be that of a body.
  calls_.loopTasks.prepare();
}

uint64_t Waits::add(Purpose purpose, const std::vector<lifetime::Record*>& records) {
  lifetime::Families& families = context_.handles.graph.families;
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
  context_.settle();
  return number;
}

// It runs none of the program's code, and leaves the frame alone.
lifetime::Ticket* Waits::askBody(bool unsettled) {
  const LocalValuesIfRunning values(context_, !stopped_);
  if (!values) return nullptr;
  napi_env env = context_.env;
  napi_value question = js::number(env, unsettled ? 1 : 0);
  napi_value answer = nullptr;
  int64_t number = 0;
  if (napi_call_function(env, js::undefined(env), askBody_.get(), 1, &question, &answer) !=
      napi_ok) {
    js::takeException(env);
    return nullptr;
  }
  napi_get_value_int64(env, answer, &number);
  const auto found = waits_.find(static_cast<uint64_t>(number));
  return found != waits_.end() ? found->second.get() : nullptr;
}

void Waits::start(lifetime::Families::Next next) {
  Wait& wait = *static_cast<Wait*>(next.ticket);
  context_.handles.graph.families.start(wait);
  wait.isDeadlocked = next.isDeadlocked;
  if (wait.purpose == Purpose::Exclusive) bodies_++;
  wait.inBody = wait.purpose == Purpose::Exclusive && !next.isDeadlocked && !stopped_;
  if (!wait.inBody) return finishIfDone(wait);
  announce(wait);
}

// An outer wait that only hands on finishes first, which tells JavaScript to queue this one anew.
void Waits::announce(const Wait& wait) {
  calls_.loopTasks.post([this, number = wait.number()] {
    if (stopped_) return;
    const Wait& started = *waits_.at(number);
    if (onlyHandsOn(started.outer())) return announce(started);
    tell(number, News::Started);
  });
}

// Whether it is a spent round of a loop: its body has settled, so has the one that began it, and
// all that is left is the next `exclusive`. If it waited for that, the rounds would pile up.
bool Waits::onlyHandsOn(const lifetime::Ticket* ticket) {
  if (ticket == nullptr || ticket->outer() == nullptr || ticket->inner().size() != 1) return false;
  return ticket->inner().front()->purpose == Purpose::Exclusive &&
         !static_cast<const Wait*>(ticket)->inBody && !static_cast<Wait*>(ticket->outer())->inBody;
}

void Waits::endBody(uint64_t number) {
  const auto found = waits_.find(number);
  if (found == waits_.end() || !std::exchange(found->second->inBody, false)) return;
  Wait& wait = *found->second;
  context_.handles.graph.families.steps += wait.inner().size();
  for (lifetime::Ticket* inner : wait.inner())
    if (onlyHandsOn(inner)) finishIfDone(*static_cast<Wait*>(inner));
  finishIfDone(wait);
}

void Waits::noteLeft(lifetime::Ticket* outer) {
  if (outer != nullptr) finishIfDone(*static_cast<Wait*>(outer));
}

void Waits::finishIfDone(Wait& wait) {
  if (wait.inBody || (!wait.inner().empty() && (stopped_ || !onlyHandsOn(&wait)))) return;
  if (stopped_) return finishOutwards(wait.number());
  if (wait.purpose != Purpose::Watch)
    return calls_.loopTasks.post([this, number = wait.number()] { finish(number); });
  // These give no turn, so one task does for all.
  dueWatches_.push_back(wait.number());
  if (dueWatches_.size() > 1) return;
  calls_.loopTasks.post([this] {
    for (const uint64_t number : std::exchange(dueWatches_, {})) finish(number);
  });
}

// Without the event loop, finishing one comes back here for its outer one. That has to wait until
// this has returned, or the stack would grow with the depth of nesting.
void Waits::finishOutwards(uint64_t number) {
  finishing_.push_back(number);
  if (finishing_.size() > 1) return;
  for (; !finishing_.empty(); finishing_.pop_front()) finish(finishing_.front());
}

void Waits::finish(uint64_t number) {
  const auto entry = waits_.extract(number);
  if (entry.empty()) return;
  Wait& wait = *entry.mapped();
  if (wait.purpose == Purpose::Exclusive) bodies_--;
  auto families = context_.handles.graph.families.leave(wait);
  if (wait.purpose != Purpose::Watch) calls_.giveTurn(std::move(families));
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
    context_.handles.graph.release(*record);
  }
}

void Waits::tell(uint64_t number, News news) {
  const LocalValuesIfRunning values(context_, !stopped_);
  if (!values) return;
  napi_env env = context_.env;
  context_.tell(tell_, {js::number(env, static_cast<double>(number)),
                        js::number(env, static_cast<double>(news))});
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
    if (wait->hasStarted() && wait->inner().empty()) started.push_back(number);
    for (const lifetime::RecordRef& ref : std::exchange(wait->reserved, {}))
      reserved.push_back(ref);
  }
  for (const uint64_t number : started) finish(number);
  unreserve(std::move(reserved));
}

}  // namespace haft
