// The general call: all that a declaration can ask. fast/ has the short cuts for plain ones.
//
//   prepare   reads and checks the arguments                     arguments.cc, sizes.cc
//   begin     ends the handles that C is about to take or spoil  ownership.cc
//   execute   calls C and judges the outcome, on any thread      execute.cc
//   finish    settles who owns what, and fills the frame         call.cc, ownership.cc
//
// It reaches JavaScript's values only through `values` and its results, and a plan that has none
// touches only the frame and the records.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "audit/audited_call.h"
#include "call/running_call.h"
#include "marshal/link.h"
#include "marshal/memory.h"
#include "marshal/passed_values.h"
#include "marshal/results.h"

namespace haft {

constexpr Effects kTakesMemory{Effect::TakesText, Effect::TakesBuffers, Effect::TakesRecords,
                               Effect::TakesArrays};
constexpr Effects kHasBeginning{Effect::EndsHandles, Effect::Releases, Effect::ClearsKeptMessage};
constexpr Effects kMakesRecords{Effect::GivesHandles, Effect::GivesViews};

// What a fast path hands to the general call, when C has returned and something is unusual.
struct Returned {
  RunningCall& running;
  Handle* const* handles;
  const Word* outs;
  Word result;
  int errorNumber = 0;
};

// Whether C may reach a kept callback from a call with these handles.
bool mayReachCallback(const Plan& plan, Handle* const* handles, size_t count);

inline bool mayRunJavaScript(const CallContext& context, const Plan& plan, Handle* const* handles,
                             size_t count) {
  return context.retainer.keptCallbacks > 0 && mayReachCallback(plan, handles, count);
}

class Call final : private HandleSource {
 public:
  Call(CallContext& context, const Plan& plan, AsyncCall* asyncCall = nullptr)
      : context_(context),
        plan_(plan),
        asyncCall_(asyncCall),
        results_(context, plan.outputs, positions_, scratch_, plan.constructs) {}
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  // What `= context` gives. Each callback has a closure of its own, so nothing is looked up by it.
  alignas(16) static inline uint8_t contextPlaceholder[16];

  // Needed by `prepare` and by `finish`, if the plan can be passed any.
  PassedValues* values = nullptr;

  // All four steps, for a synchronous call.
  void run();
  // The last two, for a call that left a fast path.
  void resume(const Returned& returned);

  // Each of these does nothing after a failure, but for `finish`, which must always come.
  void prepare();
  void begin();
  void execute();
  void finish(RunningCall* running = nullptr);

  bool hasFailed() const { return static_cast<bool>(failure_); }
  bool givesValues() const { return plan_.givesValues; }
  Failure takeFailure() { return std::move(*failure_); }
  const Results& results() const { return results_; }

  // For async calls, whose steps are far apart.
  void fail(Failure failure);
  // Finishes it although JavaScript is no longer there to take the results.
  void abandon();
  std::vector<Handle*> allHandles() const;
  Handle* receiver() const { return plan_.receiver ? handles_[*plan_.receiver] : nullptr; }
  // Trades the uses of its handles for reservations while it waits in a queue, and back.
  std::vector<lifetime::Record*> reserve();
  void claim();
  // Finds the ancestors that helpers may ask for, since another thread cannot walk the graph.
  void findContexts();
  // Called in `finish` when it has let go of its handles; an async call releases its families here.
  std::function<void()> afterRelease;

 private:
  // A pointer inside an argument, whose length has yet to be checked or told.
  struct Measured {
    size_t parameter;
    size_t number;  // Among the links.
    Link link;
  };

  struct Original {
    const uint8_t* data;
    size_t size;
  };

  // What most calls do without.
  struct Extras {
    std::vector<std::pair<size_t, std::unique_ptr<Retained>>> retained;  // By parameter.
    std::vector<uint64_t> replaced;  // The ids of what this call replaces as the latest.
    std::vector<uint64_t> released;  // Those of the values, but for handles, that it releases.
    std::shared_ptr<Notice> notice;
    std::vector<std::pair<size_t, Handle*>>
        elements;  // The handles inside arguments, by parameter.
    std::vector<Measured> measured;
    OwnBlocks ownBlocks;
    std::vector<Handle*> heldBlocks;  // In use, since C has their views uncopied.
    std::vector<lifetime::RecordRef> reserved;
    std::optional<std::vector<std::pair<const HandleClass*, Word>>> contexts;
  };

