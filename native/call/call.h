// One call, with everything that a declaration can ask for. lane.h is the short cut for plain ones.
//
//   prepare   reads and checks the arguments                     arguments.cc
//   begin     ends the handles that C is about to take or spoil  ownership.cc
//   execute   calls C and judges the outcome, on any thread      execute.cc
//   finish    settles who owns what, and hands over the results  call.cc, ownership.cc
#pragma once

#include <node_api.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "call/buffers.h"
#include "call/results.h"
#include "call/scope.h"

namespace haft {

// Runs a plan whose arguments are in the frame. `info` carries those that are not.
napi_value invoke(Environment& environment, const Plan& plan, napi_callback_info info);

// Takes over a call from the fast path, after C has returned.
napi_value resume(Environment& environment, const Plan& plan, Scope& scope, const Word* outs,
                  Handle* const* handles, Word result);

// Whether C may reach a kept callback from a call with these handles.
bool mayReachCallback(const Plan& plan, Handle* const* handles, size_t count);

inline bool mayRunJavaScript(const Environment& environment, const Plan& plan,
                             Handle* const* handles, size_t count) {
  return environment.loans.keptCallbacks > 0 && mayReachCallback(plan, handles, count);
}

class Call final : private HandleSource {
 public:
  Call(Environment& environment, const Plan& plan, AsyncCall* asyncCall = nullptr)
      : environment_(environment),
        plan_(plan),
        asyncCall_(asyncCall),
        results_(environment, plan.outputs, positions_, scratch_) {}
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  // All four steps, for a synchronous call.
  napi_value run(napi_callback_info info);
  // The last two, for a call that left the fast path after C had returned.
  napi_value resume(Scope& scope, const Word* outs, Handle* const* handles, Word result);

  // Each of these does nothing after a failure, but for `finish`, which must always come.
  void prepare(napi_callback_info info);
  void begin();
  void execute();
  napi_value finish(Scope* scope = nullptr);

  // For async calls, whose steps are far apart.
  void fetchArguments(napi_callback_info info);
  // Finishes it although JavaScript is no longer there to take the results.
  void abandon();
  bool hasFailed() const { return failure_.has_value(); }
  void fail(Failure failure);
  Handle* receiver() const { return plan_.receiver ? handles_[*plan_.receiver] : nullptr; }
  // Trades the uses of its handles for reservations while it waits in a queue, and back.
  std::vector<lifetime::Record*> reserve();
  void claim();
  // Finds the ancestors that helpers may ask for, since another thread cannot walk the graph.
  void findContexts();
  // Called in `finish` when it has let go of its handles; an async call releases its families here.
  std::function<void()> afterRelease;

 private:
  // What most calls do without.
  struct Extras {
    std::vector<std::pair<size_t, std::unique_ptr<Loan>>> loans;  // By parameter.
    std::vector<uint64_t> replaced;  // The `kept latest` loans that this call ends.
    std::unique_ptr<Notice> notice;
    std::vector<std::pair<size_t, Handle*>> elements;  // The handles in arrays, by parameter.
    std::vector<lifetime::RecordRef> reserved;
    std::optional<std::vector<std::pair<const HandleClass*, Word>>> contexts;
  };

  Extras& extras();
  size_t count() const { return plan_.parameters.size(); }
  void fail(const char* kind, size_t position) { fail(Failure(kind, position)); }
  template <typename Visitor>
  void forEachHandle(Visitor visit) const;
  std::vector<Handle*> allHandles() const;

  // arguments.cc
  Handle* takeHandle(size_t index, const Slot& slot, std::optional<size_t> element = {});
  void takeMemory(size_t index, const Slot& slot);
  uint8_t* takeString(size_t index, size_t& size);
  void relocate(size_t index, uint8_t* data);
  uint8_t* allocateLoan(size_t index, size_t size, bool zeroed);
  Loan& lend(size_t index);
  void takeCallback(size_t index);
  void takeUserData(size_t index);
  void takeNotifier(size_t index);
  void applySizes();
  void tellLength(size_t index);
  void allocate(size_t index);

  // execute.cc
  Word act();
  void conclude(int errorNumber);
  void runCheck(const HandleClass& handleClass, Word address);
  void explainFailure(int errorNumber);
  std::optional<Word> find(const HandleClass& wanted) const override;
  std::optional<Word> findAncestor(const HandleClass& wanted) const;
  bool isGone(size_t index) const;

  // ownership.cc
  std::vector<Handle*> parents() const;
  void finishConsuming();
  Handle* holder() const;
  void checkMissedCallbacks();
  void placeLoans();
  void passOnLoans();
  void reclaimLoans();
  void releaseAll();

  Environment& environment_;
  const Plan& plan_;
  AsyncCall* asyncCall_;
  Positions positions_;
  Handle* handles_[kMaxParameters];  // By parameter; each non-null one is in use.
  napi_value arguments_[kMaxParameters];
  const uint8_t*
      originals_[kMaxParameters];  // Where each buffer began, since C may move on a pointer.
  size_t taken_ = 0;               // How many of `handles_` are set.
  Scratch scratch_;
  Results results_;
  MaybeFailure failure_;
  std::unique_ptr<Extras> extras_;
  bool copies_ = false;         // C gets copies of JavaScript's memory.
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
