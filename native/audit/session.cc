#include "audit/session.h"

#include <atomic>

#include "audit/allocator.h"
#include "audit/callbacks.h"
#include "audit/faults.h"
#include "audit/findings.h"
#include "audit/leaks.h"
#include "audit/lock.h"
#include "audit/report.h"
#include "lifetime/ancestry.h"

namespace haft::audit {
namespace {

// A session stays until its context's address is used again, since destructors run to the very end.
std::map<const HandleContext*, Session>& sessions() {
  static auto& all = *new std::map<const HandleContext*, Session>;
  return all;
}

void startProcess() {
  handleFaults();
  isOn = true;
  if (watchAllocator()) return warnOfLeaksAtExit();
  Report() << "malloc and free can be watched only on glibc. Here the audit checks arguments and\n"
              "  callbacks, and finds neither a freed object nor a leak.\n";
}

}  // namespace

void Session::start(HandleContext& context, napi_value stack) {
  // Not `std::call_once`: Node 24 exports half of that from its own C++ library, which then
  // crashes.
  [[maybe_unused]] static const bool isStarted = (startProcess(), true);
  const Lock lock;
  sessions().erase(&context);
  Session& session = sessions().try_emplace(&context, context).first->second;
  napi_create_reference(context.env, stack, 1, &session.stack_);
  const auto letGo = [](void* data) {
    auto& ending = *static_cast<Session*>(data);
    napi_delete_reference(ending.context_.env, std::exchange(ending.stack_, nullptr));
  };
  napi_add_env_cleanup_hook(context.env, letGo, &session);
}

Session& Session::of(const HandleContext& context) {
  const Lock lock;
  return sessions().at(&context);
}

std::string Session::stack() {
  if (!context_.isRunning() || stack_ == nullptr) return "    at exit";
  if (context_.isCollecting()) return "    at a garbage collection";
  napi_env env = context_.env;
  bool isThrowing = true;
  napi_is_exception_pending(env, &isThrowing);
  std::string text;
  if (!isThrowing && !isReadingStack_) {
    const LocalValues room(env);
    // The program's `Error.prepareStackTrace` could make a call of its own.
    const std::string frame(reinterpret_cast<const char*>(context_.frame), sizeof(Frame));
    isReadingStack_ = true;
    context_.entries++;
    napi_value function = nullptr;
    napi_value result = nullptr;
    size_t size = 0;
    napi_get_reference_value(env, stack_, &function);
    if (napi_call_function(env, function, function, 0, nullptr, &result) != napi_ok) {
      js::takeException(env);
    } else if (napi_get_value_string_utf8(env, result, nullptr, 0, &size) == napi_ok) {
      text.resize(size);
      napi_get_value_string_utf8(env, result, text.data(), size + 1, nullptr);
    }
    isReadingStack_ = false;
    frame.copy(reinterpret_cast<char*>(context_.frame), sizeof(Frame));
  }
  return text.empty() ? "    at an unknown place" : text;
}

Visit Session::beginVisit(std::shared_ptr<const Declaration> declaration) {
  static std::atomic<uint64_t> visits{0};
  watchNewLibraries();
  Visit visit;
  visit.site = std::make_shared<Site>();
  visit.site->declaration = std::move(declaration);
  visit.site->stack = stack();
  visit.number = ++visits;
  return visit;
}

std::shared_ptr<Object> Session::objectOf(Handle& handle) {
  if (const auto known = byRecord_.find(&handle); known != byRecord_.end()) {
    if (known->second->second.record.get() == &handle) return known->second->second.object;
    byAddress_.erase(known->second);
  }
  auto object = std::make_shared<Object>();
  object->name = handle.handleClass().cName;
  object->isView = handle.kind->isView;
  object->ownership = handle.ownership;
  byRecord_[&handle] =
      byAddress_.emplace(handle.address, Known{lifetime::RecordRef(handle), object});
  const Lock lock;
  if (heap::Entry* entry = heap::at(handle.address)) entry->second.hasHandle = true;
  return object;
}

void Session::noteResult(Handle& handle, const Visit& visit, size_t position) {
  const Lock lock;
  Object& object = *objectOf(handle);
  if (!object.origin || object.ownership != handle.ownership) {
    const heap::Entry* entry = heap::at(handle.address);
    object.isFresh = entry != nullptr && entry->second.visit == visit.number;
    object.origin = {visit.site, position};
  }
  object.ownership = handle.ownership;
  if (handle.ownership == Ownership::Owned) heap::claim(handle.address, {heap::Claim::Held, {}});
  Guarded* block = guardedAt(handle.address);
  if (block != nullptr && block->role == Guarded::Role::Handle && !block->object)
    block->object = objectOf(handle);
}

void Session::noteArgument(Handle& handle, const Visit& visit, size_t position) {
  const Lock lock;
  const std::shared_ptr<Object> object = objectOf(handle);
  const heap::Entry* entry = handle.handleClass().isPointer ? heap::at(handle.address) : nullptr;
  if (entry != nullptr && entry->second.freeing) {
    const heap::Freeing& freeing = *entry->second.freeing;
    if (freeing.ownedAt) reportUseAfterFree(*entry, {visit.site, {}}, false);
    reportFreedWhileOpen(*object, freeing.site, {});
  }
  visit.site->arguments.push_back({position, object});
}

void Session::checkFreed(const Visit& visit,
                         const std::vector<std::pair<size_t, Handle*>>& arguments) {
  for (const Span& block : visit.freed) {
    auto entry = byAddress_.lower_bound(block.start);
    for (; entry != byAddress_.end() && block.holds(entry->first); ++entry) {
      lifetime::Record* record = entry->second.record.get();
      // A lent handle is good only inside its callback, where a use of it is checked.
      if (record == nullptr || record->state != lifetime::State::Open || record->lent) continue;
      if (!record->kind->isView && !asHandle(record)->handleClass().isPointer) continue;
      std::optional<size_t> owner;
      for (const auto& [position, handle] : arguments) {
        if (!owner && handle != record && lifetime::descendsFrom(*record, *handle))
          owner = position;
      }
      const Lock lock;
      reportFreedWhileOpen(*entry->second.object, visit.site, owner);
    }
  }
}

}  // namespace haft::audit
