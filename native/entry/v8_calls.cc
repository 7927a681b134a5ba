// All that haft knows of V8 is in this file. Node ships no header for fast calls and promises
// nothing about them, so the functions are found by name, and used only where the suite has run.
// The layouts are those of V8's include/v8-fast-api-calls.h.

#include "entry/v8_calls.h"

#include "entry/gate.h"

#if defined(__linux__) && defined(__x86_64__) && defined(__GLIBC__)

#include <dlfcn.h>
#include <link.h>

#include <algorithm>
#include <string_view>
#include <vector>

#include "support/immortal.h"

namespace haft {
namespace {
namespace v8 {

struct Release {
  std::string_view version;
  size_t typeSize;      // Of a `CTypeInfo`.
  bool unpacksBuffers;  // It passes a Uint8Array as its length and its address.
  bool abortsOnScript;  // It ends the process if JavaScript runs inside a fast call.
};

// Those of Node 20, 22, 24 and 26. Add one only once the suite has passed on it.
constexpr Release kReleases[] = {{"11.3.", 3, true, true},
                                 {"12.4.", 3, true, true},
                                 {"13.6.", 3, false, false},
                                 {"14.6.", 2, false, false}};

// A `CTypeInfo`: the kind, then whether it is an array where that can be said, then no flags.
struct Type {
  uint8_t bytes[3];
};
constexpr Type kVoid{{0}};
constexpr Type kUint8Array{{2, 2}};
constexpr Type kDouble{{8}};
constexpr Type kValue{{10}};
constexpr Type kOneByteString{{11}};

// What V8 goes on pointing to, with more room than any release has needed.
struct Signature {
  static constexpr size_t kWords = 4;
  uint8_t parameters[16] = {};
  Word info[kWords] = {};      // A `CFunctionInfo`.
  Word function[kWords] = {};  // A `CFunction`.
};

struct Span {
  uint8_t* data;
  size_t size;
};

template <typename Pointer>
bool find(Pointer& pointer, const char* symbol) {
  pointer = reinterpret_cast<Pointer>(dlsym(RTLD_DEFAULT, symbol));
  return pointer != nullptr;
}

// A `Local` is one pointer, and is what a `napi_value` is.
struct Functions {
  const Release* release = nullptr;
  void* (*currentIsolate)() = nullptr;
  void* (*currentContext)(void* isolate) = nullptr;
  void (*makeInfo)(void* info, const Type& result, unsigned count, const void* parameters,
                   uint8_t bigIntegers) = nullptr;
  const uint8_t* (*parameterAt)(const void* info, unsigned index) = nullptr;
  void (*makeFunction)(void* function, const void* address, const void* info) = nullptr;
  void* (*makeTemplate)(void* isolate, void (*slow)(), void* data, void* signature, int length,
                        int constructs, int sideEffects, const void* function, uint16_t, uint16_t,
                        uint16_t) = nullptr;
  napi_value (*instantiate)(void* functionTemplate, void* context) = nullptr;
  Span (*contentsOf)(const void* view, Span storage) = nullptr;

