// The layer of an environment (see js/context.h) that has its handles, and what C keeps.
#pragma once

#include <atomic>
#include <memory>
#include <utility>
#include <vector>

#include "handle/handles.h"
#include "handle/hooks.h"
#include "handle/retainer.h"
#include "js/context.h"
#include "plan/bars.h"
#include "plan/frame.h"

namespace haft {

class LateViews;

class HandleContext : public JsContext {
 public:
  Frame* frame = nullptr;
  Bars bars;
  LateViews* lateViews = nullptr;  // See `endViewsFromLoop`.
  Handles handles{*this};
  Retainer retainer{*this};
  Hooks hooks{*this};
  std::vector<std::unique_ptr<HandleClass>> classes;
  // The handles that the last call made, until JavaScript has them.
  std::vector<lifetime::RecordRef> undelivered;

  // The handle in the frame's first slot; null if it is gone.
  Handle* subject() const { return handles.table.find(frame->slots[0]); }

  // Does what had to wait for a call to end: releases, destructors and queued calls.
  void settle() {
    if (notified_.load(std::memory_order_relaxed) || handles.graph.families.hasNews()) settleNow();
  }
  // For any thread: C has called a destroy notifier.
  void noteNotification() { notified_.store(true); }
  virtual void takeNotifications() = 0;
  // C has come to keep a callback that keeps the process alive, or has let go of one.
  virtual void keepAlive(int change) = 0;
  // False if it refused to free the object.
  virtual bool runDestructor(Handle& handle, const Routine& destructor) = 0;

  bool isCollecting() const { return collecting_; }

  // The collector has taken what stood for a record. The destructors that follow do not enter
  // JavaScript.
  void collect(lifetime::Record& record) {
    const bool before = std::exchange(collecting_, true);
    handles.graph.drop(record);
    settle();
    collecting_ = before;
  }

 protected:
  using JsContext::JsContext;
  virtual void settleNow() = 0;

  std::atomic<bool> notified_{false};
  bool collecting_ = false;
};

}  // namespace haft
