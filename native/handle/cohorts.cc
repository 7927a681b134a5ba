#include "handle/cohorts.h"

#include <utility>

#include "handle/context.h"

namespace haft {

napi_value Handle::findCell(napi_env env) const {
  const Cohorts::Seat seat = handleClass().context->handles.cohorts.seatOf(*this);
  if (seat.cells == nullptr) return cell.get(env);
  napi_value found = nullptr;
  napi_valuetype type = napi_undefined;
  if (napi_get_element(env, seat.cells, seat.place, &found) == napi_ok)
    napi_typeof(env, found, &type);
  return type == napi_object ? found : nullptr;
}

Cohorts::Cohort* Cohorts::cohortOf(const Handle& handle) const {
  return includes(handle) ? cohorts_[seats_[handle.index] / kSeatsApart].get() : nullptr;
}

Cohorts::Seat Cohorts::seatOf(const Handle& handle) const {
  const Cohort* cohort = cohortOf(handle);
  if (cohort == nullptr) return {};
  return {cohort->cells.get(context_.env), seats_[handle.index] % kSeatsApart};
}

Cohorts::Seat Cohorts::join(Handle& handle, const Handle& parent) {
  if (handle.ownership != lifetime::Ownership::Borrowed || handle.extras) return {};
  napi_env env = context_.env;
  const auto hasRoom = [](const Cohort* each) { return each != nullptr && each->taken < kSize; };
  Cohort* cohort = cohortOf(parent);
  if (!hasRoom(cohort))
    cohort = hasRoom(newest_) && newest_->baseAge == parent.age ? newest_ : nullptr;
  napi_value cells = cohort != nullptr ? cohort->cells.get(env) : nullptr;
  if (cells == nullptr) cohort = found(parent, cells);
  if (cohort == nullptr) return {};

  leave(handle);
  handle.disownCapsule(env);
  if (handle.index >= seats_.size()) seats_.resize(context_.handles.table.size(), kNoSeat);
  const uint32_t place = cohort->taken++;
  seats_[handle.index] = cohort->id * kSeatsApart + place;
  cohort->members[place] = &handle;
  return {cells, place};
}

Cohorts::Cohort* Cohorts::found(const Handle& base, napi_value& cells) {
  napi_env env = context_.env;
  if (spareIds_.empty()) {
    spareIds_.push_back(static_cast<uint32_t>(cohorts_.size()));
    cohorts_.push_back(std::make_unique<Cohort>());
  }
  Cohort& cohort = *cohorts_[spareIds_.back()];
  napi_value capsule = nullptr;
  if (napi_create_array_with_length(env, kSize + 1, &cells) != napi_ok ||
      napi_create_external(env, &cohort, finalize, nullptr, &capsule) != napi_ok) {
    return nullptr;
  }
  context_.retain();
  cohort.context = &context_;
  cohort.id = spareIds_.back();
  spareIds_.pop_back();
  if (napi_set_element(env, cells, kSize, capsule) != napi_ok) return nullptr;
  cohort.taken = 0;
  cohort.baseAge = base.age;
  cohort.cells.reset(env, cells);
  return newest_ = &cohort;
}

void Cohorts::leave(const Handle& handle) {
  if (Cohort* cohort = cohortOf(handle))
    cohort->members[std::exchange(seats_[handle.index], kNoSeat) % kSeatsApart] = nullptr;
}

void Cohorts::disband(const Handle& handle) {
  Cohort* cohort = cohortOf(handle);
  const LocalValuesIfRunning values(context_, cohort != nullptr);
  if (!values) return;
  napi_env env = context_.env;
  // This local value keeps the cells until each has its capsule.
  static_cast<void>(cohort->cells.get(env));
  cohort->taken = kSize;
  for (Handle* member : cohort->members) {
    napi_value cell = member != nullptr ? member->findCell(env) : nullptr;
    if (napi_value capsule = cell != nullptr ? context_.handles.attach(*member, cell) : nullptr)
      napi_set_named_property(env, cell, "capsule", capsule);
  }
}

void Cohorts::retire(const Handle& handle) {
  Cohort* cohort = cohortOf(handle);
  const uint32_t place = seats_[handle.index] % kSeatsApart;
  leave(handle);
  if (cohort != retired_.cohort || handle.ending != retired_.ending) announce();
  retired_ = {cohort, retired_.places | uint32_t{1} << place, handle.ending};
}

void Cohorts::announceNow() {
  const auto [cohort, places, ending] = std::exchange(retired_, {});
  if (const LocalValuesIfRunning values(context_); values)
    context_.hooks.retireSeated(cohort->cells.get(context_.env), places, ending);
}

// As with one handle's capsule, this only says that JavaScript let go.
void Cohorts::finalize(napi_env /*env*/, void* data, void* /*hint*/) {
  Cohort& cohort = *static_cast<Cohort*>(data);
  HandleContext& context = *cohort.context;
  if (context.isRunning()) {
    Cohorts& cohorts = context.handles.cohorts;
    cohort.cells.reset(context.env);
    for (uint32_t place = kSize; place-- > 0;) {
      Handle* member = cohort.members[place];
      if (member == nullptr) continue;
      cohorts.leave(*member);
      context.collect(*member);
    }
    cohorts.spareIds_.push_back(cohort.id);
  }
  context.release();
}

void Cohorts::abandonAll() {
  for (const auto& cohort : cohorts_) cohort->cells.reset(context_.env);
}

}  // namespace haft
