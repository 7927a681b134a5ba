#include "callback/closure.h"

#include <algorithm>
#include <cstring>
#include <optional>
#include <utility>

#include "audit/callbacks.h"
#include "callback/bridge.h"
#include "callback/serve.h"
#include "ffi/c_runtime.h"
#include "ffi/landing.h"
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
  const audit::InCallback audited(closure);
  std::optional<Landing> barrier;
  if (Landing::isInUse.load(std::memory_order_relaxed)) barrier.emplace(nullptr);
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

// Any of these functions may jump, so nothing here has a destructor.
Word raiseInC(const CallbackSignature& signature, void** arguments, const char* message) {
  Word result = 0;
  for (const Helper& step : signature.raise) {
    Word words[kMaxParameters];
    for (size_t i = 0; i < step.arguments.size(); i++) {
      const wire::HelperArgument& argument = step.arguments[i];
      words[i] = argument.from == wire::HelperArgumentFrom::Subject ? wordOf(message)
                                                                    : argument.constant.word;
      if (argument.from != wire::HelperArgumentFrom::Parameter) continue;
      const Passing& passing = signature.convention.parameters[argument.position];
      void* given = arguments[argument.position];
      words[i] = isStruct(passing) ? wordOf(given) : load(given, passing.scalar);
    }
    result = step.function->call(words);
  }
  return result;
}

// By the time that it jumps, JavaScript's frames are gone, and so are all of haft's but this.
Word enterWithExtras(Closure& closure, void** arguments, void* result) {
  const CallbackSignature& signature = closure.signature;
  const size_t count = signature.convention.parameters.size();
  Raising raising;
  void* all[kMaxParameters + 2];
  std::copy_n(arguments, count, all);
  all[count] = static_cast<void*>(&result);
  all[count + 1] = &raising;
  for (const auto& [position, scalar, size] : signature.written) {
    if (position == count) std::memset(result, 0, size);
  }
  const Word value = enter(closure, all);
  if (signature.jumps) Landing::jump();
  return raising.isDue && !signature.raise.empty() ? raiseInC(signature, arguments, raising.message)
                                                   : value;
}

void enterThroughLibffi(ffi_cif* /*cif*/, void* result, void** arguments, void* data) {
  Closure& closure = *static_cast<Closure*>(data);
  const Word value = hasExtraArguments(closure.signature)
                         ? enterWithExtras(closure, arguments, result)
                         : enter(closure, arguments);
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
  if (!registers::kSupported || convention.forceLibffi || hasExtraArguments(closure.signature) ||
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
  if (signature.spareClosures.size() > (audit::isOn ? audit::kRestingClosures : kResting)) {
    Closure* closure = signature.spareClosures.front();
    signature.spareClosures.pop_front();
    closure->signalled.store(false, std::memory_order_release);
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
