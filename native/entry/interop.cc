// Capsules as other addons see them, through include/haft.h.

#include <haft.h>

#include "call/admission.h"
#include "entry/environment.h"
#include "entry/exports.h"
#include "lifetime/ancestry.h"

namespace haft {
namespace {

haft_status unwrap(haft_internal_capsule* capsule, const char* name, void** pointer) {
  Handle& handle = *static_cast<Handle*>(capsule);
  bool named = false;
  for (const lifetime::Kind* kind = handle.kind; kind != nullptr; kind = kind->parent) {
    named |= static_cast<const HandleClass*>(kind)->cName == name;
  }
  if (!named) return haft_wrong_name;
  auto& context = *static_cast<CallContext*>(handle.handleClass().context);
  // One that a running call is consuming counts as consumed.
  if (handle.state != lifetime::State::Open) return haft_closed;
  if (readinessOf(context, handle) != Readiness::Ready && !hasTurn(context, handle))
    return haft_busy;
  *pointer = pointerOf<void>(handle.address);
  return haft_ok;
}

constexpr haft_internal_methods kHandleMethods = {unwrap, nullptr};

// Tags the capsule of the handle in the frame's first slot, which is open.
void expose(const Napi::CallbackInfo& info) {
  Handle* handle = Environment::of(info.Env()).subject();
  if (handle == nullptr || handle->exposed) return;
  handle->exposed = true;
  handle->methods = &kHandleMethods;
  napi_type_tag_object(info.Env(), info[0], haft_internal_tag());
}

// The address in another addon's capsule, or the haft_status that says why there is none.
Napi::Value peekCapsule(const Napi::CallbackInfo& info) {
  haft_internal_capsule* capsule = haft_internal_capsule_of(info.Env(), info[0]);
  void* pointer = nullptr;
  haft_status status = haft_not_a_capsule;
  if (capsule != nullptr && capsule->methods->disown != nullptr) {
    status =
        capsule->methods->unwrap(capsule, info[1].As<Napi::String>().Utf8Value().c_str(), &pointer);
  }
  if (status != haft_ok) return Napi::Number::New(info.Env(), status);
  return Napi::BigInt::New(info.Env(), wordOf(pointer));
}

// Gives the handle in the frame's first slot the destructor of the capsule that it came from.
Napi::Value takeDestructor(const Napi::CallbackInfo& info) {
  Handle* handle = Environment::of(info.Env()).subject();
  const bool unowned = handle != nullptr && handle->ownership == lifetime::Ownership::Static;
  if (!unowned || !peekCapsule(info).IsBigInt()) return Napi::Boolean::New(info.Env(), false);
  haft_internal_capsule* capsule = haft_internal_capsule_of(info.Env(), info[0]);
  handle->more().foreignDestructor = capsule->methods->disown(capsule);
  handle->ownership = lifetime::Ownership::Owned;
  lifetime::forgetAncestry(*handle);
  return Napi::Boolean::New(info.Env(), true);
}

Napi::Value retainsAny(const Napi::CallbackInfo& info) {
  const Handle* handle = Environment::of(info.Env()).subject();
  const Extras* extras = handle != nullptr ? handle->extras.get() : nullptr;
  const bool keeps = extras != nullptr && extras->ledger && !extras->ledger->entries.empty();
  return Napi::Boolean::New(info.Env(), keeps || (extras != nullptr && extras->value));
}

}  // namespace

void exportInterop(Napi::Object& exports) {
  exportFunction<retainsAny>(exports, "retainsAny");
  exportFunction<expose>(exports, "expose");
  exportFunction<peekCapsule>(exports, "peekCapsule");
  exportFunction<takeDestructor>(exports, "takeDestructor");
}

}  // namespace haft
