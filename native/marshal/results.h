// Brings what C gives to JavaScript: a call's results, or a callback's arguments.
//
// In order: `capture` on C's thread, while its pointers are good; then on the JavaScript thread
// `publish`, `adoptHandles`, and `writeFrame` once nothing more can disturb the frame.
#pragma once

#include <cstddef>
#include <forward_list>
#include <optional>
#include <vector>

#include "handle/context.h"
#include "marshal/memory.h"
#include "marshal/snapshot.h"
#include "plan/helper.h"

namespace haft {

// The raw values of a call: one for each parameter, then the result.
struct Positions {
  static constexpr size_t kUnknown = kUnknownCount;

  Word words[kMaxParameters + 1];
  size_t counts[kMaxParameters + 1];  // The elements of memory that the call itself provides.
};

class Results final : public HandleSource {
 public:
  Results(HandleContext& context, const std::vector<Output>& outputs, Positions& positions,
          Scratch& scratch, bool constructs = false)
      : context_(context),
        outputs_(outputs),
        positions_(positions),
        scratch_(scratch),
        constructs_(constructs) {}

  // Set if the call gave C memory inside its arguments.
  const OwnBlocks* ownBlocks = nullptr;

  // The first raw handle of a class among the outputs.
  std::optional<Word> find(const HandleClass& wanted) const override;

  // Measures and checks the data, copies it if `forLater` or if it is ours to free, and frees it.
  MaybeFailure capture(const HandleSource& handles, bool forLater);
  // Frees what is ours, unread. An owned handle is left for `adoptHandles`.
  void discard(const HandleSource& handles);
  // Makes the JavaScript values of everything but handles and views.
  MaybeFailure publish();
  // Makes the handles and views; after a failure, only the handles that must be freed.
  MaybeFailure adoptHandles(const std::vector<Handle*>& parents, bool failed);
  // The handle that was adopted from a position, or with none named the first.
  Handle* adopted(std::optional<size_t> source = {}) const;
  // The handles that these results have made ours to free.
  std::vector<Handle*> acquired() const;
  // Calls `visit` with the position and the handle of each that was adopted.
  template <typename Visitor>
  void forEachAdopted(Visitor visit) const {
    if (first_) visit(first_->output->source, *first_->adoption.handle);
    for (const Adopted& other : others_) visit(other.output->source, *other.adoption.handle);
  }
  // Lets the handles go: lent ones expire, and after a failure those that it acquired are closed.
  void release(bool failed);
  void writeFrame();
  // Gives the values of what does not travel in the frame, and returns how many they are.
  size_t listValues(napi_value* values) const;

  // In write_back.cc.
  // Copies what a callback wrote into its buffers back to C.
  void copyBack() const;
  // Whether a callback may change a struct among these.
  bool takesChanges() const;
  // Writes to C's structs the changes that JavaScript has listed in a Uint8Array.
  void applyChanges(napi_value changes) const;

 private:
  struct Staged {
    const uint8_t* data;
    size_t count;
    napi_value value;
    Slot slot;
    Snapshot* snapshot;
  };
  struct Adopted {
    Adoption adoption;
    const Output* output;
    bool isLent;
    lifetime::RecordRef record;
  };

  MaybeFailure captureMemory(const Output& output, Staged& staged, const HandleSource& handles,
                             bool copies);
  MaybeFailure finishSnapshot(const Output& output, Staged& staged,
                              const std::vector<Handle*>& parents, bool failed);
  static bool isWrittenBack(const wire::Type& type);
  Slot adoptOne(const Output& output, const Type& type, Word address,
                const std::vector<Handle*>& parents);

  HandleContext& context_;
  const std::vector<Output>& outputs_;
  Positions& positions_;
  Scratch& scratch_;
  bool constructs_;
  Staged staged_[kMaxParameters + 1];
  size_t captured_ = 0;
  std::optional<Adopted> first_;  // Apart from the rest, so that one handle costs no allocation.
  std::vector<Adopted> others_;
  std::forward_list<Snapshot> snapshots_;
};

}  // namespace haft
