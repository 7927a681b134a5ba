// Calls that haft makes on its own, and the judging of raw C values. Safe on any thread, as far as
// the `HandleSource` is.
#pragma once

#include <cstddef>
#include <optional>

#include "plan/failure.h"
#include "plan/plan.h"

namespace haft {

// Where a helper's handle parameters come from.
class HandleSource {
 public:
  virtual std::optional<Word> find(const HandleClass& wanted) const = 0;

 protected:
  ~HandleSource() = default;
};

// For the audit: the helper that this thread is inside of, and what that is about.
struct RunningHelper {
  const wire::Declaration* declaration = nullptr;
  Word subject = 0;
};
inline thread_local RunningHelper runningHelper;

// Gives nothing, and does not call, if a handle that the helper needs is not to be found.
std::optional<Word> callHelper(const Helper& helper, Word subject, const HandleSource& handles,
                               const Word* parameters = nullptr);

// Has a struct's `init` fill it.
MaybeFailure initialise(const Routine& init, uint8_t* data, size_t size,
                        const HandleSource& handles);

// The failure that a value is, with the library's message. An error object is freed.
MaybeFailure judge(const Verdict& verdict, Word value, int errorNumber,
                   const HandleSource& handles);

}  // namespace haft
