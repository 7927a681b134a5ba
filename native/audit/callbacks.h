// Callbacks under the audit.
#pragma once

#include <atomic>

#include "audit/site.h"
#include "plan/closure.h"

namespace haft::audit {

// Whether any environment of the process has started the audit.
inline std::atomic<bool> isOn{false};

// So many of a type rest before one is used again, and a late call to any of those is reported.
constexpr size_t kRestingClosures = 16'384;

void noteClosure(const Closure& closure, const Place& place, wire::Keep keep);

// Where C enters a closure. It reports one that haft has let go of, and while it lasts the thread
// does not count as being in C.
class InCallback {
 public:
  explicit InCallback(const Closure& closure) : isAudited_(isOn.load(std::memory_order_relaxed)) {
    if (isAudited_) enter(closure);
  }
  InCallback(const InCallback&) = delete;
  InCallback& operator=(const InCallback&) = delete;
  ~InCallback() {
    if (isAudited_) leave();
  }

 private:
  static void enter(const Closure& closure);
  static void leave();

  bool isAudited_;
};

}  // namespace haft::audit
