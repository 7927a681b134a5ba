// A typeclass's dispatch table, as a JavaScript class.

#include <vector>

#include "entry/batch.h"
#include "entry/exports.h"
#include "typeclass/table.h"

namespace haft::typeclass {
namespace {

uint32_t toId(const Napi::Value& value) { return value.As<Napi::Number>().Uint32Value(); }

std::vector<uint32_t> toIds(const Napi::Value& value) {
  const auto array = value.As<Napi::Array>();
  std::vector<uint32_t> ids(array.Length());
  for (uint32_t i = 0; i < ids.size(); ++i) ids[i] = toId(array.Get(i));
  return ids;
}

// Reads one `{ type, guard }` for each parameter.
Keys toKeys(const Napi::Value& value) {
  const auto array = value.As<Napi::Array>();
  Keys keys;
  for (uint32_t position = 0; position < kPositions && position < array.Length(); ++position) {
    const auto key = array.Get(position).As<Napi::Object>();
    keys[position] = {toId(key.Get("type")), toId(key.Get("guard"))};
  }
  return keys;
}

// Reads one `{ lineage, passed, failed }` for each parameter.
Arguments toArguments(const Napi::Value& value) {
  const auto array = value.As<Napi::Array>();
  Arguments arguments;
  for (uint32_t position = 0; position < kPositions && position < array.Length(); ++position) {
    const auto known = array.Get(position).As<Napi::Object>();
    Argument& argument = arguments[position];
    argument.lineage = toIds(known.Get("lineage"));
    for (const GuardId guard : toIds(known.Get("passed"))) argument.answers[guard] = true;
    for (const GuardId guard : toIds(known.Get("failed"))) argument.answers[guard] = false;
  }
  return arguments;
}

Napi::Value toValue(Napi::Env env, const Question& question) {
  Napi::Object object = Napi::Object::New(env);
  object.Set("position", static_cast<uint32_t>(question.position));
  object.Set("guard", question.guard);
  return object;
}

Napi::Value toValue(Napi::Env env, const Verdict& verdict) {
  Napi::Array array = Napi::Array::New(env);
  for (uint32_t i = 0; i < verdict.size(); ++i) array.Set(i, verdict[i]);
  return array;
}

// A table lives as long as its typeclass, and holds no JavaScript value.
class TableObject : public Napi::ObjectWrap<TableObject> {
 public:
  explicit TableObject(const Napi::CallbackInfo& info) : ObjectWrap(info) {}

  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Table",
                       {
                           InstanceMethod<&TableObject::contains>("contains"),
                           InstanceMethod<&TableObject::add>("add"),
                           InstanceMethod<&TableObject::resolve>("resolve"),
                       });
  }

 private:
  Napi::Value contains(const Napi::CallbackInfo& info) {
    return Napi::Boolean::New(info.Env(), table_.contains(toKeys(info[0])));
  }

  Napi::Value add(const Napi::CallbackInfo& info) {
    const std::optional<InstanceId> instance = table_.add(toKeys(info[0]));
    if (!instance) throw Napi::Error::New(info.Env(), "These keys already have an instance");
    return Napi::Number::New(info.Env(), *instance);
  }

  Napi::Value resolve(const Napi::CallbackInfo& info) {
    return std::visit([&](const auto& outcome) { return toValue(info.Env(), outcome); },
                      table_.resolve(toArguments(info[0])));
  }

  Table table_;
};

}  // namespace

}  // namespace haft::typeclass

Napi::Value haft::typeclassExports(const Napi::CallbackInfo& info) {
  Napi::Object object = Napi::Object::New(info.Env());
  object.Set("Table", typeclass::TableObject::define(info.Env()));
  exportFunction<typeclass::runBatch>(object, "runBatch");
  return object;
}
