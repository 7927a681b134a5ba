// The audit of one call, which HAFT_AUDIT=1 asks for. docs/audit.md says what it finds.
//
//   guarded.h    the memory that C is given            faults.h     crashes
//   allocator.h  a library's `malloc` and `free`       findings.h   whom to blame, and the wording
//   heap.h       the blocks that those have given      leaks.h      what is left at exit
//   session.h    an environment's handles and stacks   callbacks.h  callbacks
#pragma once

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "audit/faults.h"
#include "audit/guarded.h"
#include "audit/session.h"
#include "marshal/results.h"

namespace haft::audit {

class AuditedCall {
 public:
  // It may run JavaScript.
  AuditedCall(HandleContext& context, const Plan& plan);

  Visit* visit() { return &visit_; }

  // While the call is prepared.
  void noteHandle(size_t position, Handle& handle);
  void noteCallback(size_t position, Closure& closure);
  // Copies the memory of a parameter to guarded blocks, which last as long as this call and the
  // result do. `blocks` is told of them, if it is not null. Gives null if the memory has to stay.
  std::shared_ptr<uint8_t> guardMemory(size_t position, uint8_t* data, size_t size,
                                       OwnBlocks* blocks);

  // Calls the function, on any thread.
  Word callFunction(Word* words, void* structResult);

  // When ownership has been settled, and before any destructor runs.
  void conclude(const Results& results, const Word* words);

 private:
  // Where a block came from, if C's changes must go back there.
  struct Copy {
    const uint8_t* data;
    uint8_t* original;
    size_t size;
  };

  Place placeOf(size_t position) const { return {visit_.site, position}; }
  Guarded describe(size_t position, size_t size) const;
  std::shared_ptr<uint8_t> guardImage(size_t position, uint8_t* image, size_t size,
                                      OwnBlocks* blocks);
  void claimResults(const Word* words);
  void noteViews(const Word* words);

  HandleContext& context_;
  const Plan& plan_;
  Session& session_;
  Visit visit_;
  std::vector<std::pair<size_t, Handle*>> handles_;
  std::vector<std::shared_ptr<uint8_t>> memory_;
  std::vector<Copy> copies_;
};

// The audit of one run of a destructor.
class AuditedDestructor {
 public:
  // It may run JavaScript.
  AuditedDestructor(HandleContext& context, Handle& handle, const Declaration& declaration);

  Visit* visit() { return &visit_; }
  void conclude(bool wasRefused);

 private:
  Session& session_;
  Visit visit_;
  Word address_;
};

}  // namespace haft::audit
