#include "callback/closure.h"

#include <cerrno>

#include "callback/bridge.h"
#include "callback/serve.h"
#include "environment.h"
#include "immortal.h"

namespace haft {
namespace {

// A closure rests this long before it is reused, so that a late call rarely meets another function.
constexpr size_t kResting = 16;

// Where C arrives, on any thread.
void enter(ffi_cif* /*cif*/, void* result, void** arguments, void* data) {
  Closure& closure = *static_cast<Closure*>(data);
  const CallbackSignature& signature = closure.signature;
  const int errorNumber = errno;
  Word value = signature.onError;
  if (signature.isNotifier) {
    closure.bridge.notify(closure);
  } else if (Environment* environment = closure.bridge.environmentOfThisThread()) {
    value = serveHere(*environment, closure, arguments);
  } else {
    value = closure.bridge.carry(closure, arguments);
  }
  // libffi wants a narrow integer widened, and a float as it is.
  const Scalar scalar = signature.result.scalar;
  if (scalar != Scalar::Void) store(result, value, isFloat(scalar) ? scalar : Scalar::U64);
  errno = errorNumber;
}

}  // namespace

Closure* Closure::take(Environment& environment, CallbackSignature& signature) {
  if (signature.spareClosures.size() > kResting) {
    Closure* closure = signature.spareClosures.front();
    signature.spareClosures.pop_front();
    closure->signalled = false;
    return closure;
  }
  Closure& closure = immortal<Closure>(signature, environment.bridge());
  auto* writable = static_cast<ffi_closure*>(ffi_closure_alloc(sizeof(ffi_closure), &closure.code));
  const bool ready =
      writable != nullptr && ffi_prep_closure_loc(writable, signature.interface->get(), enter,
                                                  &closure, closure.code) == FFI_OK;
  return ready ? &closure : nullptr;
}

void Closure::giveBack() {
  lease++;
  loan = nullptr;
  asyncCall = nullptr;
  signature.spareClosures.push_back(this);
}

}  // namespace haft
