#include "plan/reader.h"

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>

#include "environment.h"
#include "immortal.h"

namespace haft {
namespace {

// The enumerator at the place of a name in a list; the first for `undefined`.
template <typename Enum>
Enum choose(const Napi::Value& value, std::initializer_list<std::string_view> names) {
  if (value.IsUndefined()) return Enum{};
  const std::string name = value.As<Napi::String>();
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
    throw Napi::Error::New(value.Env(), "haft's addon does not know " + name);
  return static_cast<Enum>(found - names.begin());
}

// One object of a description. What it leaves out is false, zero or empty.
class Node {
 public:
  explicit Node(const Napi::Value& value) : object_(value.As<Napi::Object>()) {}

  Napi::Value operator[](const char* key) const { return object_.Get(key); }
  bool has(const char* key) const { return !(*this)[key].IsUndefined(); }
  bool flag(const char* key) const { return (*this)[key].ToBoolean(); }
  Scalar scalar(const char* key) const { return readScalar((*this)[key]); }

  template <typename T = size_t>
  T number(const char* key) const {
    const Napi::Value value = (*this)[key];
    return static_cast<T>(value.IsUndefined() ? 0 : value.As<Napi::Number>().Int64Value());
  }

  template <typename Read>
  auto list(const char* key, Read read) const {
    std::vector<decltype(read(Napi::Value()))> items;
    const Napi::Value value = (*this)[key];
    if (value.IsUndefined()) return items;
    const auto array = value.As<Napi::Array>();
    for (uint32_t i = 0, length = array.Length(); i < length; i++)
      items.push_back(read(array.Get(i)));
    return items;
  }

 private:
  Napi::Object object_;
};

size_t readSize(const Napi::Value& value) { return value.As<Napi::Number>().Int64Value(); }

Type readType(const Napi::Value& value) {
  if (!value.IsObject()) return {readScalar(value), {}};
  return {Scalar::Void, Node(value).list("chunks", readScalar)};
}

Field readField(const Napi::Value& value) {
  const Node node(value);
  return {node.number("offset"), node.scalar("scalar")};
}

Function readFunction(const Node& node) {
  Function::Description description;
  description.address = pointerOf<void>(readWord(node["address"]));
  description.viaPointer = node.flag("viaPointer");
  description.forceLibffi = node.flag("forceLibffi");
  description.result = readType(node["result"]);
  description.parameters = node.list("parameters", readType);
  if (node.has("variadicFrom")) description.variadicFrom = node.number("variadicFrom");
  return Function(description);
}

Content readContent(const Napi::Value& value) {
  if (value.IsUndefined()) return {};
  const Node node(value);
  const auto kind = choose<Content::Kind>(
      node["kind"], {"text", "characters", "bytes", "struct", "structs", "texts", "handles"});
  return {kind, node.number("elementSize"), node.list("strings", readSize),
          node.flag("nullableElements")};
}

// A string lives for ever, as a literal in C would.
Word readConstant(const Napi::Value& value) {
  if (value.IsString())
    return wordOf(immortal<std::string>(value.As<Napi::String>().Utf8Value()).c_str());
  return value.IsUndefined() ? 0 : readWord(value);
}

class Reader {
 public:
  explicit Reader(Environment& environment) : environment_(environment) {}

  std::vector<const HandleClass*> contextClasses;

  const HandleClass* classOf(const Napi::Value& id) const {
    return id.IsUndefined() ? nullptr : environment_.classes.at(readSize(id)).get();
  }

  template <typename T>
  std::vector<T> list(const Node& node, const char* key, T (Reader::*read)(const Node&)) {
    return node.list(key, [&](const Napi::Value& value) { return (this->*read)(Node(value)); });
  }

  template <typename T>
  std::optional<T> optional(const Node& node, const char* key, T (Reader::*read)(const Node&)) {
    if (!node.has(key)) return std::nullopt;
    return (this->*read)(Node(node[key]));
  }

  std::unique_ptr<Helper> optionalHelper(const Node& node, const char* key) {
    return node.has(key) ? std::make_unique<Helper>(helper(Node(node[key]))) : nullptr;
  }

  Helper::Argument argument(const Node& node) {
    Helper::Argument argument;
    argument.source = choose<Helper::Argument::Source>(
        node["source"], {"constant", "subject", "handle", "parameter", "buffer"});
    argument.indirect = node.flag("indirect");
    argument.value = readConstant(node["value"]);
    argument.handleClass = classOf(node["classId"]);
    if (argument.handleClass != nullptr) contextClasses.push_back(argument.handleClass);
    return argument;
  }

