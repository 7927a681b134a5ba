#include "audit/callbacks.h"

#include <unordered_map>
#include <utility>
#include <vector>

#include "audit/findings.h"
#include "audit/lock.h"

namespace haft::audit {
namespace {

struct Lease {
  uint32_t number;
  Place place;
  wire::Keep keep;
};

std::unordered_map<const Closure*, Lease>& leases() {
  static auto& all = *new std::unordered_map<const Closure*, Lease>;
  return all;
}

// What the threads were doing when their callbacks came, the innermost last.
struct Interrupted {
  const Activity* thread;
  Activity activity;
  RunningHelper helper;
};

std::vector<Interrupted>& interrupted() {
  static auto& all = *new std::vector<Interrupted>;
  return all;
}

}  // namespace

void noteClosure(const Closure& closure, const Place& place, wire::Keep keep) {
  const Lock lock;
  leases()[&closure] = {closure.lease, place, keep};
}

void InCallback::enter(const Closure& closure) {
  const Lock lock;
  const auto lease = leases().find(&closure);
  if (lease != leases().end() && lease->second.number != closure.lease)
    reportLateCallback(lease->second.place, lease->second.keep);
  interrupted().push_back(
      {&activity, std::exchange(activity, {}), std::exchange(runningHelper, {})});
}

void InCallback::leave() {
  const Lock lock;
  auto own = std::prev(interrupted().end());
  while (own->thread != &activity) --own;
  activity = own->activity;
  runningHelper = own->helper;
  interrupted().erase(own);
}

}  // namespace haft::audit
