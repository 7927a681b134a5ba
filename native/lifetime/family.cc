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
  greater->hasKeeps |= lesser->hasKeeps;
  greater->hasCallbacks |= lesser->hasCallbacks;
  greater->tears.absorb(lesser->tears);

  auto& deferred = greater->deferred_;
  if (deferred.size() < lesser->deferred_.size()) deferred.swap(lesser->deferred_);
  steps += lesser->deferred_.size();
  deferred.insert(deferred.end(), lesser->deferred_.begin(), lesser->deferred_.end());
  lesser->deferred_.clear();

  if (!lesser->traffic_) return;
  if (const auto traffic = std::exchange(greater->traffic_, std::move(lesser->traffic_))) {
    merge(*greater->traffic_, *traffic);
    if (!greater->traffic_->queue.empty()) candidates_.push_back(greater);
  }
  greater->holds = greater->traffic_->holders.size();
}

// Always moves the fewer into the more, so that nothing is moved often.
void Families::merge(Traffic& into, Traffic& from) {
  for (const auto tickets : {&Traffic::queue, &Traffic::owners, &Traffic::watchers}) {
    if ((into.*tickets).size() < (from.*tickets).size()) (into.*tickets).swap(from.*tickets);
    steps += (from.*tickets).size();
    (into.*tickets).merge(from.*tickets);
  }
  into.idlers += from.idlers;
  into.turn = std::max(into.turn, from.turn);

  auto& holders = into.holders;
  if (holders.size() < from.holders.size()) holders.swap(from.holders);
  for (const Hold* hold : from.holders) {
    steps += holders.size();
    if (std::find(holders.begin(), holders.end(), hold) == holders.end()) holders.push_back(hold);
  }
}

[[gnu::noinline]] void Families::separateIfIdle(Record& record) {
  const Family* family = find(record);
  if (family != nullptr && family->tears.any() && !family->isBusy() && family->deferred_.empty())
    separation.separate(record);
}

// The record's family, ready to be held or waited for.
Family& Families::take(Record& record) {
  if (of(record).tears.any()) separateIfIdle(record);
  Family& family = of(record);
  if (!family.traffic_)
    family.traffic_ = spareTraffic_ ? std::move(spareTraffic_) : std::make_unique<Traffic>();
  return family;
}

// There is a holder for each call that is nested on this thread's stack, and an async one.
bool Families::addHolder(Family& family, const Hold& hold) {
  auto& holders = family.traffic_->holders;
  steps += 1 + holders.size();
  if (!holders.empty() && std::find(holders.rbegin(), holders.rend(), &hold) != holders.rend())
    return false;
  holders.push_back(&hold);
  family.holds++;
  return true;
}

void Families::removeHolder(Family& family, const Hold& hold) {
  steps += 1 + family.holds;
  if (family.holds == 0) return;
  auto& holders = family.traffic_->holders;
  // Calls end innermost first, and none is among the holders twice.
  if (holders.back() == &hold) {
    holders.pop_back();
  } else {
    holders.erase(std::remove(holders.begin(), holders.end(), &hold), holders.end());
  }
  family.holds = holders.size();
}

// This and `release` run for every call that is called back.
[[gnu::flatten]] void Families::acquire(Hold& hold, Record& record) {
  if (!addHolder(take(record), hold)) return;
  hold.families_.push_back(record.family);
  claims_++;
}

[[gnu::flatten]] void Families::release(Hold& hold) {
  for (auto& family : hold.families_) {
    removeHolder(resolve(family), hold);
    noteChange(family);
  }
  claims_ -= hold.families_.size();
  hold.families_.clear();
}

void Families::markHolders(const Family& family) {
  marks_++;
  steps += family.holds;
  if (family.holds == 0) return;
  for (const Hold* hold : family.traffic_->holders) hold->mark_ = marks_;
}

// Something has left a family, so something else may be able to go on.
void Families::noteChange(FamilyRef& family) {
  if (resolve(family).holds > 0) return;
  if (!family->deferred_.empty()) released_.push_back(family);
  Traffic* traffic = family->traffic_.get();
  if (traffic == nullptr) return;
  if (traffic->queue.empty() && traffic->watchers.empty()) {
    traffic->turn = 0;
    spareTraffic_ = std::move(family->traffic_);
  } else {
    candidates_.push_back(family);
  }
}

void Families::defer(Record& record) { of(record).deferred_.emplace_back(record); }

std::vector<RecordRef> Families::takeDeferred() {
  std::vector<RecordRef> records;
  for (auto& family : released_) {
    steps++;
    if (resolve(family).holds > 0) continue;
    auto& deferred = family->deferred_;
    steps += deferred.size();
    records.insert(records.end(), deferred.begin(), deferred.end());
    deferred.clear();
  }
  released_.clear();
  return records;
}

}  // namespace haft::lifetime