  Helper helper(const Node& node) {
    Helper helper;
    helper.function = readFunction(Node(node["function"]));
    helper.arguments = list(node, "arguments", &Reader::argument);
    helper.givesCode = node.flag("givesCode");
    helper.text = choose<Helper::Text>(node["text"], {"none", "result", "buffer", "member"});
    helper.textOffset = node.number("textOffset");
    helper.free = optionalHelper(node, "free");
    return helper;
  }

  Extent extent(const Node& node) {
    Extent extent;
    extent.constant = node.number("constant");
    extent.parameters = node.list("parameters", [](const Napi::Value& index) {
      return static_cast<uint8_t>(readSize(index));
    });
    extent.helpers = list(node, "helpers", &Reader::helper);
    if (node.has("field")) extent.field = readField(node["field"]);
    return extent;
  }

  Verdict verdict(const Node& node) {
    Verdict verdict;
    verdict.source = node.number<uint8_t>("source");
    verdict.test =
        choose<Verdict::Test>(node["test"], {"ranges", "when", "unless", "minusOne", "invalid",
                                             "invalidOrMinusOne", "invalidWithErrno"});
    verdict.scalar = node.scalar("scalar");
    verdict.ranges = node.list("ranges", [](const Napi::Value& value) {
      const Node range(value);
      return std::pair(readWord(range["least"]), readWord(range["distance"]));
    });
    verdict.predicate = optionalHelper(node, "predicate");
    verdict.handleClass = classOf(node["classId"]);
    verdict.message = list(node, "message", &Reader::helper);
    return verdict;
  }

  Routine routine(const Node& node) {
    return {helper(Node(node["helper"])), optional(node, "verdict", &Reader::verdict),
            node.flag("errno"), node.flag("mayRefuse")};
  }

  Output output(const Node& node) {
    Output output;
    output.shape = choose<Output::Shape>(
        node["shape"], {"number", "pointee", "memory", "handle", "view", "userData"});
    output.source = node.number<uint8_t>("source");
    output.scalar = node.scalar("scalar");
    output.mustBeSafe = node.flag("mustBeSafe");
    output.nullable = node.flag("nullable");
    output.distinct = node.flag("distinct");
    output.lent = node.flag("lent");
    output.writable = node.flag("writable");
    output.lasting = node.flag("lasting");
    output.inArena = node.flag("inArena");
    output.ownership =
        choose<lifetime::Ownership>(node["ownership"], {"owned", "borrowed", "static"});
    output.content = readContent(node["content"]);
    output.handleClass = classOf(node["classId"]);
    output.length = optional(node, "length", &Reader::extent);
    output.free = optionalHelper(node, "free");
    return output;
  }

  CallbackSignature* signature(const Node& node) {
    CallbackSignature& signature = immortal<CallbackSignature>();
    signature.id = node.number<uint32_t>("id");
    signature.result = readType(node["result"]);
    signature.parameters = node.list("parameters", readType);
    signature.interface = std::make_unique<Interface>(signature.result, signature.parameters);
    signature.written = node.list("written", readField);
    signature.outputs = list(node, "outputs", &Reader::output);
    signature.returnsValue = node.flag("returnsValue");
    signature.forceLibffi = node.flag("forceLibffi");
    signature.reentrant = node.flag("reentrant");
    signature.onError = readWord(node["onError"]);
    signature.takesOnlyNumbers = true;
    for (const Output& each : signature.outputs) {
      signature.takesOnlyNumbers &= each.shape == Output::Shape::Number && !each.mustBeSafe;
      signature.callsHelpers |= each.free || (each.length && !each.length->helpers.empty());
    }
    return &signature;
  }

