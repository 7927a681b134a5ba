// `released`: C lets go of something that the receiver kept.
//
// One call ends one keep, since C may hold a value as often as it was given it. For a handle, the
// keeps of calls that failed go with it.

#include <algorithm>
#include <cstring>

#include "call/call.h"
#include "call/setting.h"
#include "plan/closure.h"
#include "plan/types.h"

namespace haft {

bool Call::isKeptForReceiver(const Retained& retained, const Keepers& keepers,
                             const std::string& label) const {
  if (retained.isStandIn || retained.key.function == nullptr) return false;
  if (!label.empty() && retained.label != label) return false;
  if (keepers.empty()) return retained.keeper() == nullptr;
  return std::find(keepers.begin(), keepers.end(), retained.keeper()) != keepers.end();
}

// C knows what it keeps by its address, so it gets the one that it got then.
void Call::findReleased() {
  if (!context_.isRunning()) return;
  const Keepers keepers = context_.retainer.keepersOf(receiver());
  const Entries& entries = context_.retainer.entriesOf(keepers);
  const Word keptFor = receiver() != nullptr ? receiver()->address : 0;
  const std::string label = Setting(plan_, positions_).label();

  for (size_t i = 0; i < count(); i++) {
    const Type& type = plan_.parameters[i].type;
    Word& word = positions_.words[i];
    if (!plan_.parameters[i].released || handleIn(type) != nullptr || word == 0) continue;
    const Retained* given = nullptr;
    for (const auto& [index, retained] : extras().retained) {
      if (index == i) given = retained.get();
    }
    const auto isGiven = [&](const Retained& kept) {
      if (type.kind != TypeKind::Pointer) return standForOneValue(context_.env, kept, *given);
      return kept.memory && kept.size == positions_.counts[i] * type.to->size &&
             std::memcmp(kept.memory.get(), pointerOf(word), kept.size) == 0;
    };

    const Retained* found = nullptr;
    for (auto entry = entries.lower_bound({keptFor});
         entry != entries.end() && entry->first.receiver == keptFor; ++entry) {
      const Retained& kept = *entry->second;
      if (!isKeptForReceiver(kept, keepers, label) || !isGiven(kept)) continue;
      if (found == nullptr || found->wasRefused) found = &kept;
      if (!kept.wasRefused) break;
    }
    if (found == nullptr) continue;
    if (!found->awaitsNotice) extras_->released.push_back(found->id);
    if (type.kind == TypeKind::Pointer) {
      // The call may outlast the keep.
      word = wordOf((retain(i).memory = found->memory).get());
    } else {
      word = found->closure != nullptr ? wordOf(found->closure->code) : found->id;
    }
  }
}

void Call::endReleased() {
  Retainer& retainer = context_.retainer;
  Extras& own = extras();
  own.replaced.insert(own.replaced.end(), own.released.begin(), own.released.end());
  const Keepers keepers = retainer.keepersOf(receiver());
  const Word keptFor = receiver() != nullptr ? receiver()->address : 0;
  const std::string label = Setting(plan_, positions_).label();
  forEachHandle([&](size_t index, Handle& handle) {
    if (!plan_.parameters[index].released) return;
    bool isEnded = false;
    for (Retained* kept : retainer.keepsOf(keptFor, handle.address)) {
      if (kept->awaitsNotice || !isKeptForReceiver(*kept, keepers, label)) continue;
      // An object and its first member may be two handles with one address.
      if (kept->handle != nullptr && kept->handle->kind->root != handle.kind->root) continue;
      if (!kept->wasRefused && std::exchange(isEnded, true)) continue;
      retainer.forgetKeep(*kept);
      own.replaced.push_back(kept->id);
    }
  });
}

}  // namespace haft
