// Turns a crash into a report.
#pragma once

#include "audit/site.h"

namespace haft::audit {

void handleFaults();

// While it lasts, this thread works for a call, and a crash is told as that call's. Null is for
// none.
class Scope {
 public:
  explicit Scope(Visit* visit) : visit_(visit) {
    if (visit_ != nullptr) enter();
  }
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;
  ~Scope() {
    if (visit_ != nullptr) leave();
  }

 private:
  void enter();
  void leave();

  Visit* visit_;
  Visit* outer_ = nullptr;
};

}  // namespace haft::audit
