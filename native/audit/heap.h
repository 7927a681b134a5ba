// The blocks that libraries have allocated, as allocator.cc sees them come and go. Where that does
// not work there are none, and so nothing here finds any. The caller of each has the lock.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>

#include "audit/site.h"

namespace haft::audit::heap {

// Why a block is of interest at exit. Where there are several reasons, the first here counts.
enum class Claim : uint8_t {
  Held,      // An owned handle has it, so it is no leak.
  Survived,  // It was given to its destructor.
  Fresh,     // The call that allocated it gave it, and haft does not free it.
  Left,      // Something that was given to its destructor pointed to it.
  Inside,    // A struct that C filled pointed to it.
  Consumed,  // C was said to take it over.
  Older,     // A later call gave it, and haft does not free it.
  None,
};

struct Interest {
  Claim claim = Claim::None;
  Place place;
};

// Who freed a block.
struct Freeing {
  SiteRef site;                   // None on a thread of the library's own.
  std::optional<size_t> ownedAt;  // Set if haft did, since a result there says `owned`.
};

struct Allocation {
  size_t size = 0;
  size_t usable = 0;   // As the allocator tells it.
  uint64_t visit = 0;  // The number of the call that allocated it.
  // It has whole pages, and so can be made untouchable when it is freed.
  bool isPaged = false;
  bool hasHandle = false;
  Interest interest;
  // It has been freed, and is held back so that a later use of it can be told.
  std::optional<Freeing> freeing;
};

using Blocks = std::map<Word, Allocation>;
using Entry = Blocks::value_type;

Blocks& blocks();
// The block that an address lies in, freed or not.
Entry* at(Word address);

// Does nothing unless the address lies in a live block. `Survived` ends `Held`.
void claim(Word address, const Interest& interest);
// Claims each block that some memory points to.
void claimTargets(Span memory, const Interest& interest);
// For what is about to be given to its destructor.
void claimAround(Word address, const Place& place);

// Copies memory that may be gone or protected. False if it is, or if the system will not say.
bool readSafely(Span memory, void* target);

}  // namespace haft::audit::heap
