// `exclusive`, `idle` and async disposal, as JavaScript asks for them.

#include "entry/environment.h"
#include "entry/exports.h"

namespace haft {
namespace {

using wire::Purpose;

void connectWaits(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  environment.asyncCalls.waits.connect(info[0], info[1]);
  // It keeps the async context that it is made in, which must not be that of a body.
  environment.bridge();
}

Napi::Value addWait(const Napi::CallbackInfo& info) {
  Environment& environment = Environment::of(info.Env());
  const auto purpose = static_cast<Purpose>(info[0].As<Napi::Number>().Uint32Value());
  const auto references = info[1].As<Napi::Uint32Array>();
  const auto answer = [&](double value) { return Napi::Number::New(info.Env(), value); };
  std::vector<lifetime::Record*> records;
  for (size_t i = 0; i < references.ElementLength() / 2; i++) {
    Slot slot{};
    slot.handle.index = references[2 * i];
    slot.handle.generation = references[2 * i + 1];
    Handle* handle = environment.handles.table.find(slot);
    if (handle == nullptr) return answer(0);
    const bool waitsForNothing =
        handle->ending == lifetime::Ending::None || lifetime::Families::isIdle(*handle);
    if (purpose == Purpose::Watch && waitsForNothing) return answer(0);
    if (purpose != Purpose::Watch && handle->lent) return answer(-1 - static_cast<double>(i));
    records.push_back(handle);
  }
  return answer(static_cast<double>(environment.asyncCalls.waits.add(purpose, records)));
}

void endBody(const Napi::CallbackInfo& info) {
  Environment::of(info.Env())
      .asyncCalls.waits.endBody(static_cast<uint64_t>(info[0].As<Napi::Number>().Int64Value()));
}

}  // namespace

void exportWaits(Napi::Object& exports) {
  exportFunction<connectWaits>(exports, "connectWaits");
  exportFunction<addWait>(exports, "addWait");
  exportFunction<endBody>(exports, "endBody");
}

}  // namespace haft