  Extras& extras();
  size_t count() const { return plan_.parameters.size(); }
  HomeThread* home() const { return plan_.function ? plan_.function->thread() : nullptr; }
  bool does(Effect effect) const { return plan_.does.has(effect); }
  void fail(FailureKind kind, size_t position) { fail(failureOf(kind, position)); }
  void fail(MaybeFailure failure) {
    if (failure) fail(std::move(*failure));
  }
  void copyBack();
  template <typename Visitor>
  void forEachHandle(Visitor visit) const;

  audit::Visit* visit() const { return audit_ ? audit_->visit() : nullptr; }

  // audited.cc
  bool mustStay(size_t index) const;
  void guardMemory();

  // arguments.cc
  Handle* takeHandle(size_t index, const Type& type, const Slot& slot,
                     std::optional<size_t> element = {});
  void takeMemory(size_t index, const Slot& slot);
  uint8_t* takeString(size_t index, size_t& size);
  uint8_t* allocateFor(size_t index, size_t size, bool zeroed, bool isRetained);
  Retained& retain(size_t index);
  Word takeCallback(size_t index, const Type& type, Reference function);
  Word takeUserData(size_t index, Reference box);
  Word takeNotifier(size_t index);

  // buffers.cc
  // Whether JavaScript's memory could move, or be freed, before C has finished.
  bool mayBeDisturbed() const;
  bool isGivenCallback() const;
  bool endsDescendants() const;
  // Whether a buffer will stay where it is all the same, which this sees to.
  bool holdInPlace(size_t index, uint8_t*& data, size_t size);

  // links.cc
  void applyLinks(size_t index, uint8_t* data, size_t size);
  void fillDefaults(const Type& type, uint8_t* place, const uint8_t* mask);

  // access.cc
  void checkAssignment();
  Word access();

  // answer.cc
  bool isDeclined(size_t index) const;
  void copyAnswers();
  void placeAnswers();

  // sizes.cc
  void applySizes();
  Operands operands() const { return {positions_.words, positions_.counts}; }
  std::optional<size_t> toldFor(size_t index, size_t length);
  void tellLength(size_t index);
  void allocate(size_t index);
  void requireLength(size_t index, const Type& type, size_t count, const Operands& given);
  void checkLeastSizes();

  // execute.cc
  Word act();
  void conclude(int errorNumber);
  void runCheck(const HandleClass& handleClass, Word address);
  void explainFailure(int errorNumber);
  std::optional<Word> find(const HandleClass& wanted) const override;
  bool isGone(size_t index) const;

  // blocks.cc
  void measureBlocks();
  void noteBlockSizes();

  // kept_message.cc
  Retained* keptMessageOf(const Handle& handle) const;
  void clearKeptMessages();
  void readKeptMessage();

  // released.cc
  bool isKeptForReceiver(const Retained& retained, const Keepers& keepers,
                         const std::string& label) const;
  void findReleased();
  void endReleased();

  // ownership.cc
  void endHandles();
  std::vector<Handle*> parents() const;
  void finishConsuming();
  void takeOver();
  Handle* holder() const;
  std::vector<std::shared_ptr<uint8_t>> structsOfHandles(const Handle* made) const;
  void checkMissedCallbacks();
  void placeRetained();
  void passOnRetained();
  void reclaimRetained();
  void releaseAll();

  CallContext& context_;
  const Plan& plan_;
  AsyncCall* asyncCall_;
  Positions positions_;
  Handle* handles_[kMaxParameters];  // By parameter; each non-null one is in use.
  // Where each buffer began, since C may move on a pointer.
  Original originals_[kMaxParameters];
  size_t taken_ = 0;  // How many of `handles_` are set.
  Scratch scratch_;
  Results results_;
  MaybeFailure failure_;
  std::unique_ptr<Extras> extras_;
  std::unique_ptr<audit::AuditedCall> audit_;  // Only with HAFT_AUDIT=1.
  uint64_t inPlace_ = 0;        // A bit for each parameter that `holdInPlace` has held.
  bool copies_ = false;         // C gets copies of all other memory of JavaScript's.
  bool exposesMemory_ = false;  // C gets some of it uncopied.
  bool consuming_ = false;      // Its consumed handles are marked so.
  bool ran_ = false;
  bool accepted_ = false;  // C reported success, so it has taken what it consumes.
  bool succeeded_ = false;
};

template <typename Visitor>
void Call::forEachHandle(Visitor visit) const {
  for (size_t i = 0; i < taken_; i++) {
    if (handles_[i] != nullptr) visit(i, *handles_[i]);
  }
  if (!extras_) return;
  for (const auto& [index, handle] : extras_->elements) {
    if (handle != nullptr) visit(index, *handle);
  }
}

}  // namespace haft
