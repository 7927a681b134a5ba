// An argument that says `owned`: C has let go of the object, which is ours to free from now on.

#include "handle/ancestors.h"
#include "handle/context.h"
#include "handle/handles.h"
#include "lifetime/edges.h"

namespace haft {
namespace {

// Makes the collector see a handle's parents as they are now.
void tellParents(HandleContext& context, const Handle& handle) {
  const LocalValuesIfRunning values(context);
  napi_env env = context.env;
  napi_value cell = values ? handle.findCell(env) : nullptr;
  if (cell == nullptr) return;
  napi_value parents = js::array(env);
  size_t count = 0;
  for (const lifetime::Edge& edge : lifetime::parentsOf(handle)) {
    if (napi_value parent = asHandle(edge.to)->findCell(env))
      js::setElement(env, parents, count++, parent);
  }
  napi_set_named_property(env, cell, "parents", count > 0 ? parents : js::undefined(env));
}

}  // namespace

void Handles::takeOver(Handle& handle, const std::vector<Handle*>& parents) {
  using lifetime::Ownership;
  // The same call has invalidated its owner, but has saved this one.
  if (handle.revoked && handle.ending == lifetime::Ending::Invalidated &&
      handle.ownership == Ownership::Borrowed) {
    lifetime::Graph::reopen(handle);
    if (graph.find(*handle.kind, handle.address) == nullptr) graph.list(handle);
  }
  // The handle may be a second one for the object, as a cast gives.
  Handle* listed =
      handle.twin() != nullptr ? asHandle(graph.find(*handle.kind, handle.address)) : nullptr;
  Handle& object = listed != nullptr && handle.ownership != Ownership::Owned ? *listed : handle;

  if (object.ownership == Ownership::Owned) {
    // One handle holds one reference.
    const HandleClass& actual = object.handleClass();
    Handle* const self = &object;
    if (actual.isCounted && actual.close)
      callHelper(actual.close->helper, object.address, Ancestors(&self, 1));
    return;
  }
  if (object.ownership == Ownership::Static) return;

  // Leaving its old parents must not free those that it is to have.
  graph.use(object);
  for (Handle* parent : parents) graph.use(*parent);
  context_.retainer.reclaim(object);
  promote(object, parents);
  if (!lifetime::descendsFrom(handle, object)) graph.addParent(handle, object);
  tellParents(context_, object);
  for (Handle* parent : parents) graph.release(*parent);
  graph.release(object);
}

}  // namespace haft