  bool findAll() {
    const char* (*versionOf)() = nullptr;
    if (!find(versionOf, "_ZN2v82V810GetVersionEv")) return false;
    const std::string_view version = versionOf();
    for (const Release& each : kReleases) {
      if (version.rfind(each.version, 0) == 0) release = &each;
    }
    // Electron's says "-electron".
    return release != nullptr && version.find("-node.") != std::string_view::npos &&
           find(currentIsolate, "_ZN2v87Isolate10GetCurrentEv") &&
           find(currentContext, "_ZN2v87Isolate17GetCurrentContextEv") &&
           (find(makeInfo, "_ZN2v813CFunctionInfoC1ERKNS_9CTypeInfoEjPS2_") ||
            find(makeInfo,
                 "_ZN2v813CFunctionInfoC1ERKNS_9CTypeInfoEjPS2_NS0_19Int64RepresentationE")) &&
           find(parameterAt, "_ZNK2v813CFunctionInfo12ArgumentInfoEj") &&
           find(makeFunction, "_ZN2v89CFunctionC1EPKvPKNS_13CFunctionInfoE") &&
           find(makeTemplate,
                "_ZN2v816FunctionTemplate3NewEPNS_7IsolateEPFvRKNS_20FunctionCallbackInfoINS_"
                "5ValueEEEENS_5LocalIS4_EENSA_INS_9SignatureEEEiNS_19ConstructorBehaviorENS_"
                "14SideEffectTypeEPKNS_9CFunctionEttt") &&
           find(instantiate, "_ZN2v816FunctionTemplate11GetFunctionENS_5LocalINS_7ContextEEE") &&
           (release->unpacksBuffers ||
            find(contentsOf, "_ZN2v815ArrayBufferView11GetContentsENS_10MemorySpanIhEE"));
  }
};

Functions functions;

// Null unless V8 reads the signature as it was meant.
const Signature* describe(void* address, const std::vector<Type>& parameters) {
  const size_t size = functions.release->typeSize;
  Signature& signature = immortal<Signature>();
  for (size_t i = 0; i < parameters.size(); i++)
    std::copy_n(parameters[i].bytes, size, signature.parameters + i * size);
  functions.makeInfo(signature.info, kVoid, static_cast<unsigned>(parameters.size()),
                     signature.parameters, 0);
  functions.makeFunction(signature.function, address, signature.info);
  const bool isAsMeant = functions.parameterAt(signature.info, 1) == signature.parameters + size &&
                         signature.info[2] == 0 && signature.function[0] == wordOf(address) &&
                         signature.function[1] == wordOf(signature.info) &&
                         signature.function[2] == 0;
  return isAsMeant ? &signature : nullptr;
}

uint8_t* bytesOfUnpacked(const void* array) {
  struct Unpacked {
    size_t length;
    uint8_t* data;
  };
  return static_cast<const Unpacked*>(array)->data;
}

// V8 copies a small array that lies in its own heap. Node-API then moves that out for good.
uint8_t* bytesOfView(const void* view) {
  uint8_t storage[1024];
  uint8_t* data = functions.contentsOf(view, {storage, sizeof storage}).data;
  return data == storage ? nullptr : data;
}

// The string is passed as its address, and then its length.
uint8_t* bytesOfString(const void* string) { return *static_cast<uint8_t* const*>(string); }

template <auto bytesOf>
void crossWith(void* /*receiver*/, double gate, const void* first, const void* second) {
  const GateValues values{{first, second}, bytesOf};
  Gate::at(gate).enter(&values);
}

struct Signatures {
  Signatures() {
    if (!functions.findAll()) return;
    const bool unpacks = functions.release->unpacksBuffers;
    const Type buffer = unpacks ? kUint8Array : kValue;
    // It has no parameter for the receiver, which comes in a register of the other row.
    plain = describe(reinterpret_cast<void*>(haft_internal_cross), {kValue, kDouble});
    withBuffers = describe(
        reinterpret_cast<void*>(unpacks ? crossWith<bytesOfUnpacked> : crossWith<bytesOfView>),
        {kValue, kDouble, buffer, buffer});
    withTexts = describe(reinterpret_cast<void*>(crossWith<bytesOfString>),
                         {kValue, kDouble, kOneByteString, kOneByteString});
  }

  const Signature* plain = nullptr;
  const Signature* withBuffers = nullptr;
  const Signature* withTexts = nullptr;
};

napi_value functionOf(const Signature& signature, void (*slow)()) {
  void* isolate = functions.currentIsolate();
  // The zeros say that it is no constructor, and that it has side effects.
  void* made =
      functions.makeTemplate(isolate, slow, nullptr, nullptr, 0, 0, 0, signature.function, 0, 0, 0);
  return functions.instantiate(made, functions.currentContext(isolate));
}

// Any other addon may give C a callback that haft cannot know of. src/call/crossing.ts looks out
// for those that come later.
bool isAnotherAddonLoaded() {
  const auto isAnother = [](dl_phdr_info* object, size_t /*size*/, void* ownName) -> int {
    constexpr std::string_view kEnding = ".node";
    const std::string_view name = object->dlpi_name;
    return name.size() > kEnding.size() && name.substr(name.size() - kEnding.size()) == kEnding &&
           name != *static_cast<std::string_view*>(ownName);
  };
  Dl_info own{};
  if (dladdr(&functions, &own) == 0) return true;
  std::string_view ownName = own.dli_fname;
  return dl_iterate_phdr(isAnother, &ownName) != 0;
}

}  // namespace v8
}  // namespace

std::optional<V8Calls> makeV8Calls(void (*unoptimised)()) {
  static const v8::Signatures signatures;
  const auto& [plain, withBuffers, withTexts] = signatures;
  if (plain == nullptr || withBuffers == nullptr || withTexts == nullptr) return std::nullopt;
  if (v8::functions.release->abortsOnScript && v8::isAnotherAddonLoaded()) return std::nullopt;
  const V8Calls calls{v8::functionOf(*plain, unoptimised), v8::functionOf(*withBuffers, [] {}),
                      v8::functionOf(*withTexts, [] {})};
  if (calls.cross == nullptr || calls.crossWithBuffers == nullptr ||
      calls.crossWithTexts == nullptr)
    return std::nullopt;
  return calls;
}

}  // namespace haft

#else

std::optional<haft::V8Calls> haft::makeV8Calls(void (* /*unoptimised*/)()) { return std::nullopt; }

#endif
