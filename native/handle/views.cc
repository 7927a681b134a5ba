#include "handle/views.h"

#include <cstring>

#include "environment.h"

namespace haft {
namespace {

using lifetime::Ownership;

struct Store {
  Environment& environment;
  lifetime::RecordRef view;
};

napi_value copyOf(napi_env env, const uint8_t* data, size_t length) {
  napi_value buffer = nullptr;
  void* copy = nullptr;
  if (napi_create_arraybuffer(env, length, &copy, &buffer) != napi_ok) return nullptr;
  if (length > 0) std::memcpy(copy, data, length);
  return buffer;
}

// The view's ArrayBuffer, if it still has the backing store.
napi_value attachedBuffer(napi_env env, const Handle& view) {
  napi_value buffer = view.extras ? view.extras->viewBuffer.get() : nullptr;
  bool detached = true;
  if (buffer != nullptr) napi_is_detached_arraybuffer(env, buffer, &detached);
  return detached ? nullptr : buffer;
}

void finalizeView(napi_env /*env*/, void* /*data*/, void* hint) {
  const std::unique_ptr<Store> store(static_cast<Store*>(hint));
  Environment& environment = store->environment;
  if (lifetime::Record* view = store->view.get(); view != nullptr && environment.isRunning()) {
    const Environment::Collecting collecting(environment);
    view->uses = 0;
    environment.handles.graph.drop(*view);
  }
  environment.release();
}

void finalizeShared(napi_env /*env*/, void* /*data*/, void* hint) {
  delete static_cast<std::shared_ptr<uint8_t>*>(hint);
}

}  // namespace

napi_value makeView(Environment& environment, uint8_t* data, size_t length,
                    const std::vector<Handle*>& owners) {
  napi_env env = environment.env;
  Handles& handles = environment.handles;
  for (const Handle* owner : owners) {
    if (owner->state != lifetime::State::Open) length = 0;
  }
  if (length == 0) return copyOf(env, data, 0);

  if (const Handle* known = asHandle(handles.graph.find(handles.viewClass, wordOf(data)))) {
    napi_value buffer = attachedBuffer(env, *known);
    const bool sameOwner =
        owners.empty() || (known->dependencies && known->dependencies->to == owners.back());
    if (buffer != nullptr && sameOwner && known->extras->viewLength == length) return buffer;
  }

  Handle& view = handles.create(
      {wordOf(data), handles.viewClass, Ownership::Borrowed, false, owners}, Ownership::Borrowed);
  auto store = std::make_unique<Store>(Store{environment, lifetime::RecordRef(view)});
  napi_value buffer = nullptr;
  if (napi_create_external_arraybuffer(env, data, length, finalizeView, store.get(), &buffer) !=
      napi_ok) {
    // Electron forbids memory from outside.
    view.dropped = true;
    handles.graph.release(view);
    return js::takeException(env) != nullptr ? nullptr : copyOf(env, data, length);
  }
  static_cast<void>(store.release());
  environment.retain();
  Extras& extras = view.more();
  extras.viewBuffer = Reference(env, buffer, Reference::Strength::Weak);
  extras.viewLength = length;
  // Were the ArrayBuffer collected, nobody could tell whether its store had moved first.
  extras.viewLoan = environment.loans.keepValue(buffer, owners.empty() ? nullptr : owners.front());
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

bool canEmptyView(Environment& environment, Handle& view) {
  if (!environment.isRunning()) return true;
  const ValueScope values(environment.env);
  return attachedBuffer(environment.env, view) != nullptr;
}

void emptyView(Environment& environment, Handle& view) {
  if (environment.isRunning()) {
    const ValueScope values(environment.env);
    if (napi_detach_arraybuffer(environment.env, attachedBuffer(environment.env, view)) != napi_ok)
      return;
  }
  view.uses = 0;
}

}  // namespace haft
