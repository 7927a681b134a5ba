// The vocabulary of the lifetime graph. Nothing in this folder knows of Node-API.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "wire/frame.h"
#include "wire/plan.h"

namespace haft::lifetime {

class Family;
struct Record;

enum class State : uint8_t {
  Free,       // The storage holds no record.
  Open,       // The only state in which a call may take it.
  Consuming,  // A running call may be taking it over.
  Closing,    // Closed for JavaScript; its destructor waits for something.
  Freeing,    // Its destructor is running.
};

using wire::Ending;
using wire::Ownership;

// A counted reference to a family. std::shared_ptr is twice the size, in each of millions of
// records, and its atomic count is felt in every callback.
class FamilyRef {
 public:
  FamilyRef() = default;
  FamilyRef(const FamilyRef& other);
  FamilyRef(FamilyRef&& other) noexcept : family_(std::exchange(other.family_, nullptr)) {}
  // By value, so that `other` may belong to the family that this lets go of.
  FamilyRef& operator=(FamilyRef other) noexcept {
    std::swap(family_, other.family_);
    return *this;
  }
  ~FamilyRef() {
    if (family_ != nullptr) letGo();
  }

  static FamilyRef make();

  Family* get() const { return family_; }
  Family& operator*() const { return *family_; }
  Family* operator->() const { return family_; }
  explicit operator bool() const { return family_ != nullptr; }
  bool operator==(const FamilyRef& other) const { return family_ == other.family_; }

 private:
  void letGo();

  Family* family_ = nullptr;
};

// A class of records.
struct Kind {
  const Kind* parent = nullptr;
  const Kind* root = this;
  bool isView = false;  // Its records are memory, which JavaScript uses and no call takes.

  Kind() = default;
  Kind(const Kind&) = delete;
  Kind& operator=(const Kind&) = delete;

  bool isA(const Kind& other) const {
    for (const Kind* kind = this; kind != nullptr; kind = kind->parent) {
      if (kind == &other) return true;
    }
    return false;
  }
};

struct Edge;

// The edges from one keeper to what it keeps. They name it only through this, so that all of them
// can pass to another keeper at once.
struct Keeps {
  Record* keeper = nullptr;
  Edge* first = nullptr;
};

// `from()` needs `to`, so it is freed first. The graph owns the edges from children to parents; an
// edge from a keeper to what it keeps belongs to whoever made it.
struct Edge {
  struct Links {
    Edge* previous = nullptr;
    Edge* next = nullptr;
  };

  union {
    Record* child = nullptr;
    Keeps* keeps;
  };
  Record* to = nullptr;
  Links amongDependents;  // of `to`
  Links amongOwn;         // The parents, or the keeps, of `from()`.
  bool toParent = false;
  bool settled = false;  // Closing `to` has been through here, and left nothing open.

  Record& from() const { return toParent ? *child : *keeps->keeper; }
};

// The first ancestors, on every way up from a record, that pass some test.
struct Frontier {
  struct Found {
    Record* record;
    size_t distance;
  };

  const void* test = nullptr;
  std::vector<Found> found;  // Nearest first.
  bool isCutShort = false;
};

// What few records need.
struct Details {
  std::unique_ptr<Keeps> keeps;
  // The dependent by which this record was last found to be wanted (cycles.cc).
  Edge* lead = nullptr;
  // A ring of the records that stand for one C object.
  Record* nextTwin = nullptr;
  Record* previousTwin = nullptr;

  // What is remembered of its ancestors (ancestry.cc). A line is a run of only parents; `top` is
  // where this one's ends, and null until it is known.
  std::vector<Frontier> frontiers;
  Record* top = nullptr;
  Record* skip = nullptr;
  size_t depth = 0;
};

// One C object. Its storage never moves and is reused, so `generation` tells one tenant from the
// next.
struct Record {
  Record() : dropped(), revoked(), lent(), exposed(), torn(), postponed() {}

  uint64_t address = 0;
  const Kind* kind = nullptr;
  uint32_t generation = 0;
  State state = State::Free;
  Ownership ownership = Ownership::Owned;
  Ending ending = Ending::None;
  bool dropped : 1;    // JavaScript let go of it.
  bool revoked : 1;    // C has taken it over, invalidated it, or its callback has returned.
  bool lent : 1;       // It, or an ancestor, expires when a callback returns.
  bool exposed : 1;    // Other code has seen its capsule, so its storage cannot be reused yet.
  bool torn : 1;       // It is among its family's tears.
  bool postponed : 1;  // It waits for its family to be released.
  uint32_t uses = 0;
  uint32_t reservations = 0;  // Queued calls. They outlast a close, but not being revoked.
  uint64_t mark = 0;          // Scratch for one traversal.
  uint64_t age = 0;           // Greater is newer.
  // Borrowed children come first, so that invalidating never walks the others. Settled edges lie
  // together, so that closing again never walks those.
  Edge* dependents = nullptr;
  Edge* parents = nullptr;
  FamilyRef family;  // None until it is connected or held.
  std::unique_ptr<Details> details;

  Details& detailed() {
    if (!details) details = std::make_unique<Details>();
    return *details;
  }
  Edge* keeps() const { return details && details->keeps ? details->keeps->first : nullptr; }
  Record* twin() const { return details ? details->nextTwin : nullptr; }

  // Whether JavaScript has no more use for it.
  bool isEnding() const { return state == State::Closing || (state == State::Open && dropped); }
  // Whether no call has any, either.
  bool isIdle() const { return isEnding() && uses == 0 && (reservations == 0 || revoked); }
};

// A reference that notices when its record is freed, as any destructor may cause.
class RecordRef {
 public:
  explicit RecordRef(Record& record) : record_(&record), age_(record.age) {}

  Record* get() const {
    return record_->age == age_ && record_->state != State::Free ? record_ : nullptr;
  }
  bool operator<(const RecordRef& other) const { return age_ < other.age_; }

 private:
  Record* record_;
  uint64_t age_;
};

}  // namespace haft::lifetime
