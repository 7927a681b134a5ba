#include "fast/short_call.h"

#include <algorithm>

#include "call/relations.h"

namespace haft {
namespace {

constexpr Effects kShortEffects =
    kRepeatedEffects.with({Effect::GivesHandles, Effect::TakesCallbacks});

bool isShortParameter(const Parameter& parameter) {
  if (parameter.indirect) return false;
  if (parameter.from != From::Argument)
    return parameter.from == From::Constant || parameter.from == From::Context;
  const Type& type = parameter.type;
  // What such a callback returns is kept with it.
  if (type.kind == TypeKind::Function) return !type.callback->answersByPlan;
  return type.kind == TypeKind::Number || type.kind == TypeKind::Handle;
}

}  // namespace

bool canBeShort(const Plan& plan) {
  if (!plan.does.areAmong(kShortEffects) || !plan.function->isPlain() || plan.valueCount > 1 ||
      !plan.blockSizes.empty() || isFloat(plan.function->result().scalar)) {
    return false;
  }
  const size_t result = plan.parameters.size();
  const auto isShortOutput = [&](const Output& output) {
    return output.source == result &&
           (output.type.kind == TypeKind::Number || output.type.kind == TypeKind::Handle);
  };
  const auto isRangeOfResult = [&](const Verdict& verdict) {
    return verdict.source == result && verdict.test == wire::Test::Ranges;
  };
  return std::all_of(plan.parameters.begin(), plan.parameters.end(), isShortParameter) &&
         std::all_of(plan.outputs.begin(), plan.outputs.end(), isShortOutput) &&
         std::all_of(plan.verdicts.begin(), plan.verdicts.end(), isRangeOfResult);
}

bool ShortCall::takeArguments() {
  if (RunningCall::isInRemoteCallback(context_)) return false;
  std::fill_n(row_, registers::kIntegers, 0);
  std::fill_n(row_ + registers::kIntegers, registers::kFloats, 0);
  size_t i = 0;
  for (const Parameter& parameter : plan_.parameters) {
    const Slot& slot = context_.frame->slots[i];
    const Type& type = parameter.type;
    Word& word = row_[plan_.function->registerOf(i)];
    if (parameter.from != From::Argument) {
      word = parameter.from == From::Constant ? parameter.constant.word
                                              : wordOf(Call::contextPlaceholder);
    } else if (type.kind == TypeKind::Number) {
      word = readNumber(slot, type.scalar);
    } else if (type.kind == TypeKind::Handle) {
      Handle& handle = context_.handles.table[slot.handle.index];
      if (!isReady(context_, handle, slot, *type.handleClass)) return false;
      word = handle.address;
      if (plan_.receiver == i) receiver_ = &handle;
      positions_[handleCount_] = static_cast<uint8_t>(i);
      handles_[handleCount_++] = &handle;
    } else {
      if (slot.memory.where == Where::Null) return false;
      callbackPosition_ = i;
    }
    i++;
  }
  return true;
}

bool ShortCall::lend(std::unique_ptr<Retained> callback) {
  Closure* closure = context_.takeClosure(plan_.parameters[callbackPosition_].type.callback);
  if (closure == nullptr) return false;
  lent_ = std::move(callback);
  lent_->closure = closure;
  closure->retained = lent_.get();
  closure->blocksItsThread.store(true, std::memory_order_release);
  row_[plan_.function->registerOf(callbackPosition_)] = wordOf(closure->code);
  return true;
}

void ShortCall::endLoan(RunningCall& running) {
  Closure& closure = *lent_->closure;
  if (closure.signalled) {
    MaybeFailure& failure = running.noteCallback().failure();
    if (!failure)
      failure =
          failureOfCallback(FailureKind::OtherThread, closure.signature.id, callbackPosition_);
  }
  closure.giveBack();
  context_.retainer.takeBack(std::move(lent_));
}

bool ShortCall::finish(RunningCall& running, Word result) {
  for (const Verdict& verdict : plan_.verdicts) {
    if (!isInRanges(verdict, result)) return false;
  }
  const Type* type = plan_.outputs.empty() ? nullptr : &plan_.outputs.front().type;
  if (type != nullptr && type->kind == TypeKind::Handle) {
    if (running.wasCalledBack() || context_.retainer.anyForParts ||
        (isNull(*type, result) && !type->nullable)) {
      return false;
    }
    running.leave();
    giveHandle(*type, result);
  } else {
    const bool isUnsafe =
        type != nullptr && type->mustBeSafe && !isSafeInteger(result, type->scalar);
    if (isUnsafe || !running.finishIfUnfailed()) return false;
    if (type != nullptr && context_.isRunning())
      writeNumber(context_.frame->slots[0], result, type->scalar);
  }
  if (context_.isRunning()) context_.frame->failed = 0;
  return true;
}

void ShortCall::giveHandle(const Type& type, Word address) {
  if (isNull(type, address)) {
    context_.undelivered.clear();
    context_.frame->slots[0].handle.index = kNullIndex;
    return;
  }
  // Adopting may call the library, and that JavaScript.
  lifetime::Graph& graph = context_.handles.graph;
  std::vector<Handle*> parents;
  if (handleCount_ > 0) parents.swap(context_.spareParents);
  parents.clear();
  for (size_t i = 0; i < handleCount_; i++) {
    lifetime::Graph::use(*handles_[i]);
    addParentsFrom(plan_.parameters[positions_[i]], *handles_[i], parents);
  }
  const Adoption adoption =
      context_.handles.adopt({address, *type.handleClass, type.ownership, type.lent, parents,
                              plan_.constructs || type.isDistinct, &type});
  if (handleCount_ > 0) parents.swap(context_.spareParents);
  const Slot slot = Handles::describe(adoption);
  const lifetime::RecordRef made(*adoption.handle);
  graph.release(*adoption.handle);
  for (size_t i = 0; i < handleCount_; i++) graph.release(*handles_[i]);
  context_.settle();

  if (!context_.isRunning()) return;
  context_.frame->slots[0] = slot;
  context_.undelivered.clear();
  if (adoption.isNew) context_.undelivered.push_back(made);
}

}  // namespace haft
