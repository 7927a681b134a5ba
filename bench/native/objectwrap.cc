// The counter as one would wrap it by hand with node-addon-api, in its fastest form (methods as
// template arguments, no C++ exceptions), and the empty call that is the floor.
#include <napi.h>

#include <string>

#include "counter.h"

namespace {

class Counter : public Napi::ObjectWrap<Counter> {
 public:
  static Napi::Function Define(Napi::Env env) {
    return DefineClass(
        env, "Counter",
        {InstanceMethod<&Counter::Close>("close"), InstanceMethod<&Counter::Add>("add"),
         InstanceMethod<&Counter::Mix>("mix"), InstanceMethod<&Counter::Measure>("measure"),
         InstanceMethod<&Counter::Word>("word"), InstanceMethod<&Counter::Ends>("ends"),
         InstanceMethod<&Counter::Read>("read"), InstanceMethod<&Counter::Check>("check"),
         InstanceMethod<&Counter::Weigh>("weigh"), InstanceMethod<&Counter::Locate>("locate")});
  }

  explicit Counter(const Napi::CallbackInfo& info)
      : ObjectWrap(info), counter_(counter_new(Int(info[0]))) {}

  ~Counter() override {
    if (counter_) counter_free(counter_);
  }

 private:
  // These leave an exception pending if the value is not a number, so no other check is needed.
  static int Int(Napi::Value value) { return value.As<Napi::Number>().Int32Value(); }
  static double Double(Napi::Value value) { return value.As<Napi::Number>().DoubleValue(); }

  static Napi::Value Fail(const Napi::CallbackInfo& info, const char* message = "closed") {
    Napi::Error::New(info.Env(), message).ThrowAsJavaScriptException();
    return {};
  }

  void Close(const Napi::CallbackInfo&) {
    if (counter_) counter_free(counter_);
    counter_ = nullptr;
  }

  Napi::Value Add(const Napi::CallbackInfo& info) {
    if (!counter_) return Fail(info);
    return Napi::Number::New(info.Env(), counter_add(counter_, Int(info[0])));
  }

  Napi::Value Mix(const Napi::CallbackInfo& info) {
    if (!counter_) return Fail(info);
    return Napi::Number::New(info.Env(),
                             counter_mix(counter_, Int(info[0]), Double(info[1]), Double(info[2])));
  }

  Napi::Value Measure(const Napi::CallbackInfo& info) {
    if (!counter_) return Fail(info);
    const std::string text = info[0].As<Napi::String>();
    return Napi::Number::New(info.Env(), counter_measure(counter_, text.c_str()));
  }

  Napi::Value Word(const Napi::CallbackInfo& info) {
    if (!counter_) return Fail(info);
    return Napi::String::New(info.Env(), counter_word(counter_, Int(info[0])));
  }

  Napi::Value Ends(const Napi::CallbackInfo& info) {
    if (!counter_) return Fail(info);
    const auto data = info[0].As<Napi::Uint8Array>();
    return Napi::Number::New(info.Env(), counter_ends(counter_, data.Data(), data.ElementLength()));
  }

  Napi::Value Read(const Napi::CallbackInfo& info) {
    if (!counter_) return Fail(info);
    int result = 0;
    counter_read(counter_, Int(info[0]), &result);
    return Napi::Number::New(info.Env(), result);
  }

  Napi::Value Check(const Napi::CallbackInfo& info) {
    if (!counter_) return Fail(info);
    return counter_check(counter_, Int(info[0])) == 0 ? Napi::Value() : Fail(info, "failed");
  }

  Napi::Value Weigh(const Napi::CallbackInfo& info) {
    const auto object = info[0].As<Napi::Object>();
    const point at{Double(object.Get("x")), Double(object.Get("y"))};
    if (!counter_) return Fail(info);
    return Napi::Number::New(info.Env(), counter_weigh(counter_, &at));
  }

  Napi::Value Locate(const Napi::CallbackInfo& info) {
    if (!counter_) return Fail(info);
    const point at = counter_locate(counter_, Int(info[0]));
    auto object = Napi::Object::New(info.Env());
    object.Set("x", at.x);
    object.Set("y", at.y);
    return object;
  }

  counter* counter_;
};

napi_value Empty(napi_env, napi_callback_info) { return nullptr; }

}  // namespace

NAPI_MODULE_INIT() {
  // Plain Node-API, because node-addon-api would fetch the arguments.
  napi_value empty = nullptr;
  napi_create_function(env, "empty", NAPI_AUTO_LENGTH, Empty, nullptr, &empty);
  Napi::Object result(env, exports);
  result.Set("empty", empty);
  result.Set("Counter", Counter::Define(env));
  return result;
}
