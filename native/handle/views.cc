#include "handle/views.h"

#include <cstring>
#include <mutex>
#include <utility>

#include "handle/context.h"
#include "js/waker.h"
#include "lifetime/edges.h"
#include "support/immortal.h"

namespace haft {

struct ViewStore {
  HandleContext& context;
  lifetime::RecordRef view;
};

namespace {

using lifetime::Ownership;

// The view's ArrayBuffer, if it still has the backing store.
napi_value attachedBuffer(napi_env env, const Handle& view) {
  napi_value buffer = view.extras && view.extras->view ? view.extras->view->buffer.get() : nullptr;
  bool detached = true;
  if (buffer != nullptr) napi_is_detached_arraybuffer(env, buffer, &detached);
  return detached ? nullptr : buffer;
}

void endView(std::unique_ptr<ViewStore> store) {
  HandleContext& context = store->context;
  if (lifetime::Record* view = store->view.get(); view != nullptr && context.isRunning()) {
    view->uses = 0;
    context.collect(*view);
  }
  context.release();
}

}  // namespace

// The views that the engine has let go of, on their way to the event loop.
class LateViews {
 public:
  explicit LateViews(HandleContext& context) : waker_(context, "haft.view", [this] { endAll(); }) {
    waker_.open();
  }

  // For any thread.
  void add(std::unique_ptr<ViewStore> store) {
    const std::lock_guard lock(mutex_);
    stores_.push_back(std::move(store));
    waker_.wake();
  }

 private:
  void endAll() {
    std::unique_lock lock(mutex_);
    auto stores = std::exchange(stores_, {});
    lock.unlock();
    for (auto& store : stores) endView(std::move(store));
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<ViewStore>> stores_;
  Waker waker_;
};

void endViewsFromLoop(HandleContext& context) { context.lateViews = &immortal<LateViews>(context); }

namespace {

void finalizeView(napi_env /*env*/, void* /*data*/, void* hint) {
  std::unique_ptr<ViewStore> store(static_cast<ViewStore*>(hint));
  if (LateViews* late = store->context.lateViews) return late->add(std::move(store));
  endView(std::move(store));
}

void finalizeShared(napi_env /*env*/, void* /*data*/, void* hint) {
  delete static_cast<std::shared_ptr<uint8_t>*>(hint);
}

}  // namespace

napi_value copyOf(napi_env env, const uint8_t* data, size_t length) {
  napi_value buffer = nullptr;
  void* copy = nullptr;
  if (napi_create_arraybuffer(env, length, &copy, &buffer) != napi_ok) return nullptr;
  if (length > 0) std::memcpy(copy, data, length);
  return buffer;
}

napi_value makeView(HandleContext& context, uint8_t* data, size_t length,
                    const std::vector<Handle*>& owners, bool lasting) {
  napi_env env = context.env;
  Handles& handles = context.handles;
  for (const Handle* owner : owners) {
    if (owner->state != lifetime::State::Open) length = 0;
  }
  if (length == 0) return copyOf(env, data, 0);

  std::vector<uint64_t> ages;
  ages.reserve(owners.size());
  for (const Handle* owner : owners) ages.push_back(owner->age);
  View::Key key{wordOf(data), length, lasting, std::move(ages)};
  if (const auto known = handles.views.find(key); known != handles.views.end()) {
    if (napi_value buffer = attachedBuffer(env, *known->second)) return buffer;
  }

  Handle& view =
      handles.create({wordOf(data), handles.viewClass, Ownership::Borrowed, false, owners});
  auto store = std::make_unique<ViewStore>(ViewStore{context, lifetime::RecordRef(view)});
  napi_value buffer = nullptr;
  if (napi_create_external_arraybuffer(env, data, length, finalizeView, store.get(), &buffer) !=
      napi_ok) {
    // Electron forbids memory from outside.
    view.dropped = true;
    handles.graph.release(view);
    return js::takeException(env) != nullptr ? nullptr : copyOf(env, data, length);
  }
  static_cast<void>(store.release());
  context.retain();
  handles.views[key] = &view;
  view.more().view = std::make_unique<View>(
      View{std::move(key), Reference(env, buffer, Reference::Strength::Weak)});
  // Were the ArrayBuffer collected, nobody could tell whether its store had moved first.
  if (!lasting)
    view.extras->view->retainedId =
        context.retainer.keepValue(buffer, owners.empty() ? nullptr : &view);
  return buffer;
}

napi_value shareMemory(napi_env env, const std::shared_ptr<uint8_t>& memory, size_t offset,
                       size_t length) {
  uint8_t* data = memory.get() + offset;
  auto share = std::make_unique<std::shared_ptr<uint8_t>>(memory);
  napi_value buffer = nullptr;
  if (length == 0 || napi_create_external_arraybuffer(env, data, length, finalizeShared,
                                                      share.get(), &buffer) != napi_ok) {
    return copyOf(env, data, length);
  }
  static_cast<void>(share.release());
  return buffer;
}

Handle* Handles::blockViewedAt(Word start, size_t size) const {
  for (auto each = views.lower_bound({start, 0, false, {}});
       each != views.end() && std::get<0>(each->first) == start; ++each) {
    for (const lifetime::Edge& edge : lifetime::parentsOf(*each->second)) {
      Handle& owner = *asHandle(edge.to);
      const bool isOurs = owner.state == lifetime::State::Open &&
                          owner.ownership == Ownership::Owned && !owner.lent;
      if (isOurs && start >= owner.address &&
          start + size <= owner.address + owner.blockSize().value_or(0))
        return &owner;
    }
  }
  return nullptr;
}

bool Handles::canEvict(lifetime::Record& record) {
  if (!record.kind->isView) return false;
  if (!context_.isRunning()) return true;
  const Handle& view = *asHandle(&record);
  if (!view.extras || view.extras->view->retainedId == 0) return false;
  const LocalValues values(context_.env);
  return attachedBuffer(context_.env, view) != nullptr;
}

void Handles::evict(lifetime::Record& view) {
  if (!canEvict(view)) return;
  napi_env env = context_.env;
  const LocalValuesIfRunning values(context_);
  if (!values || napi_detach_arraybuffer(env, attachedBuffer(env, *asHandle(&view))) == napi_ok)
    view.uses = 0;
}

}  // namespace haft
