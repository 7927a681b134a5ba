// What the audit remembers of calls and of objects, so that a report can name them long afterwards.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "plan/helper.h"

namespace haft::audit {

using wire::Declaration;
using wire::Ownership;

struct Object;

// A handle's part in a call.
struct Party {
  size_t position;
  std::weak_ptr<const Object> object;
};

// One call, or one run of a destructor.
struct Site {
  std::shared_ptr<const Declaration> declaration;
  std::string stack;
  std::vector<Party> arguments;
  std::shared_ptr<const Object> destroyed;  // Set for a destructor.
  // The pointers among its results that haft frees, by position. One inside a struct is 0.
  std::vector<std::pair<size_t, Word>> owned;
};

using SiteRef = std::shared_ptr<const Site>;

// A parameter of one call, or its result.
struct Place {
  SiteRef site;
  size_t position = 0;

  const wire::Declared& declared() const { return site->declaration->positions[position]; }
  explicit operator bool() const { return site != nullptr; }
};

// What a handle stood for.
struct Object {
  std::string name;
  Ownership ownership = Ownership::Owned;
  bool isView = false;
  bool isFresh = false;  // The call that gave it also allocated it.
  Place origin;          // None if a callback or another addon brought it.
  // The latest calls that took it with another handle, or made a handle from it.
  std::vector<SiteRef> meetings;
};

struct Span {
  Word start = 0;
  size_t size = 0;

  bool holds(Word address) const { return address - start < size; }
};

// A call while it lasts. The threads that work for it point to it.
struct Visit {
  std::shared_ptr<Site> site;
  uint64_t number = 0;
  bool makesObjects = false;  // What it allocates may come to be a handle's.
  size_t pagedBlocks = 0;
  std::vector<Span> freed;  // Only the blocks in which a handle has pointed.
};

// What a thread is doing. While a callback runs, that is nothing.
struct Activity {
  Visit* visit = nullptr;
  bool isInFunction = false;  // In the declared function itself; `runningHelper` is for the others.
};

inline thread_local Activity activity;

inline bool isInC() { return activity.isInFunction || runningHelper.declaration != nullptr; }
inline SiteRef runningSite() { return activity.visit != nullptr ? activity.visit->site : nullptr; }

}  // namespace haft::audit
