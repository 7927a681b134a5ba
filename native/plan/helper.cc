#include "plan/helper.h"

#include <cstring>
#include <string>
#include <utility>

#include "plan/measure.h"

namespace haft {
namespace {

std::optional<Word> invoke(const Helper& helper, Word subject, const HandleSource& handles,
                           const Word* parameters, std::string& buffer,
                           void* structResult = nullptr) {
  using Source = wire::HelperArgumentFrom;

  Word arguments[kMaxParameters];
  for (size_t i = 0; i < helper.arguments.size(); i++) {
    const wire::HelperArgument& argument = helper.arguments[i];
    switch (argument.from) {
      case Source::Constant:
        arguments[i] = argument.constant.word;
        break;
      case Source::Subject:
        arguments[i] = argument.indirect ? wordOf(&subject) : subject;
        break;
      case Source::Parameter:
        arguments[i] = parameters[argument.position];
        break;
      case Source::Buffer:
        buffer.assign(argument.size, '\0');
        arguments[i] = wordOf(buffer.data());
        break;
      case Source::Handle: {
        const std::optional<Word> handle = handles.find(*argument.handleClass);
        if (!handle) return std::nullopt;
        arguments[i] = *handle;
      }
    }
  }
  if (helper.function->target(arguments) == nullptr) return std::nullopt;
  if (!helper.declaration) return helper.function->call(arguments, structResult);
  const RunningHelper outer = std::exchange(runningHelper, {helper.declaration.get(), subject});
  const Word result = helper.function->call(arguments, structResult);
  runningHelper = outer;
  return result;
}

std::optional<std::string> readMessage(const std::vector<Helper>& steps, Word code, Word object,
                                       const HandleSource& handles) {
  std::optional<std::string> message;
  for (const Helper& step : steps) {
    std::string buffer;
    const std::optional<Word> result = invoke(step, code, handles, &object, buffer);
    if (!result) continue;
    Word text = step.text == wire::TextPlace::Result ? *result : 0;
    if (step.text == wire::TextPlace::Buffer) text = wordOf(buffer.c_str());
    if (step.text == wire::TextPlace::Member && *result != 0) {
      const char* member = pointerOf<const char>(*result) + step.textOffset;
      text = step.textSize == 0
                 ? load(member, Scalar::U64)
                 : wordOf(buffer.assign(member, strnlen(member, step.textSize)).c_str());
    }
    if (step.givesCode) code = *result;
    if (text == 0) continue;
    message = pointerOf<const char>(text);
    if (step.free) callHelper(*step.free, text, handles);
  }
  return message;
}

bool passes(const Verdict& verdict, Word value, int errorNumber, const HandleSource& handles) {
  using wire::Test;
  const auto isInvalid = [&] {
    return verdict.handleClass ? verdict.handleClass->isNull(value) : value == 0;
  };
  switch (verdict.test) {
    case Test::Ranges:
      return isInRanges(verdict, value);
    case Test::When:
      return callHelper(*verdict.predicate, value, handles).value_or(0) != 0;
    case Test::Unless:
      return callHelper(*verdict.predicate, value, handles).value_or(1) == 0;
    case Test::MinusOne:
      return value != extend(~Word{0}, verdict.scalar);
    case Test::Invalid:
      return !isInvalid();
    case Test::InvalidOrMinusOne:
      return !isInvalid() && value != ~Word{0};
    case Test::InvalidWithErrno:
      return isInvalid() ? errorNumber == 0 : value != ~Word{0};
    case Test::Present:
      return value == 0;
    case Test::Errno:
      return errorNumber == 0;
  }
  return false;
}

std::optional<Integer> codeOf(const Verdict& verdict, Word value, const HandleSource& handles) {
  if (const auto& field = verdict.codeField)
    return integerOf(loadField(value, *field), field->scalar);
  const bool isCode = verdict.test <= wire::Test::MinusOne;
  if (verdict.code) {
    if (const auto code = callHelper(*verdict.code, isCode ? value : 0, handles, &value))
      return integerOf(*code, verdict.code->function->result().scalar);
  }
  return isCode ? std::optional(integerOf(value, verdict.scalar)) : std::nullopt;
}

}  // namespace

std::optional<Word> callHelper(const Helper& helper, Word subject, const HandleSource& handles,
                               const Word* parameters) {
  std::string unread;
  return invoke(helper, subject, handles, parameters, unread);
}

MaybeFailure initialise(const Routine& init, uint8_t* data, size_t size,
                        const HandleSource& handles) {
  const bool givesStruct = isStruct(init.helper.function->result());
  std::vector<Word> given(givesStruct ? size / sizeof(Word) + 4 : 0);
  std::string unread;
  const std::optional<Word> result =
      invoke(init.helper, wordOf(data), handles, nullptr, unread, given.data());
  if (!result) return FailureKind::NullFunction;
  if (givesStruct) std::memcpy(data, given.data(), size);
  return init.verdict ? judge(*init.verdict, *result, 0, handles) : std::nullopt;
}

MaybeFailure judge(const Verdict& verdict, Word value, int errorNumber,
                   const HandleSource& handles) {
  if (passes(verdict, value, errorNumber, handles)) return std::nullopt;
  const std::optional<Integer> code = codeOf(verdict, value, handles);
  const bool isReported = code || verdict.test == wire::Test::Present;
  Failure failure =
      failureOf(isReported ? FailureKind::Status : FailureKind::Invalid, verdict.source);
  failure.code = code;
  failure.message = readMessage(verdict.message, code ? code->word : errorNumber, value, handles);
  if (verdict.free) callHelper(*verdict.free, 0, handles, &value);
  return failure;
}

}  // namespace haft
