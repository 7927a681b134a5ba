#include "lifetime/separation.h"

#include <vector>

#include "lifetime/family.h"

namespace haft::lifetime {

// Gives whatever is still connected to `start` a family of its own. It is put off until a hold,
// because only then does it matter that two parts count as one.
void Separation::separate(Record& start) {
  const auto fresh = FamilyRef::make();
  fresh->hasCallbacks = start.family->hasCallbacks;
  std::vector<Record*> pending;
  const auto visit = [&](Record& record) {
    if (record.family == fresh) return;
    record.family = fresh;
    pending.push_back(&record);
  };
  for (visit(start); !pending.empty();) {
    const Record& record = *pending.back();
    pending.pop_back();
    for (Edge* edge = record.dependents; edge; edge = edge->amongDependents.next) {
      visit(*edge->from);
    }
    for (Edge* edge = record.dependencies; edge; edge = edge->amongDependencies.next) {
      fresh->hasKeeps |= !edge->toParent;
      visit(*edge->to);
    }
  }
}

bool Separation::breakAway(Record& /*record*/) { return false; }

}  // namespace haft::lifetime
