// Questions about a record's ancestors. Answers that took a long walk are remembered along the way,
// so that a chain of any depth costs little more than a short one.
#pragma once

#include <vector>

#include "lifetime/record.h"

namespace haft::lifetime {

Record* nearestAncestor(Record& record, const Kind& kind);

// A record counts as descending from itself.
bool descendsFrom(Record& record, Record& ancestor);

// The records that a C object lies inside of: on each way up, the first that is owned or has no
// parent. An owned record is its own. Empty if they are too many to list.
std::vector<Record*> ownersOf(Record& record);

// The same, where each way goes to its very end.
std::vector<Record*> rootsOf(Record& record);

// For when a record's parents or its ownership change.
void forgetAncestry(Record& record);

}  // namespace haft::lifetime