  Parameter parameter(const Node& node) {
    Parameter parameter;
    parameter.role = choose<Parameter::Role>(
        node["role"], {"number", "constant", "length", "handle", "memory", "allocation", "callback",
                       "userData", "context", "release"});
    parameter.scalar = node.has("scalar") ? node.scalar("scalar") : Scalar::U64;
    parameter.indirect = node.flag("indirect");
    parameter.writable = node.flag("writable");
    parameter.counted = node.flag("counted");
    parameter.invalidates = node.flag("invalidates");
    parameter.keep = choose<Parameter::Keep>(node["keep"], {"no", "always", "latest"});
    parameter.consume = choose<Parameter::Consume>(node["consume"], {"no", "success", "always"});
    parameter.relation =
        choose<Parameter::Relation>(node["relation"], {"none", "parent", "sibling"});
    parameter.of = node.number<uint8_t>("of");
    parameter.constant = readConstant(node["constant"]);
    parameter.handleClass = classOf(node["classId"]);
    parameter.content = readContent(node["content"]);
    parameter.isKey = node.flag("key");
    parameter.isText =
        node["constant"].IsString() || (parameter.role == Parameter::Role::Memory &&
                                        parameter.content.kind == Content::Kind::Text);
    parameter.extent = optional(node, "extent", &Reader::extent);
    parameter.signature = optional(node, "signature", &Reader::signature).value_or(nullptr);
    return parameter;
  }

 private:
  Environment& environment_;
};

void summarize(Plan& plan) {
  using Role = Parameter::Role;
  for (Parameter& parameter : plan.parameters) {
    const Role role = parameter.role;
    const bool isLoan = role == Role::Callback || role == Role::UserData;
    if (role == Role::Memory || isLoan)
      parameter.argument = static_cast<uint8_t>(plan.argumentCount++);
    plan.takesMemory |= role == Role::Memory;
    plan.takesCallback |= role == Role::Callback;
    plan.takesHandleArray |= parameter.content.kind == Content::Kind::Handles;
    plan.hasExtents |= parameter.extent && role != Role::Length;
    plan.hasSizes |= parameter.extent || role == Role::Length;
    plan.hasIndirect |= parameter.indirect;
    plan.lends |= isLoan || parameter.keep != Parameter::Keep::No;
    plan.endsHandles |= parameter.invalidates || parameter.consume != Parameter::Consume::No;
  }
  for (const Output& output : plan.outputs) {
    plan.valueCount += output.isValue() ? 1 : 0;
    plan.makesViews |= output.shape == Output::Shape::View;
    plan.makesHandles |= plan.makesViews || output.handleClass != nullptr;
  }
}

}  // namespace

Scalar readScalar(const Napi::Value& name) {
  return choose<Scalar>(
      name, {"void", "i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64"});
}

Word readWord(const Napi::Value& bigint) {
  bool lossless = false;
  return bigint.As<Napi::BigInt>().Uint64Value(&lossless);
}

std::unique_ptr<Plan> readPlan(Environment& environment, const Napi::Object& description) {
  const Node node(description);
  Reader reader(environment);
  auto plan = std::make_unique<Plan>();
  plan->action = choose<Plan::Action>(
      node["action"], {"call", "load", "address", "store", "getBuffer", "setBuffer"});
  if (node.has("function")) plan->function = readFunction(Node(node["function"]));
  plan->offset = node.number("offset");
  plan->resultScalar = node.scalar("resultScalar");
  plan->lengthFields = node.list("lengthFields", readField);
  plan->parameters = reader.list(node, "parameters", &Reader::parameter);
  plan->outputs = reader.list(node, "outputs", &Reader::output);
  plan->message = reader.optional(node, "message", &Reader::output);
  plan->verdicts = reader.list(node, "verdicts", &Reader::verdict);
  if (node.has("receiver")) plan->receiver = node.number<uint8_t>("receiver");
  plan->library = &environment.libraries[pointerOf<void>(readWord(node["library"]))];
  plan->readsErrno = node.flag("errno");
  plan->hasChecks = node.flag("hasChecks");
  plan->async = node.flag("async");
  plan->reentrant = node.flag("reentrant");
  plan->threadsafe = node.flag("threadsafe");
  plan->contextClasses = std::move(reader.contextClasses);
  summarize(*plan);
  layLane(*plan);
  return plan;
}

void readRoutines(Environment& environment, HandleClass& handleClass,
                  const Napi::Object& description) {
  const Node node(description);
  Reader reader(environment);
  handleClass.close = reader.optional(node, "close", &Reader::routine);
  handleClass.ref = reader.optional(node, "ref", &Reader::routine);
  handleClass.check = reader.optional(node, "check", &Reader::routine);
  handleClass.closeNeedsContext = node.flag("closeNeedsContext");
  handleClass.discriminator = reader.optional(node, "discriminator", &Reader::helper);
  if (node.has("discriminatorField"))
    handleClass.discriminatorField = readField(node["discriminatorField"]);
}

}  // namespace haft
