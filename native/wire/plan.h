// Written by `npm run build` from src/wire/plan.ts, which explains it. Do not edit.
// clang-format off
#pragma once

#include "wire/abi.h"
#include "wire/primitives.h"

namespace haft::wire {

struct Inner;
struct Declared;
struct Declaration;
struct Field;
struct Formula;
struct HelperArgument;
struct Helper;
struct Extent;
struct Type;
struct Member;
struct Flexible;
struct Layout;
struct Inside;
struct Linked;
struct Output;
struct Preset;
struct Parameter;
struct Range;
struct Verdict;
struct CloseStep;
struct Routine;
struct Routines;
struct Class;
struct Written;
struct Callback;
struct Access;
struct Unset;
struct BlockSize;
struct Plan;

enum class Ownership : uint8_t { Owned, Borrowed, Static };
constexpr auto namesOf(Ownership) { return std::array{"owned", "borrowed", "static"}; }

enum class Keep : uint8_t { No, Always, Latest };
constexpr auto namesOf(Keep) { return std::array{"no", "always", "latest"}; }

enum class Consume : uint8_t { No, OnSuccess, Always, IfReplaced, Renewed };
constexpr auto namesOf(Consume) { return std::array{"no", "onSuccess", "always", "ifReplaced", "renewed"}; }

enum class Relation : uint8_t { None, Parent, Sibling };
constexpr auto namesOf(Relation) { return std::array{"none", "parent", "sibling"}; }

enum class Effect : uint8_t { TakesHandles, TakesText, TakesBuffers, TakesRecords, TakesArrays, TakesInnerPointers, Aligns, TakesHandleArrays, TakesCallbacks, TakesUserData, TellsLengths, Measures, PassesAddresses, Keeps, Releases, TakesOver, MeasuresHandles, EndsHandles, GivesText, GivesArrays, GivesRecords, GivesPointees, GivesUserData, GivesHandles, GivesViews, Frees, Judges, ReadsErrno, ReadsMessage, ClearsKeptMessage, RunsChecks, IsAsync, IsReentrant, IsThreadsafe, IsAudited, AccessesMemory };
constexpr auto namesOf(Effect) { return std::array{"takesHandles", "takesText", "takesBuffers", "takesRecords", "takesArrays", "takesInnerPointers", "aligns", "takesHandleArrays", "takesCallbacks", "takesUserData", "tellsLengths", "measures", "passesAddresses", "keeps", "releases", "takesOver", "measuresHandles", "endsHandles", "givesText", "givesArrays", "givesRecords", "givesPointees", "givesUserData", "givesHandles", "givesViews", "frees", "judges", "readsErrno", "readsMessage", "clearsKeptMessage", "runsChecks", "isAsync", "isReentrant", "isThreadsafe", "isAudited", "accessesMemory"}; }

struct Inner {
  size_t offset{};
  std::string name{};
  bool isConst{};
  size_t bufferUnit{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("offset", offset, kRequired);
    visit("name", name, kRequired);
    visit("isConst", isConst, kRequired);
    visit("bufferUnit", bufferUnit, kRequired);
  }
};

struct Declared {
  std::string name{};
  bool isConst{};
  bool isConstVariable{};
  bool givesPointer{};
  bool isBorrowed{};
  bool isOneStruct{};
  size_t stride{};
  size_t alignment{};
  std::vector<Inner> members{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("name", name, kRequired);
    visit("isConst", isConst, kRequired);
    visit("isConstVariable", isConstVariable, kRequired);
    visit("givesPointer", givesPointer, kRequired);
    visit("isBorrowed", isBorrowed, kRequired);
    visit("isOneStruct", isOneStruct, kRequired);
    visit("stride", stride, kRequired);
    visit("alignment", alignment, kRequired);
    visit("members", members, kRequired);
  }
};

struct Declaration {
  std::string label{};
  std::string text{};
  std::vector<Declared> positions{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("label", label, kRequired);
    visit("text", text, kRequired);
    visit("positions", positions, kRequired);
  }
};

struct Field {
  size_t offset{};
  Scalar scalar{};
  size_t shift{};
  size_t width{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("offset", offset, kRequired);
    visit("scalar", scalar, kRequired);
    visit("shift", shift, kRequired);
    visit("width", width, kRequired);
  }
};

enum class FormulaKind : uint8_t { Constant, Parameter, Element, Stored, Length, Sum, Difference, Product, Quotient };
constexpr auto namesOf(FormulaKind) { return std::array{"constant", "parameter", "element", "stored", "length", "sum", "difference", "product", "quotient"}; }

struct Formula {
  FormulaKind kind{};
  Word value{};
  uint8_t position{};
  Field field{};
  size_t stride{};
  std::unique_ptr<Formula> left{};
  std::unique_ptr<Formula> right{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("kind", kind, kRequired);
    if (kind == FormulaKind::Constant) visit("value", value, kRequired);
    if (kind == FormulaKind::Parameter || kind == FormulaKind::Element || kind == FormulaKind::Stored) visit("position", position, kRequired);
    if (kind == FormulaKind::Element || kind == FormulaKind::Stored) visit("field", field, kRequired);
    if (kind == FormulaKind::Element || kind == FormulaKind::Stored) visit("stride", stride, kRequired);
    if (kind == FormulaKind::Sum || kind == FormulaKind::Difference || kind == FormulaKind::Product || kind == FormulaKind::Quotient) visit("left", left, kRequired);
    if (kind == FormulaKind::Sum || kind == FormulaKind::Difference || kind == FormulaKind::Product || kind == FormulaKind::Quotient) visit("right", right, kRequired);
  }
};

enum class HelperArgumentFrom : uint8_t { Constant, Subject, Handle, Parameter, Buffer };
constexpr auto namesOf(HelperArgumentFrom) { return std::array{"constant", "subject", "handle", "parameter", "buffer"}; }

struct HelperArgument {
  HelperArgumentFrom from{};
  Constant constant{};
  bool indirect{};
  const HandleClass* handleClass{};
  uint8_t position{};
  size_t size{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("from", from, kRequired);
    if (from == HelperArgumentFrom::Constant) visit("constant", constant, kRequired);
    if (from == HelperArgumentFrom::Subject) visit("indirect", indirect, kRequired);
    if (from == HelperArgumentFrom::Handle) visit("handleClass", handleClass, kRequired);
    if (from == HelperArgumentFrom::Parameter) visit("position", position, kRequired);
    if (from == HelperArgumentFrom::Buffer) visit("size", size, kRequired);
  }
};

enum class TextPlace : uint8_t { None, Result, Buffer, Member };
constexpr auto namesOf(TextPlace) { return std::array{"none", "result", "buffer", "member"}; }

struct Helper {
  std::shared_ptr<const Function> function{};
  std::unique_ptr<Declaration> declaration{};
  std::vector<HelperArgument> arguments{};
  bool givesCode{};
  TextPlace text{};
  size_t textOffset{};
  size_t textSize{};
  std::unique_ptr<Helper> free{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("function", function, kRequired);
    visit("declaration", declaration, kOptional);
    visit("arguments", arguments, kRequired);
    visit("givesCode", givesCode, kRequired);
    visit("text", text, kRequired);
    visit("textOffset", textOffset, kRequired);
    visit("textSize", textSize, kRequired);
    visit("free", free, kOptional);
  }
};

struct Extent {
  size_t constant{};
  std::vector<Helper> helpers{};
  std::unique_ptr<Formula> formula{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("constant", constant, kRequired);
    visit("helpers", helpers, kRequired);
    visit("formula", formula, kOptional);
  }
};

enum class TypeKind : uint8_t { Number, Text, Run, Array, Record, Pointer, View, Handle, Function, UserData };
constexpr auto namesOf(TypeKind) { return std::array{"number", "text", "run", "array", "record", "pointer", "view", "handle", "function", "userData"}; }

struct Type {
  TypeKind kind{};
  size_t size{};
  Scalar scalar{};
  bool mustBeSafe{};
  bool isPadded{};
  std::unique_ptr<Type> of{};
  size_t count{};
  std::optional<size_t> layout{};
  std::unique_ptr<Routine> init{};
  std::unique_ptr<Type> to{};
  bool nullable{};
  std::unique_ptr<Extent> length{};
  std::unique_ptr<Helper> free{};
  bool writable{};
  Ownership ownership{};
  bool lasting{};
  size_t part{};
  const HandleClass* handleClass{};
  bool lent{};
  size_t valueSize{};
  bool belongsToCaller{};
  bool isSiblingOfCaller{};
  bool isDistinct{};
  CallbackSignature* callback{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("kind", kind, kRequired);
    visit("size", size, kRequired);
    if (kind == TypeKind::Number) visit("scalar", scalar, kRequired);
    if (kind == TypeKind::Number) visit("mustBeSafe", mustBeSafe, kRequired);
    if (kind == TypeKind::Text) visit("isPadded", isPadded, kRequired);
    if (kind == TypeKind::Run || kind == TypeKind::Array) visit("of", of, kRequired);
    if (kind == TypeKind::Array) visit("count", count, kRequired);
    if (kind == TypeKind::Record) visit("layout", layout, kOptional);
    if (kind == TypeKind::Record) visit("init", init, kOptional);
    if (kind == TypeKind::Pointer) visit("to", to, kRequired);
    if (kind == TypeKind::Pointer || kind == TypeKind::View || kind == TypeKind::Handle || kind == TypeKind::UserData) visit("nullable", nullable, kRequired);
    if (kind == TypeKind::Pointer || kind == TypeKind::View) visit("length", length, kOptional);
    if (kind == TypeKind::Pointer) visit("free", free, kOptional);
    if (kind == TypeKind::Pointer) visit("writable", writable, kRequired);
    if (kind == TypeKind::View || kind == TypeKind::Handle) visit("ownership", ownership, kRequired);
    if (kind == TypeKind::View) visit("lasting", lasting, kRequired);
    if (kind == TypeKind::View || kind == TypeKind::Handle || kind == TypeKind::UserData) visit("part", part, kRequired);
    if (kind == TypeKind::Handle) visit("handleClass", handleClass, kRequired);
    if (kind == TypeKind::Handle) visit("lent", lent, kRequired);
    if (kind == TypeKind::Handle) visit("valueSize", valueSize, kRequired);
    if (kind == TypeKind::Handle) visit("belongsToCaller", belongsToCaller, kRequired);
    if (kind == TypeKind::Handle) visit("isSiblingOfCaller", isSiblingOfCaller, kRequired);
    if (kind == TypeKind::Handle) visit("isDistinct", isDistinct, kRequired);
    if (kind == TypeKind::Function) visit("callback", callback, kRequired);
  }
};

struct Member {
  size_t offset{};
  Type type{};
  std::vector<Word> when{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("offset", offset, kRequired);
    visit("type", type, kRequired);
    visit("when", when, kRequired);
  }
};

struct Flexible {
  size_t offset{};
  Type element{};
  Extent length{};
  size_t alignment{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("offset", offset, kRequired);
    visit("element", element, kRequired);
    visit("length", length, kRequired);
    visit("alignment", alignment, kRequired);
  }
};

struct Layout {
  std::vector<Member> members{};
  std::unique_ptr<Field> tag{};
  std::unique_ptr<Flexible> flexible{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("members", members, kRequired);
    visit("tag", tag, kOptional);
    visit("flexible", flexible, kOptional);
  }
};

struct Inside {
  std::vector<Layout> layouts{};
  bool hasOwned{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("layouts", layouts, kRequired);
    visit("hasOwned", hasOwned, kRequired);
  }
};

struct Linked {
  std::vector<Type> parts{};
  bool writesBack{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("parts", parts, kRequired);
    visit("writesBack", writesBack, kRequired);
  }
};

struct Output {
  uint8_t source{};
  Type type{};
  bool inFrame{};
  std::unique_ptr<Inside> inside{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("source", source, kRequired);
    visit("type", type, kRequired);
    visit("inFrame", inFrame, kRequired);
    visit("inside", inside, kOptional);
  }
};

struct Preset {
  Field field{};
  Constant constant{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("field", field, kRequired);
    visit("constant", constant, kRequired);
  }
};

enum class ParameterFrom : uint8_t { Argument, Constant, Length, Allocation, Context, Release };
constexpr auto namesOf(ParameterFrom) { return std::array{"argument", "constant", "length", "allocation", "context", "release"}; }

struct Parameter {
  ParameterFrom from{};
  Type type{};
  bool indirect{};
  bool isKey{};
  bool labels{};
  Keep keep{};
  bool released{};
  Consume consume{};
  bool becomesOwned{};
  bool invalidates{};
  Relation relation{};
  bool counted{};
  std::unique_ptr<Linked> linked{};
  size_t alignment{};
  uint8_t value{};
  Constant constant{};
  uint8_t of{};
  std::unique_ptr<Formula> formula{};
  bool ofEach{};
  std::unique_ptr<Extent> extent{};
  bool becomesHandle{};
  std::vector<Preset> presets{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("from", from, kRequired);
    if (from == ParameterFrom::Argument || from == ParameterFrom::Constant || from == ParameterFrom::Length || from == ParameterFrom::Allocation) visit("type", type, kRequired);
    if (from == ParameterFrom::Argument || from == ParameterFrom::Constant || from == ParameterFrom::Length) visit("indirect", indirect, kRequired);
    if (from == ParameterFrom::Argument || from == ParameterFrom::Constant) visit("isKey", isKey, kRequired);
    if (from == ParameterFrom::Argument || from == ParameterFrom::Constant) visit("labels", labels, kRequired);
    if (from == ParameterFrom::Argument || from == ParameterFrom::Allocation) visit("keep", keep, kRequired);
    if (from == ParameterFrom::Argument) visit("released", released, kRequired);
    if (from == ParameterFrom::Argument) visit("consume", consume, kRequired);
    if (from == ParameterFrom::Argument) visit("becomesOwned", becomesOwned, kRequired);
    if (from == ParameterFrom::Argument) visit("invalidates", invalidates, kRequired);
    if (from == ParameterFrom::Argument) visit("relation", relation, kRequired);
    if (from == ParameterFrom::Argument) visit("counted", counted, kRequired);
    if (from == ParameterFrom::Argument) visit("linked", linked, kOptional);
    if (from == ParameterFrom::Argument || from == ParameterFrom::Allocation) visit("alignment", alignment, kRequired);
    if (from == ParameterFrom::Argument) visit("value", value, kRequired);
    if (from == ParameterFrom::Constant) visit("constant", constant, kRequired);
    if (from == ParameterFrom::Length) visit("of", of, kRequired);
    if (from == ParameterFrom::Length) visit("formula", formula, kOptional);
    if (from == ParameterFrom::Length) visit("ofEach", ofEach, kRequired);
    if (from == ParameterFrom::Allocation) visit("extent", extent, kOptional);
    if (from == ParameterFrom::Allocation) visit("becomesHandle", becomesHandle, kRequired);
    if (from == ParameterFrom::Allocation) visit("presets", presets, kRequired);
  }
};

struct Range {
  Word least{};
  Word distance{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("least", least, kRequired);
    visit("distance", distance, kRequired);
  }
};

enum class Test : uint8_t { Ranges, When, Unless, MinusOne, Invalid, InvalidOrMinusOne, InvalidWithErrno, Present, Errno };
constexpr auto namesOf(Test) { return std::array{"ranges", "when", "unless", "minusOne", "invalid", "invalidOrMinusOne", "invalidWithErrno", "present", "errno"}; }

struct Verdict {
  uint8_t source{};
  Test test{};
  Scalar scalar{};
  std::vector<Range> ranges{};
  std::unique_ptr<Helper> predicate{};
  const HandleClass* handleClass{};
  std::vector<Helper> message{};
  std::unique_ptr<Helper> code{};
  std::unique_ptr<Field> codeField{};
  std::unique_ptr<Helper> free{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("source", source, kRequired);
    visit("test", test, kRequired);
    visit("scalar", scalar, kRequired);
    visit("ranges", ranges, kRequired);
    visit("predicate", predicate, kOptional);
    visit("handleClass", handleClass, kOptional);
    visit("message", message, kRequired);
    visit("code", code, kOptional);
    visit("codeField", codeField, kOptional);
    visit("free", free, kOptional);
  }
};

struct CloseStep {
  Helper helper{};
  std::optional<size_t> offset{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("helper", helper, kRequired);
    visit("offset", offset, kOptional);
  }
};

struct Routine {
  Helper helper{};
  std::unique_ptr<Verdict> verdict{};
  bool readsErrno{};
  bool mayRefuse{};
  std::vector<CloseStep> before{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("helper", helper, kRequired);
    visit("verdict", verdict, kOptional);
    visit("readsErrno", readsErrno, kRequired);
    visit("mayRefuse", mayRefuse, kRequired);
    visit("before", before, kRequired);
  }
};

struct Routines {
  std::unique_ptr<Routine> close{};
  std::unique_ptr<Routine> ref{};
  std::unique_ptr<Routine> check{};
  bool closeNeedsContext{};
  bool isCounted{};
  std::unique_ptr<Helper> discriminator{};
  std::unique_ptr<Field> discriminatorField{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("close", close, kOptional);
    visit("ref", ref, kOptional);
    visit("check", check, kOptional);
    visit("closeNeedsContext", closeNeedsContext, kRequired);
    visit("isCounted", isCounted, kRequired);
    visit("discriminator", discriminator, kOptional);
    visit("discriminatorField", discriminatorField, kOptional);
  }
};

struct Class {
  std::string cName{};
  const HandleClass* extends{};
  Scalar scalar{};
  bool isPointer{};
  bool isStruct{};
  bool hasMemory{};
  Word invalid{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("cName", cName, kRequired);
    visit("extends", extends, kOptional);
    visit("scalar", scalar, kRequired);
    visit("isPointer", isPointer, kRequired);
    visit("isStruct", isStruct, kRequired);
    visit("hasMemory", hasMemory, kRequired);
    visit("invalid", invalid, kRequired);
  }
};

struct Written {
  uint8_t position{};
  Scalar scalar{};
  size_t size{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("position", position, kRequired);
    visit("scalar", scalar, kRequired);
    visit("size", size, kRequired);
  }
};

struct Callback {
  size_t id{};
  Convention convention{};
  std::vector<Written> written{};
  std::vector<Output> outputs{};
  bool returnsValue{};
  bool answersByPlan{};
  bool jumps{};
  std::vector<Helper> raise{};
  bool reentrant{};
  bool keepAlive{};
  Word onError{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("id", id, kRequired);
    visit("convention", convention, kRequired);
    visit("written", written, kRequired);
    visit("outputs", outputs, kRequired);
    visit("returnsValue", returnsValue, kRequired);
    visit("answersByPlan", answersByPlan, kRequired);
    visit("jumps", jumps, kRequired);
    visit("raise", raise, kRequired);
    visit("reentrant", reentrant, kRequired);
    visit("keepAlive", keepAlive, kRequired);
    visit("onError", onError, kRequired);
  }
};

enum class Action : uint8_t { Load, Address, Store, GetBuffer, SetBuffer, Answer };
constexpr auto namesOf(Action) { return std::array{"load", "address", "store", "getBuffer", "setBuffer", "answer"}; }

struct Access {
  Action action{};
  Field field{};
  size_t size{};
  std::vector<Field> lengthFields{};
  std::vector<size_t> governs{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("action", action, kRequired);
    visit("field", field, kRequired);
    visit("size", size, kRequired);
    visit("lengthFields", lengthFields, kRequired);
    visit("governs", governs, kRequired);
  }
};

struct Unset {
  uint8_t position{};
  Word word{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("position", position, kRequired);
    visit("word", word, kRequired);
  }
};

struct BlockSize {
  uint8_t source{};
  Extent extent{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("source", source, kRequired);
    visit("extent", extent, kRequired);
  }
};

struct Plan {
  std::vector<Effect> effects{};
  std::unique_ptr<Declaration> declaration{};
  std::shared_ptr<const Function> function{};
  std::unique_ptr<Access> access{};
  std::vector<Parameter> parameters{};
  size_t valueCount{};
  std::vector<Output> outputs{};
  std::unique_ptr<Output> message{};
  std::vector<Verdict> verdicts{};
  std::vector<BlockSize> blockSizes{};
  std::vector<Unset> unsetOnFailure{};
  std::optional<uint8_t> receiver{};
  LibraryState* library{};
  bool constructs{};

  template <typename Visit>
  void forEachMember(Visit visit) {
    visit("effects", effects, kRequired);
    visit("declaration", declaration, kOptional);
    visit("function", function, kOptional);
    visit("access", access, kOptional);
    visit("parameters", parameters, kRequired);
    visit("valueCount", valueCount, kRequired);
    visit("outputs", outputs, kRequired);
    visit("message", message, kOptional);
    visit("verdicts", verdicts, kRequired);
    visit("blockSizes", blockSizes, kRequired);
    visit("unsetOnFailure", unsetOnFailure, kRequired);
    visit("receiver", receiver, kOptional);
    visit("library", library, kRequired);
    visit("constructs", constructs, kRequired);
  }
};

}  // namespace haft::wire
