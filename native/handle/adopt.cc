// Identity: which handle an address that C gives becomes.

#include <algorithm>
#include <utility>

#include "handle/ancestors.h"
#include "handle/context.h"
#include "handle/handles.h"
#include "lifetime/ancestry.h"
#include "lifetime/edges.h"
#include "plan/measure.h"

namespace haft {
namespace {

using lifetime::Ending;
using lifetime::Ownership;
using lifetime::State;
using wire::Standing;

const std::vector<Handle*> kNoParents;

// The most specific class that the library reports for an address.
const HandleClass& reportedClass(const Arrival& arrival, const HandleSource& ancestors) {
  const HandleClass* actual = &arrival.handleClass;
  for (const HandleClass* before = nullptr; before != actual && !actual->subclasses.empty();) {
    before = actual;
    std::optional<Word> tag;
    if (const auto& field = before->discriminatorField) {
      tag = loadField(arrival.address, *field);
    } else {
      tag = callHelper(*before->discriminator, arrival.address, ancestors);
    }
    for (const auto& [value, subclass] : before->subclasses) {
      if (tag == value && subclass->isA(*actual)) actual = subclass;
    }
  }
  return *actual;
}

Ancestors ancestorsOf(const Arrival& arrival) {
  return {arrival.parents.data(), arrival.parents.size()};
}

// A counted object that is borrowed takes a reference of its own in place of parents.
const std::vector<Handle*>& parentsFor(const Arrival& arrival, const HandleClass& actual) {
  const bool standsAlone = arrival.ownership == Ownership::Borrowed && !arrival.lent &&
                           actual.ref && !actual.closeNeedsContext;
  return standsAlone || arrival.ownership == Ownership::Static ? kNoParents : arrival.parents;
}

// Whether a reference comes with the object, or can be taken.
bool isReferenced(const Arrival& arrival, const HandleClass& actual) {
  return actual.ref || (actual.isCounted && arrival.ownership == Ownership::Owned);
}

// Whether the record at this address cannot stand for what has arrived.
bool isAnotherObject(const Handle& known, const Arrival& arrival, const HandleClass& actual) {
  // A running call may have freed the object that was known here, and this is the next.
  if (known.state != State::Open && known.state != State::Closing)
    return arrival.ownership == Ownership::Owned;
  if (known.state == State::Open || arrival.lent) return false;
  if (known.lent || known.revoked) return isReferenced(arrival, actual);
  return known.ownership == Ownership::Borrowed && arrival.ownership == Ownership::Static;
}

// Whether a closed record, which something still needs, may have a new handle. An object that is
// ours to free gets none unless it is counted, since it has been closed for good. A callback gets
// the closed handle, because a new one would be a way round the hold on its family.
bool canReopen(const Handle& known, const Arrival& arrival, const HandleClass& actual) {
  if (known.state != State::Closing || arrival.lent || known.lent) return false;
  if (known.ownership == Ownership::Owned) return isReferenced(arrival, actual);
  const auto isOpen = [](const lifetime::Record* each) { return each->state == State::Open; };
  if (arrival.ownership == Ownership::Owned)
    return std::all_of(arrival.parents.begin(), arrival.parents.end(), isOpen);
  for (const lifetime::Edge& edge : lifetime::parentsOf(known)) {
    if (!isOpen(edge.to)) return false;
  }
  return true;
}

}  // namespace

Handle& Handles::create(const Arrival& arrival) {
  Handle& handle = table.take();
  handle.address = arrival.address;
  handle.kind = &arrival.handleClass;
  handle.ownership = arrival.ownership;
  handle.lent = arrival.lent;
  graph.add(handle);
  graph.use(handle);
  for (Handle* parent : arrival.parents) {
    handle.lent |= parent->lent;
    graph.addParent(handle, *parent);
  }
  return handle;
}

Adoption Handles::adopt(const Arrival& arrival) {
  if (arrival.type != nullptr && arrival.type->valueSize > 0) return adoptValue(arrival);
  const HandleClass& actual = reportedClass(arrival, ancestorsOf(arrival));
  Handle* known = asHandle(graph.find(actual, arrival.address));
  if (known == nullptr || isAnotherObject(*known, arrival, actual))
    return createFor(arrival, actual, nullptr);
  return meet(*known, arrival, actual);
}

void Handles::expectBack(Handle& handle) {
  if (Handle* listed = asHandle(graph.find(*handle.kind, handle.address)))
    listed->more().isExpectedBack = true;
}

Adoption Handles::createFor(const Arrival& arrival, const HandleClass& actual, Handle* twin) {
  Ownership ownership = arrival.ownership;
  if (ownership == Ownership::Borrowed && !arrival.lent && actual.ref) {
    callHelper(actual.ref->helper, arrival.address, ancestorsOf(arrival));
    ownership = Ownership::Owned;
  }
  Handle& handle =
      create({arrival.address, actual, ownership, arrival.lent, parentsFor(arrival, actual)});
  if (twin != nullptr) {
    lifetime::Graph::addTwin(handle, *twin);
  } else {
    graph.list(handle);
  }
  return {&handle, true, ownership == Ownership::Owned};
}

Adoption Handles::meet(Handle& known, const Arrival& arrival, const HandleClass& actual) {
  const bool owned = arrival.ownership == Ownership::Owned;
  const bool counted = isReferenced(arrival, actual);
  const bool isBack = owned && known.extras && std::exchange(known.extras->isExpectedBack, false);
  const bool reopens = canReopen(known, arrival, actual);
  if (arrival.distinct && !reopens && !isBack && (counted || !owned))
    return createFor(arrival, actual, &known);

  graph.use(known);
  Adoption adoption{&known, reopens, false, reopens ? known.ending : Ending::None};
  if (reopens) reopen(known, arrival);
  if (owned && known.ownership == Ownership::Borrowed) {
    context_.retainer.reclaim(known);
    promote(known, arrival.parents);
    adoption.acquired = true;
  } else if (owned && counted && actual.close && !isBack) {
    // One handle holds one reference.
    callHelper(actual.close->helper, arrival.address, ancestorsOf(arrival));
  } else if (arrival.ownership == Ownership::Borrowed && known.ownership == Ownership::Borrowed) {
    for (Handle* owner : arrival.parents) graph.addOwner(known, *owner);
    const Lending* lending = context_.retainer.lending;
    if (arrival.lent && !known.lent && lending != nullptr && lending->receiver != nullptr)
      graph.addOwner(known, *lending->receiver);
  }
  if (known.kind->isA(arrival.handleClass) && (reopens || !arrival.distinct)) return adoption;

  // The same object as another class of its hierarchy, as a C cast gives it.
  Handle& alias = create({arrival.address, actual, Ownership::Borrowed, arrival.lent, {&known}});
  if (known.state == State::Open) lifetime::Graph::addTwin(alias, known);
  graph.release(known);
  return {&alias, true, false};
}

// One record serves all the handles that an object has, one after another, so none of them can lose
// sight of what the object keeps, or of who keeps its parts.
void Handles::reopen(Handle& closed, const Arrival& arrival) {
  lifetime::Graph::reopen(closed);
  if (closed.ownership != Ownership::Owned) return;
  // The reference that it still holds serves the new handle. That has other parents, or none, but
  // the object needs the old ones as before.
  for (const lifetime::Edge& edge : lifetime::parentsOf(closed))
    context_.retainer.keepHandle(*asHandle(edge.to), closed);
  promote(closed, parentsFor(arrival, closed.handleClass()));
}

void Handles::promote(Handle& handle, const std::vector<Handle*>& parents) {
  // It is about to have other parents, and something to free.
  cohorts.disband(handle);
  handle.lent = false;
  graph.promote(handle);
  for (Handle* parent : parents) {
    if (lifetime::descendsFrom(*parent, handle)) continue;
    handle.lent |= parent->lent;
    graph.addParent(handle, *parent);
  }
}

Slot Handles::describe(const Adoption& adoption) {
  const Handle& handle = *adoption.handle;
  Standing standing{static_cast<int32_t>(handle.ending)};
  if (adoption.formerEnding != Ending::None) {
    standing = Standing{static_cast<int32_t>(Standing::Reopened) -
                        static_cast<int32_t>(adoption.formerEnding)};
  } else if (!adoption.isNew) {
    standing = adoption.acquired ? Standing::Promoted : Standing::Known;
  }
  Slot slot{};
  slot.handle = {handle.index, handle.generation, handle.handleClass().id, standing};
  return slot;
}

}  // namespace haft
