#include "lifetime/family.h"

#include <algorithm>
#include <utility>

namespace haft::lifetime {

FamilyRef::FamilyRef(const FamilyRef& other) : family_(other.family_) {
  if (family_ != nullptr) family_->references_++;
}

FamilyRef FamilyRef::make() {
  FamilyRef made;
  made.family_ = new Family;
  return made;
}

void FamilyRef::letGo() {
  if (--family_->references_ == 0) delete family_;
}

size_t Hold::countOn(const Family& family) const {
  return std::count_if(families_.begin(), families_.end(),
                       [&](const FamilyRef& held) { return &held->current() == &family; });
}

Family& Families::resolve(FamilyRef& family) {
  while (family->mergedInto_) family = family->mergedInto_;
  return *family;
}

Family* Families::find(Record& record) { return record.family ? &resolve(record.family) : nullptr; }

Family& Families::of(Record& record) {
  if (!record.family) record.family = FamilyRef::make();
  return resolve(record.family);
}

void Families::connect(Record& a, Record& b) {
  of(b);
  if (find(a) == nullptr) a.family = b.family;
  if (a.family == b.family) return;

  auto [lesser, greater] = std::pair(a.family, b.family);
  if (lesser->rank_ > greater->rank_) std::swap(lesser, greater);
  if (lesser->rank_ == greater->rank_) greater->rank_++;
  lesser->mergedInto_ = greater;
  greater->holds += lesser->holds;
  greater->hasKeeps |= lesser->hasKeeps;
  greater->hasCallbacks |= lesser->hasCallbacks;
  greater->tears.absorb(lesser->tears);
  greater->queue_.merge(lesser->queue_, [](Ticket* x, Ticket* y) { return x->number < y->number; });
  greater->queue_.unique();
  greater->deferred_.insert(greater->deferred_.end(), lesser->deferred_.begin(),
                            lesser->deferred_.end());
  lesser->deferred_.clear();
}

bool Families::add(Hold& hold, Record& record) {
  const Family& family = of(record);
  if (family.tears.any() && !family.isBusy() && family.deferred_.empty())
    separation.separate(record);
  if (record.family->isBusy() && hold.countOn(*record.family) > 0) return false;
  hold.families_.push_back(record.family);
  return true;
}

void Families::acquire(Hold& hold, Record& record) {
  if (!add(hold, record)) return;
  record.family->holds++;
  claims_++;
}

void Families::release(Hold& hold) {
  for (auto& family : hold.families_) {
    resolve(family).holds--;
    claims_--;
    noteReleased(family);
  }
  hold.families_.clear();
}

void Families::noteReleased(FamilyRef& family) {
  if (resolve(family).holds > 0) return;
  if (!family->deferred_.empty()) released_.push_back(family);
  if (!family->queue_.empty()) candidates_.push_back(family);
}

void Families::enqueue(Ticket& ticket, const std::vector<Record*>& records) {
  ticket.number = ++tickets_;
  for (Record* record : records) {
    if (!add(ticket.hold, *record)) continue;
    if (!record->family->isBusy()) candidates_.push_back(record->family);
    record->family->queue_.push_back(&ticket);
    claims_++;
  }
}

bool Families::isReady(Ticket& ticket) {
  auto& families = ticket.hold.families_;
  return std::all_of(families.begin(), families.end(), [&](auto& family) {
    return resolve(family).holds == 0 && family->queue_.front() == &ticket;
  });
}

Ticket* Families::nextReady() {
  while (!candidates_.empty()) {
    auto candidate = std::move(candidates_.back());
    candidates_.pop_back();
    const auto& queue = resolve(candidate).queue_;
    if (!queue.empty() && isReady(*queue.front())) return queue.front();
  }
  return nullptr;
}

void Families::start(Ticket& ticket) {
  for (auto& family : ticket.hold.families_) {
    auto& queue = resolve(family).queue_;
    if (!queue.empty() && queue.front() == &ticket) queue.pop_front();
    family->holds++;
  }
}

void Families::defer(Record& record) { of(record).deferred_.emplace_back(record); }

std::vector<RecordRef> Families::takeDeferred() {
  std::vector<RecordRef> records;
  for (auto& family : released_) {
    auto& deferred = resolve(family).deferred_;
    records.insert(records.end(), deferred.begin(), deferred.end());
    deferred.clear();
  }
  released_.clear();
  return records;
}

}  // namespace haft::lifetime
