// What waits in a family's queue without being a call: `exclusive`, `idle` and async disposal.
// src/handle/waits.ts is the other half.
#pragma once

#include <node_api.h>

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <vector>

#include "call/context.h"

namespace haft {

class AsyncCalls;

class Waits {
 public:
  Waits(CallContext& context, AsyncCalls& calls) : context_(context), calls_(calls) {}

  void connect(napi_value tell, napi_value askBody);

  // Gives the number under which JavaScript is told of it.
  uint64_t add(wire::Purpose purpose, const std::vector<lifetime::Record*>& records);
  // The body of an `exclusive` has settled.
  void endBody(uint64_t number);

  // The `exclusive` that the running JavaScript is part of, if any.
  lifetime::Ticket* current() { return bodies_ == 0 ? nullptr : askBody(false); }
  // The one that a new ticket is within. One whose body has settled takes no more, so that it ends.
  lifetime::Ticket* outerOfNew() { return bodies_ == 0 ? nullptr : askBody(true); }

  void start(lifetime::Families::Next next);
  // A ticket within this one, which may be null, has left.
  void noteLeft(lifetime::Ticket* outer);
  // JavaScript has ended, so no body will.
  void stop();

 private:
  struct Wait : lifetime::Ticket {
    using Ticket::Ticket;
    std::vector<lifetime::RecordRef> reserved;
    bool inBody = false;
    bool isDeadlocked = false;
  };

  lifetime::Ticket* askBody(bool unsettled);
  void announce(const Wait& wait);
  static bool onlyHandsOn(const lifetime::Ticket* ticket);
  void finishIfDone(Wait& wait);
  void finishOutwards(uint64_t number);
  void finish(uint64_t number);
  void unreserve(std::vector<lifetime::RecordRef> records);
  void tell(uint64_t number, wire::News news);

  CallContext& context_;
  AsyncCalls& calls_;
  std::map<uint64_t, std::unique_ptr<Wait>> waits_;
  std::vector<uint64_t> dueWatches_;
  std::deque<uint64_t> finishing_;
  size_t bodies_ = 0;  // How many exclusive waits have started.
  bool stopped_ = false;
  Reference tell_;
  Reference askBody_;
};

}  // namespace haft
