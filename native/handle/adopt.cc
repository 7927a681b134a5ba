// Identity: which handle an address that C gives becomes.

#include "call/helper.h"
#include "environment.h"
#include "handle/handles.h"

namespace haft {
namespace {

using lifetime::Ending;
using lifetime::Ownership;
using lifetime::State;

const std::vector<Handle*> kNoParents;

// The most specific class that the library reports for an address.
const HandleClass& reportedClass(const Arrival& arrival, const HandleSource& context) {
  const HandleClass* actual = &arrival.handleClass;
  for (const HandleClass* before = nullptr; before != actual && !actual->subclasses.empty();) {
    before = actual;
    std::optional<Word> tag;
    if (const auto& field = before->discriminatorField) {
      tag = load(pointerOf(arrival.address) + field->offset, field->scalar);
    } else {
      tag = callHelper(*before->discriminator, arrival.address, context);
    }
    for (const auto& [value, subclass] : before->subclasses) {
      if (tag == value && subclass->isA(*actual)) actual = subclass;
    }
  }
  return *actual;
}

}  // namespace

Handle& Handles::create(const Arrival& arrival, Ownership ownership, bool listed) {
  Handle& handle = table.take();
  handle.address = arrival.address;
  handle.kind = &arrival.handleClass;
  handle.ownership = ownership;
  handle.lent = arrival.lent;
  graph.add(handle, listed);
  graph.use(handle);
  for (Handle* parent : arrival.parents) {
    handle.lent |= parent->lent;
    graph.addParent(handle, *parent);
  }
  return handle;
}

Adoption Handles::adopt(const Arrival& arrival) {
  const Ancestors context(graph, arrival.parents.data(), arrival.parents.size());
  const HandleClass& actual = reportedClass(arrival, context);
  Handle* known = asHandle(graph.find(actual, arrival.address));
  return known != nullptr ? meet(*known, arrival, actual) : createFor(arrival, actual, true);
}

Adoption Handles::createFor(const Arrival& arrival, const HandleClass& actual, bool listed) {
  Ownership ownership = arrival.ownership;
  bool hasParents = ownership != Ownership::Static;
  if (ownership == Ownership::Borrowed && !arrival.lent && actual.ref) {
    const Ancestors context(graph, arrival.parents.data(), arrival.parents.size());
    callHelper(actual.ref->helper, arrival.address, context);
    ownership = Ownership::Owned;
    hasParents = actual.closeNeedsContext;
  }
  const auto& parents = hasParents ? arrival.parents : kNoParents;
  Handle& handle =
      create({arrival.address, actual, ownership, arrival.lent, parents}, ownership, listed);
  return {&handle, true, ownership == Ownership::Owned};
}

Adoption Handles::meet(Handle& known, const Arrival& arrival, const HandleClass& actual) {
  const bool owned = arrival.ownership == Ownership::Owned;
  const bool counted = actual.ref.has_value();

  // A running call may have freed the object that was known here, and this is the next.
  if (owned && known.state != State::Open && known.state != State::Closing) {
    return createFor(arrival, actual, true);
  }
  // A callback gets the closed handle, because a new one would be a way round the hold on its
  // family.
  if (known.state == State::Closing && !arrival.lent) {
    if (const auto successor = succeed(known, arrival, actual)) return *successor;
  }

  if (arrival.distinct && (counted || !owned)) return createFor(arrival, actual, false);

  graph.use(known);
  bool acquired = false;
  if (owned && known.ownership == Ownership::Borrowed) {
    promote(known, arrival);
    acquired = true;
  } else if (owned && counted && actual.close) {
    // One handle holds one reference.
    const Ancestors context(graph, arrival.parents.data(), arrival.parents.size());
    callHelper(actual.close->helper, arrival.address, context);
  }
  if (known.kind->isA(arrival.handleClass) && !arrival.distinct) return {&known, false, acquired};

  // The same object as another class of its hierarchy, as a C cast gives it.
  const std::vector<Handle*> parents{&known};
  Handle& alias = create({arrival.address, actual, Ownership::Borrowed, arrival.lent, parents},
                         Ownership::Borrowed, false);
  graph.release(known);
  return {&alias, true, false};
}

// A new handle for an object whose handle is closed, but whose record is still needed. An object
// that is ours to free gets none unless it is counted, since it has been closed for good.
std::optional<Adoption> Handles::succeed(Handle& closed, const Arrival& arrival,
                                         const HandleClass& actual) {
  if (actual.ref) {
    const Adoption successor = createFor(arrival, actual, true);
    environment_.loans.keepHandle(closed, *successor.handle);
    return successor;
  }
  if (closed.ownership != Ownership::Borrowed || closed.lent) return std::nullopt;

  std::vector<Handle*> parents = arrival.parents;
  if (arrival.ownership == Ownership::Borrowed) {
    // It has the owners that it had, which may have successors themselves.
    parents.clear();
    for (auto* edge = closed.dependencies; edge != nullptr; edge = edge->amongDependencies.next) {
      lifetime::Record* current = graph.find(*edge->to->kind, edge->to->address);
      if (edge->toParent) parents.push_back(asHandle(current != nullptr ? current : edge->to));
    }
  }
  for (const Handle* parent : parents) {
    if (parent->state != State::Open) return std::nullopt;
  }
  const Adoption successor =
      createFor({arrival.address, actual, arrival.ownership, false, parents}, actual, true);
  // So whatever still needs the old record stands in the way of freeing or invalidating the new.
  graph.addParent(closed, *successor.handle);
  return successor;
}

void Handles::promote(Handle& handle, const Arrival& arrival) {
  environment_.loans.reclaim(handle);
  handle.lent = false;
  graph.promote(handle);
  for (Handle* parent : arrival.parents) {
    if (graph.descendsFrom(*parent, handle)) continue;
    handle.lent |= parent->lent;
    graph.addParent(handle, *parent);
  }
}

Slot Handles::describe(const Adoption& adoption) {
  const Handle& handle = *adoption.handle;
  int32_t standing = adoption.isNew ? kNew : kKnown;
  if (adoption.isNew && handle.ending != Ending::None)
    standing = static_cast<int32_t>(handle.ending);
  if (!adoption.isNew && adoption.acquired) standing = kPromoted;
  Slot slot{};
  slot.handle = {handle.slot, handle.generation, handle.handleClass().id, standing};
  return slot;
}

}  // namespace haft
