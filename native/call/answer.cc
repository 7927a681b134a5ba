// What a callback returns, if it is more than numbers, is taken as the arguments of a call are.
// This is the end of such a call: the values go to the callback, which keeps what they point to.

#include <algorithm>
#include <cstring>
#include <string>

#include "call/answering.h"
#include "call/call.h"
#include "ffi/c_runtime.h"
#include "plan/types.h"

namespace haft {

bool Call::isDeclined(size_t index) const {
  return plan_.is(Action::Answer) && ((context_.answering->declined >> index) & 1) != 0;
}

// Before anything is ended, since it can fail.
void Call::copyAnswers() {
  Answering& answering = *context_.answering;
  std::copy_n(positions_.words, count(), answering.words);
  for (const auto& [position, scalar, size] : answering.closure.signature.written) {
    if (scalar != Scalar::Void) continue;
    answering.words[position] =
        wordOf(answering.scratch.copy(pointerOf(positions_.words[position]), size));
    if (answering.words[position] == 0) return fail(FailureKind::TooLarge, position);
  }
  // What is `owned` is for C to free.
  std::vector<std::unique_ptr<void, void (*)(void*)>> copies;
  for (size_t i = 0; i < count(); i++) {
    const Parameter& parameter = plan_.parameters[i];
    if (parameter.consume == Consume::No || parameter.type.kind != TypeKind::Pointer ||
        parameter.linked || answering.words[i] == 0 || isDeclined(i))
      continue;
    const size_t size = positions_.counts[i] * parameter.type.to->size;
    void* copy = copies.emplace_back(c_runtime::calloc(size + kSlack), c_runtime::free).get();
    if (copy == nullptr) return fail(FailureKind::TooLarge, i);
    answering.words[i] = wordOf(std::memcpy(copy, pointerOf(positions_.words[i]), size));
  }
  for (auto& copy : copies) static_cast<void>(copy.release());
}

void Call::placeAnswers() {
  Retainer& retainer = context_.retainer;
  Answering& answering = *context_.answering;
  // If it has been released while it ran, nothing can say how long C needs these.
  Retained* callback =
      answering.closure.lease == answering.lease ? answering.closure.retained : nullptr;
  const Keepers keepers = callback != nullptr ? retainer.keepersOf(*callback) : Keepers();
  Answers forEver;
  if (callback != nullptr && !callback->answers) callback->answers = std::make_unique<Answers>();
  Answers& answers = callback != nullptr ? *callback->answers : forEver;
  extras().replaced = std::exchange(answers.latest, {});

  const Lending* lending = retainer.lending;
  const std::vector<Handle*> lenders =
      lending->lenders != nullptr ? lending->lenders->list() : std::vector<Handle*>();
  Handle* heir =
      lending->receiver != nullptr || lenders.empty() ? lending->receiver : lenders.front();
  AsyncCall* asyncCall = context_.running.load()->noteCallback().asyncCall;
  forEachHandle([&](size_t index, Handle& handle) {
    if (isGone(index)) return retainer.bequeath(handle, heir);
    // C goes on using it on another thread, as it does the call's arguments.
    if (asyncCall != nullptr && !handle.lent && !isDeclined(index))
      context_.handles.graph.families.acquire(asyncCall->hold, handle);
    if (!handle.lent && !isDeclined(index)) retain(index).handle = &handle;
  });

  for (auto& [index, retained] : extras_->retained) {
    const Parameter& parameter = plan_.parameters[index];
    // A callback that gives the same again and again must not pile it up.
    if (parameter.keep == Keep::Always &&
        (retained->handle != nullptr || isString(parameter.type))) {
      const std::string key = retained->handle != nullptr
                                  ? 'h' + std::to_string(retained->handle->age)
                                  : 's' + std::string(pointerOf<char>(positions_.words[index]),
                                                      positions_.counts[index]);
      const auto [known, isNew] = answers.known.try_emplace(key, positions_.words[index]);
      if (retained->handle == nullptr) answering.words[index] = known->second;
      if (!isNew) continue;
    }
    (parameter.keep == Keep::Latest ? answers.latest : answers.lasting).push_back(retained->id);
    retained->awaitsNotice = callback != nullptr && callback->awaitsNotice;
    retainer.keep(std::move(retained), keepers);
  }
}

}  // namespace haft
