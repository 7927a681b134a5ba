#include "exports.h"

#include <vector>

#include "table.h"

namespace haft::typeclass {
namespace {

uint32_t to_id(const Napi::Value& value) { return value.As<Napi::Number>().Uint32Value(); }

std::vector<uint32_t> to_ids(const Napi::Value& value) {
  const auto array = value.As<Napi::Array>();
  std::vector<uint32_t> ids(array.Length());
  for (uint32_t i = 0; i < ids.size(); ++i) ids[i] = to_id(array.Get(i));
  return ids;
}

// Reads one `{ type, guard }` for each parameter.
Keys to_keys(const Napi::Value& value) {
  const auto array = value.As<Napi::Array>();
  Keys keys;
  for (uint32_t position = 0; position < kPositions && position < array.Length(); ++position) {
    const auto key = array.Get(position).As<Napi::Object>();
    keys[position] = {to_id(key.Get("type")), to_id(key.Get("guard"))};
  }
  return keys;
}

// Reads one `{ lineage, passed, failed }` for each parameter.
Arguments to_arguments(const Napi::Value& value) {
  const auto array = value.As<Napi::Array>();
  Arguments arguments;
  for (uint32_t position = 0; position < kPositions && position < array.Length(); ++position) {
    const auto known = array.Get(position).As<Napi::Object>();
    Argument& argument = arguments[position];
    argument.lineage = to_ids(known.Get("lineage"));
    for (const GuardId guard : to_ids(known.Get("passed"))) argument.answers[guard] = true;
    for (const GuardId guard : to_ids(known.Get("failed"))) argument.answers[guard] = false;
  }
  return arguments;
}

Napi::Value to_value(Napi::Env env, const Question& question) {
  Napi::Object object = Napi::Object::New(env);
  object.Set("position", static_cast<uint32_t>(question.position));
  object.Set("guard", question.guard);
  return object;
}

Napi::Value to_value(Napi::Env env, const Verdict& verdict) {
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
    return Napi::Boolean::New(info.Env(), table_.contains(to_keys(info[0])));
  }

  Napi::Value add(const Napi::CallbackInfo& info) {
    const std::optional<InstanceId> instance = table_.add(to_keys(info[0]));
    if (!instance) throw Napi::Error::New(info.Env(), "These keys already have an instance");
    return Napi::Number::New(info.Env(), *instance);
  }

  Napi::Value resolve(const Napi::CallbackInfo& info) {
    return std::visit([&](const auto& outcome) { return to_value(info.Env(), outcome); },
                      table_.resolve(to_arguments(info[0])));
  }

  Table table_;
};

}  // namespace

Napi::Object exports(Napi::Env env) {
  Napi::Object object = Napi::Object::New(env);
  object.Set("Table", TableObject::define(env));
  return object;
}

}  // namespace haft::typeclass
