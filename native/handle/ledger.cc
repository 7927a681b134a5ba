#include "handle/ledger.h"

#include "handle/handle.h"
#include "support/immortal.h"

namespace haft {
namespace {

int64_t generationOf(napi_env env, napi_value cell) {
  napi_value value = nullptr;
  int64_t generation = -1;
  napi_get_named_property(env, cell, "generation", &value);
  napi_get_value_int64(env, value, &generation);
  return generation;
}

}  // namespace

// A kept callback or user data is an object whose `value` is what the user gave.
bool standForOneValue(napi_env env, const Retained& a, const Retained& b) {
  if (a.isUserData != b.isUserData || (a.closure == nullptr) != (b.closure == nullptr))
    return false;
  const LocalValues room(env);
  const auto valueOf = [&](const Retained& retained) {
    napi_value value = nullptr;
    if (napi_value box = retained.value.get()) napi_get_named_property(env, box, "value", &value);
    return value;
  };
  napi_value first = valueOf(a);
  napi_value second = valueOf(b);
  bool isSame = false;
  if (first != nullptr && second != nullptr) napi_strict_equals(env, first, second, &isSame);
  return isSame;
}

void Ledger::hold(napi_env env, Retained& retained) {
  napi_value value =
      retained.handle != nullptr ? retained.handle->findCell(env) : retained.value.get();
  if (value == nullptr) return;
  napi_value array = array_.get();
  if (array == nullptr) {
    array = js::array(env);
    array_ = Reference(env, array, Reference::Strength::Weak);
    tieToCell(env);
  }
  if (vacant_.empty()) vacant_.push_back(++length_);
  retained.place = vacant_.back();
  vacant_.pop_back();
  if (napi_set_element(env, array, retained.place - 1, value) == napi_ok) return;
  js::takeException(env);
  retained.pin = Reference(env, value, Reference::Strength::Strong);
}

void Ledger::drop(napi_env env, Retained& retained) {
  if (retained.place == 0) return;
  if (napi_value array = array_.get())
    js::setElement(env, array, retained.place - 1, js::null(env));
  vacant_.push_back(std::exchange(retained.place, 0));
  retained.pin = {};
}

void Ledger::pinKeeper(napi_env env) {
  napi_value cell = keepingAlive > 0 && keeper != nullptr ? keeper->findCell(env) : nullptr;
  pinnedKeeper_ = cell != nullptr ? Reference(env, cell, Reference::Strength::Strong) : Reference();
}

void Ledger::tieToCell(napi_env env) {
  pinKeeper(env);
  napi_value array = array_.get();
  if (array == nullptr) return;
  napi_value cell = keeper != nullptr ? keeper->findCell(env) : nullptr;
  // A cell from the last record at this index may or may not be used again. If it is, it says so.
  const bool tied = cell != nullptr &&
                    napi_set_named_property(env, cell, "kept", array) == napi_ok &&
                    generationOf(env, cell) == keeper->generation;
  array_ = Reference(env, array, tied ? Reference::Strength::Weak : Reference::Strength::Strong);
}

void Ledger::tieToCells(napi_env env, Ledger& a, Ledger& b) {
  // A local value holds the second array while the first takes its cell.
  static_cast<void>(b.array_.get());
  a.tieToCell(env);
  b.tieToCell(env);
}

// C may go on using the memory, so that is never freed.
void Ledger::abandon() {
  array_ = {};
  pinnedKeeper_ = {};
  for (const auto& [key, retained] : entries) {
    if (retained->memory) immortal<std::shared_ptr<uint8_t>>(std::move(retained->memory));
    retained->value = {};
    retained->pin = {};
  }
}

}  // namespace haft
