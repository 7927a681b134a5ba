// A fast crossing (entry/gate.h) must never run JavaScript. Each reason for which C might come to
// call some is a bar, and no call takes a fast crossing while there is one.
#pragma once

#include <cstdint>

#include "plan/frame.h"

namespace haft {

class Bars {
 public:
  void add(int change) {
    count_ += change;
    if (frame_ != nullptr) frame_->bars = count_;
  }

  // Stubs read the count there before each crossing. The gates do not look at it.
  void showIn(Frame* frame) {
    frame_ = frame;
    add(0);
  }

 private:
  uint32_t count_ = 0;
  Frame* frame_ = nullptr;
};

}  // namespace haft
