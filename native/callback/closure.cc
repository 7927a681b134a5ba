#include "callback/closure.h"

#include <algorithm>
#include <utility>

#include "callback/bridge.h"
#include "callback/serve.h"
#include "ffi/c_runtime.h"
#include "ffi/registers.h"
#include "support/immortal.h"

namespace haft {
namespace {

// A closure rests this long before it is reused, so that a late call rarely meets another function.
constexpr size_t kResting = 16;

// Where C arrives, on any thread. Not inlined, or every door would have a copy.
[[gnu::noinline]] Word enter(Closure& closure, void** arguments) {
  int& errorPlace = c_runtime::errorNumber();
  const int errorNumber = errorPlace;
  Word value = 0;
  if (closure.signature.isNotifier) {
    closure.bridge.notify(closure);
  } else if (CallContext* context = closure.bridge.contextOfThisThread()) {
    value = serveHere(*context, closure, arguments);
  } else {
    value = closure.bridge.carry(closure, arguments);
  }
  errorPlace = errorNumber;
  return value;
}

void enterThroughLibffi(ffi_cif* /*cif*/, void* result, void** arguments, void* data) {
  Closure& closure = *static_cast<Closure*>(data);
  const Word value = enter(closure, arguments);
  // libffi wants a narrow integer widened, and a float as it is.
  const Scalar scalar = closure.signature.convention.result.scalar;
  if (scalar != Scalar::Void) store(result, value, isFloat(scalar) ? scalar : Scalar::U64);
}

// Most callbacks take and give only integers and pointers. The first of those, in the whole
// process, each get one of these ready-made functions, and spare libffi's sorting of the registers.
constexpr size_t kDoors = 256;
Closure* behindDoor[kDoors];
std::atomic<size_t> doorsTaken{0};

template <typename Indices>
struct Doors;

template <size_t... R>
struct Doors<std::index_sequence<R...>> {
  template <size_t Number>
  static Word door(registers::Repeat<R, Word>... words) {
    void* arguments[] = {&words..., nullptr};
    return enter(*behindDoor[Number], arguments);
  }

  template <size_t... Number>
  static void* at(size_t number, std::index_sequence<Number...> /*numbers*/) {
    static constexpr Word (*all[])(registers::Repeat<R, Word>...) = {door<Number>...};
    return reinterpret_cast<void*>(all[number]);
  }
};

bool takeDoor(Closure& closure) {
  const wire::Convention& convention = closure.signature.convention;
  const auto isInteger = [](const Passing& type) {
    return !isStruct(type) && !isFloat(type.scalar);
  };
  if (!registers::kSupported || convention.forceLibffi ||
      convention.parameters.size() > registers::kIntegers || !isInteger(convention.result) ||
      !std::all_of(convention.parameters.begin(), convention.parameters.end(), isInteger)) {
    return false;
  }
  const size_t number = doorsTaken++;
  if (number >= kDoors) return false;
  behindDoor[number] = &closure;
  closure.code = Doors<std::make_index_sequence<registers::kIntegers>>::at(
      number, std::make_index_sequence<kDoors>());
  return true;
}

}  // namespace

Closure* takeClosure(CallbackSignature& signature, Bridge& bridge) {
  if (signature.spareClosures.size() > kResting) {
    Closure* closure = signature.spareClosures.front();
    signature.spareClosures.pop_front();
    closure->signalled = false;
    return closure;
  }
  Closure& closure = immortal<Closure>(signature, bridge);
  if (takeDoor(closure)) return &closure;
  auto* writable = static_cast<ffi_closure*>(ffi_closure_alloc(sizeof(ffi_closure), &closure.code));
  const bool ready = writable != nullptr &&
                     ffi_prep_closure_loc(writable, signature.interface->get(), enterThroughLibffi,
                                          &closure, closure.code) == FFI_OK;
  return ready ? &closure : nullptr;
}

}  // namespace haft
