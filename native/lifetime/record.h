// The vocabulary of the lifetime graph. Nothing in this folder knows of Node-API.
#pragma once

#include <cstdint>
#include <utility>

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

// Why a record is no longer open. src/binding/cells.ts has a sentence for each.
enum class Ending : uint8_t {
  None,
  Closed,
  ParentClosed,
  Consumed,
  Invalidated,
  Returned,
  OwnerClosed
};

enum class Ownership : uint8_t { Owned, Borrowed, Static };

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

// `from` needs `to`, so `from` is freed first. The graph owns the edges from children to parents;
// an edge from a keeper to what it keeps belongs to whoever made it.
struct Edge {
  struct Links {
    Edge* previous = nullptr;
    Edge* next = nullptr;
  };

  Record* from = nullptr;
  Record* to = nullptr;
  Links amongDependents;    // of `to`
  Links amongDependencies;  // of `from`
  bool toParent = false;
};

// One C object. Its storage never moves and is reused, so `generation` tells one tenant from the
// next.
struct Record {
  uint64_t address = 0;
  const Kind* kind = nullptr;
  uint32_t generation = 0;
  State state = State::Free;
  Ownership ownership = Ownership::Owned;
  Ending ending = Ending::None;
  bool dropped = false;  // JavaScript let go of it.
  uint32_t uses = 0;
  uint32_t reservations = 0;  // Queued calls. They outlast a close, but not being revoked.
  bool revoked = false;       // C has taken it over, invalidated it, or ended its loan.
  bool lent = false;          // It, or an ancestor, expires when a callback returns.
  bool exposed = false;  // Other code has seen its capsule, so its storage cannot be reused yet.
  uint32_t mark = 0;     // Scratch for one traversal.
  uint64_t age = 0;      // Greater is newer.
  Edge* dependents = nullptr;
  Edge* dependencies = nullptr;
  FamilyRef family;  // None until it is connected or held.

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
