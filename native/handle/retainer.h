// What C keeps after a call, and for how long.
#pragma once

#include <cstdint>
#include <memory>
#include <set>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "handle/handle.h"
#include "handle/keepers.h"

namespace haft {

// The destroy notifiers of one call, and the retained values that end when C has called them all.
struct Notice {
  std::vector<Closure*> notifiers;
  std::vector<uint64_t> ids;
};

class Retainer {
 public:
  explicit Retainer(HandleContext& context) : context_(context) {}

  size_t keptCallbacks = 0;
  // Whether anything was ever kept for an object that lies inside its keeper.
  bool anyForParts = false;
  const Lending* lending = nullptr;  // The innermost.

  std::unique_ptr<Retained> create();
  // For a callback that is an argument of the running call, and gives C nothing to keep. These two
  // use one retained value again and again.
  std::unique_ptr<Retained> lend(napi_value function) {
    std::unique_ptr<Retained> retained = spare_ ? std::move(spare_) : create();
    retained->argument = function;
    return retained;
  }
  void takeBack(std::unique_ptr<Retained> retained) { spare_ = std::move(retained); }
  // Makes a retained value findable by its id.
  void list(Retained& retained) { listed_.emplace(retained.id, &retained); }
  Retained* find(uint64_t id) const;

  // An owned handle itself; for a borrowed one, what it is borrowed from; for a lent one, the
  // outermost ancestors of its lenders. In keepers.cc.
  Keepers keepersOf(Handle* handle) const;
  // For what lies in all of some handles.
  Keepers keepersOf(const std::vector<Handle*>& handles) const;
  // Those that have a retained value, or a stand-in for it.
  Keepers keepersOf(const Retained& retained) const;
  void keep(std::unique_ptr<Retained> retained, const Keepers& keepers);
  // Does nothing if it has been called for these two before.
  void keepHandle(Handle& kept, Handle& keeper);
  uint64_t keepValue(napi_value value, Handle* owner);
  // Where `keep` would put a retained value.
  const Entries& entriesOf(const Keepers& keepers) const;
  // The keeps of the handle with an address, for the object with another, oldest first.
  std::vector<Retained*> keepsOf(Word receiver, Word address) const;
  // Takes one out of those.
  void forgetKeep(Retained& retained);

  void release(std::unique_ptr<Retained> retained);
  // With its stand-ins.
  void release(uint64_t id);
  void releaseAll(Ledger& ledger);

  // The C object of `consumed` now lives inside that of `heir`, which may be null, and still needs
  // its retained values and its parents.
  void bequeath(Handle& consumed, Handle* heir);
  // A borrowed handle is about to become owned, so it takes back what its owner kept for it.
  void reclaim(Handle& promoted);
  // An owned result without an earlier handle may be a part of `source`, or hold one, that was
  // given retained values. Nothing says whether it is, so it keeps their keeper.
  void reclaimFrom(Handle& source, Handle& made);
  // A keeper's C object is gone. Passes on the retained values that something else still stands
  // for.
  void outlive(Handle& keeper);

  void await(const std::shared_ptr<Notice>& notice);
  void notified(Closure& notifier);

  // Lets the handles that are kept until exit be freed, after all others.
  void unpinAll();
  // Forgets the retained values that are left, leaving their memory to C.
  void abandonAll() { global_.abandon(); }

 private:
  Ledger& ledgerOf(Handle* keeper);
  void enter(std::unique_ptr<Retained> retained, Handle* keeper);
  void addStandIns(Retained& retained, Handle* kept, const Keepers& keepers);
  std::vector<Retained*> othersInGroup(const Retained& retained) const;
  std::unique_ptr<Retained> withdraw(Retained& retained);
  void move(Retained& retained, Handle* keeper);
  void noteParentsOfPart(const Handle& consumed, const Keepers& heirs);
  void passAll(Handle& from, Handle& to);
  void count(const Retained& retained, int change);

  HandleContext& context_;
  Ledger global_;
  uint64_t ids_ = 0;
  std::unique_ptr<Retained> spare_;
  std::unordered_map<uint64_t, Retained*> listed_;
  std::set<std::tuple<Word, Word, uint64_t>> keptHandles_;  // Receiver, address and id.
  std::unordered_map<const Closure*, std::shared_ptr<Notice>> notices_;
};

}  // namespace haft
