// An object that C passes by value. Its handle has a copy of the struct, whose address stands for
// the object as a pointer would; a call that takes a struct is given an address in any case.

#include <algorithm>
#include <cstring>

#include "handle/context.h"
#include "handle/handles.h"
#include "lifetime/edges.h"

namespace haft {
namespace {

std::vector<Handle*> parentsOrSelves(const std::vector<Handle*>& handles) {
  std::vector<Handle*> found;
  for (Handle* handle : handles) {
    if (handle->parents == nullptr) found.push_back(handle);
    for (const lifetime::Edge& edge : lifetime::parentsOf(*handle))
      found.push_back(asHandle(edge.to));
  }
  return found;
}

// What the call that led to a callback is about; none if that cannot have children.
std::vector<Handle*> callersOf(const Lending* lending, bool takesParents) {
  if (lending == nullptr || lending->lenders == nullptr) return {};
  std::vector<Handle*> callers =
      lending->receiver != nullptr ? std::vector{lending->receiver} : lending->lenders->list();
  if (takesParents) callers = parentsOrSelves(callers);
  std::sort(callers.begin(), callers.end());
  callers.erase(std::unique(callers.begin(), callers.end()), callers.end());
  const auto isOpen = [](const Handle* each) { return each->state == lifetime::State::Open; };
  if (!std::all_of(callers.begin(), callers.end(), isOpen)) callers.clear();
  return callers;
}

}  // namespace

Adoption Handles::adoptValue(const Arrival& arrival) {
  const size_t size = arrival.type->valueSize;
  const std::shared_ptr<uint8_t> copy(new uint8_t[size], std::default_delete<uint8_t[]>());
  std::memcpy(copy.get(), pointerOf(arrival.address), size);

  Retainer& retainer = context_.retainer;
  const std::vector<Handle*> callers = callersOf(
      arrival.type->belongsToCaller ? retainer.lending : nullptr, arrival.type->isSiblingOfCaller);
  const Adoption adoption =
      adopt({wordOf(copy.get()), arrival.handleClass, arrival.ownership,
             arrival.lent && callers.empty(), callers.empty() ? arrival.parents : callers});
  adoption.handle->more().value = copy;

  // JavaScript does not know these parents, so the collector is told of them here.
  for (const Handle* caller : callers) {
    napi_value cell = caller->findCell(context_.env);
    if (cell == nullptr) continue;
    auto retained = retainer.create();
    retained->value = Reference(context_.env, cell, Reference::Strength::Weak);
    retainer.keep(std::move(retained), {adoption.handle});
  }
  return adoption;
}

}  // namespace haft
