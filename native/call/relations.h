#pragma once

#include <algorithm>
#include <vector>

#include "handle/handle.h"
#include "lifetime/edges.h"

namespace haft {

// Adds the parents that an argument gives the results of its call, each once.
inline void addParentsFrom(const Parameter& parameter, Handle& argument,
                           std::vector<Handle*>& parents) {
  const auto add = [&](Handle* parent) {
    if (std::find(parents.begin(), parents.end(), parent) == parents.end())
      parents.push_back(parent);
  };
  if (parameter.relation == wire::Relation::Sibling && argument.parents != nullptr) {
    for (const lifetime::Edge& edge : lifetime::parentsOf(argument)) add(asHandle(edge.to));
  } else if (parameter.relation != wire::Relation::None && parameter.consume == Consume::No) {
    add(&argument);
  }
}

}  // namespace haft
