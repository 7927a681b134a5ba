#include "audit/audited_call.h"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "audit/callbacks.h"
#include "audit/findings.h"
#include "audit/leaks.h"
#include "audit/lock.h"
#include "ffi/c_runtime.h"
#include "plan/types.h"

namespace haft::audit {
namespace {

constexpr size_t kMostMeetings = 8;

// Only the latest call of each declaration is of use.
void addMeeting(Object& object, const SiteRef& site) {
  auto& meetings = object.meetings;
  const auto isSame = [&](const SiteRef& each) { return each->declaration == site->declaration; };
  meetings.erase(std::remove_if(meetings.begin(), meetings.end(), isSame), meetings.end());
  if (meetings.size() == kMostMeetings) meetings.erase(meetings.begin());
  meetings.push_back(site);
}

const Output* outputAt(const Plan& plan, size_t position) {
  if (plan.message && plan.message->source == position) return plan.message.get();
  for (const Output& output : plan.outputs) {
    if (output.source == position) return &output;
  }
  return nullptr;
}

}  // namespace

AuditedCall::AuditedCall(HandleContext& context, const Plan& plan)
    : context_(context),
      plan_(plan),
      session_(Session::of(context)),
      visit_(session_.beginVisit(plan.audited)) {
  visit_.makesObjects = plan.does.hasAny({Effect::GivesHandles, Effect::GivesViews, Effect::Frees});
}

void AuditedCall::noteHandle(size_t position, Handle& handle) {
  session_.noteArgument(handle, visit_, position);
  handles_.emplace_back(position, &handle);
}

void AuditedCall::noteCallback(size_t position, Closure& closure) {
  noteClosure(closure, placeOf(position), plan_.parameters[position].keep);
}

Word AuditedCall::callFunction(Word* words, void* structResult) {
  const size_t count = plan_.parameters.size();
  int& errorNumber = c_runtime::errorNumber();
  const int errorBefore = errorNumber;
  Word arguments[kMaxParameters];
  for (size_t i = 0; i < count; i++) {
    arguments[i] = words[i];
    if (!plan_.parameters[i].indirect) continue;
    Guarded variable;
    variable.place = placeOf(i);
    variable.role = Guarded::Role::Variable;
    variable.isConst = variable.place.declared().isConstVariable;
    variable.size = variable.alignment = sizeOf(scalarOf(plan_.parameters[i].type));
    const size_t size = variable.size;
    auto* word = reinterpret_cast<uint8_t*>(&words[i]);
    const std::shared_ptr<uint8_t> block = guard(std::move(variable));
    arguments[i] = wordOf(block ? std::memcpy(block.get(), word, size) : word);
    if (!block) continue;
    seal(block.get());
    memory_.push_back(block);
    copies_.push_back({block.get(), word, size});
  }

  errorNumber = errorBefore == EFAULT ? 0 : errorBefore;
  activity.isInFunction = true;
  words[count] = plan_.function->call(arguments, structResult);
  activity.isInFunction = false;
  const int errorAfter = errorNumber;

  for (const auto& [data, original, size] : copies_) {
    checkEnd(data);
    // A buffer that C has left alone may be a view of memory that cannot be written.
    if (original != nullptr && size > 0 && std::memcmp(original, data, size) != 0)
      std::memcpy(original, data, size);
  }
  for (size_t i = 0; i < count; i++) {
    if (plan_.parameters[i].indirect)
      words[i] = extend(words[i], scalarOf(plan_.parameters[i].type));
  }
  if (errorAfter == EFAULT && !memory_.empty()) {
    const Lock lock;
    reportBadAddress(visit_.site);
  }
  claimResults(words);
  if (structResult != nullptr) {
    const Lock lock;
    heap::claimTargets({wordOf(structResult), sizeOf(plan_.function->result())},
                       {heap::Claim::Inside, placeOf(count)});
  }
  errorNumber = errorAfter;
  return words[count];
}

// Notes the pointers that C has given, for the search for leaks and for when haft frees them.
void AuditedCall::claimResults(const Word* words) {
  for (size_t i = 0; i <= plan_.parameters.size(); i++) {
    const Output* output = outputAt(plan_, i);
    Span block;
    heap::Claim claim = heap::Claim::None;
    {
      const Lock lock;
      if (output != nullptr && output->inside && output->inside->hasOwned)
        visit_.site->owned.emplace_back(i, 0);
      if (output != nullptr && output->type.free && words[i] != 0) {
        visit_.site->owned.emplace_back(i, words[i]);
        heap::claimAround(words[i], placeOf(i));
        continue;
      }
      const bool isOwnedHandle = output != nullptr && output->type.kind == TypeKind::Handle &&
                                 output->type.ownership == Ownership::Owned;
      if (isOwnedHandle || !placeOf(i).declared().givesPointer) continue;
      const heap::Entry* entry = heap::at(words[i]);
      if (entry == nullptr) continue;
      block = {entry->first, entry->second.size};
      claim = entry->second.visit == visit_.number ? heap::Claim::Fresh : heap::Claim::Older;
      if (entry->second.interest.claim <= claim) continue;
    }
    if (isHeldByThisThread(block)) continue;
    const Lock lock;
    heap::claim(words[i], {claim, placeOf(i)});
  }
}

void AuditedCall::noteViews(const Word* words) {
  const auto& views = context_.handles.views;
  for (const Output& output : plan_.outputs) {
    if (output.type.kind != TypeKind::View) continue;
    const Word address = words[output.source];
    auto view = views.lower_bound({address, 0, false, {}});
    for (; view != views.end() && view->second->address == address; ++view)
      session_.noteResult(*view->second, visit_, output.source);
  }
}

void AuditedCall::conclude(const Results& results, const Word* words) {
  const Lock lock;
  // These come first, since what was consumed may have come back as another handle.
  for (const auto& [position, handle] : handles_) {
    if (plan_.parameters[position].becomesOwned) session_.noteResult(*handle, visit_, position);
    if (handle->ending == wire::Ending::Consumed)
      heap::claim(handle->address, {heap::Claim::Consumed, placeOf(position)});
  }
  bool isMeeting = handles_.size() > 1;
  results.forEachAdopted([&](size_t position, Handle& handle) {
    session_.noteResult(handle, visit_, position);
    isMeeting |= handle.ownership == Ownership::Owned;
  });
  noteViews(words);
  for (size_t i = 0; isMeeting && i < handles_.size(); i++)
    addMeeting(*session_.objectOf(*handles_[i].second), visit_.site);
  session_.checkFreed(visit_, handles_);
}

AuditedDestructor::AuditedDestructor(HandleContext& context, Handle& handle,
                                     const Declaration& declaration)
    : session_(Session::of(context)),
      visit_(session_.beginVisit(std::make_shared<Declaration>(declaration))),
      address_(handle.address) {
  const Lock lock;
  session_.noteArgument(handle, visit_, 0);
  visit_.site->destroyed = session_.objectOf(handle);
  const Place place{visit_.site, 0};
  if (const Guarded* block = guardedAt(address_)) {
    heap::claimTargets({block->data, block->size}, {heap::Claim::Left, place});
  } else if (handle.handleClass().isPointer) {
    heap::claimAround(address_, place);
  }
}

void AuditedDestructor::conclude(bool wasRefused) {
  const Lock lock;
  if (wasRefused) heap::claim(address_, {heap::Claim::Held, {}});
  session_.checkFreed(visit_, {});
}

}  // namespace haft::audit
