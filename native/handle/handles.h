// The handles of one environment: how an address becomes one, and what freeing one does.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "handle/cohorts.h"
#include "handle/handle.h"
#include "handle/table.h"
#include "lifetime/graph.h"
#include "plan/frame.h"

namespace haft {

// An address that C gave, and what its declaration says of it.
struct Arrival {
  Word address;
  const HandleClass& handleClass;
  lifetime::Ownership ownership;
  bool lent;
  const std::vector<Handle*>& parents;
  bool distinct = false;  // It is for `new`, which cannot give an object that exists already.
  const wire::Type* type = nullptr;  // Null if haft made it up.
};

struct Adoption {
  Handle* handle;
  bool isNew;
  bool acquired;  // This arrival is what made it ours to free.
  // Set if its record was closed, and has been opened again for a new handle.
  lifetime::Ending formerEnding = lifetime::Ending::None;
};

class Handles final : private lifetime::Host {
 public:
  explicit Handles(HandleContext& context) : graph(*this), cohorts(context), context_(context) {
    viewClass.context = &context;
    viewClass.isView = true;
  }

  ~Handles();

  HandleTable table;
  lifetime::Graph graph;
  Cohorts cohorts;
  HandleClass viewClass;
  // Asking again for the same memory gives the same ArrayBuffer.
  std::map<View::Key, Handle*> views;

  // The handle for an address: the one it has already, or a new one. The caller must `release` it.
  Adoption adopt(const Arrival& arrival);
  // A new handle, without an identity, which the caller must `release`.
  Handle& create(const Arrival& arrival);
  static Slot describe(const Adoption& adoption);

  // C has left an `inout` object in its place, so it is about to arrive with no new reference.
  void expectBack(Handle& handle);
  // C has let go of an object, which is ours from now on. In take_over.cc.
  void takeOver(Handle& handle, const std::vector<Handle*>& parents);

  // The block, open and ours to free, that has a view at `start` and this many bytes from there.
  // Null if there is none. In views.cc.
  Handle* blockViewedAt(Word start, size_t size) const;

  wire::Closed close(Handle& handle);

  // Ties a cell to a handle, and makes the capsule for it to hold unless it has one.
  napi_value attach(Handle& handle, napi_value cell);

  // Frees every handle that no call in flight stands in the way of.
  void closeAll();
  // JavaScript has ended: lets go of all its values.
  void abandonAll();

 private:
  bool destroy(lifetime::Record& record) override;
  bool putOff(lifetime::Record& record) override;
  void destroyed(lifetime::Record& record) override;
  void retire(lifetime::Record& record) override;
  void reaped() override { cohorts.announce(); }
  bool canEvict(lifetime::Record& record) override;  // These two are in views.cc.
  void evict(lifetime::Record& view) override;
  void notePostponed(lifetime::Record& record) override;

  Adoption adoptValue(const Arrival& arrival);  // In by_value.cc.
  Adoption meet(Handle& known, const Arrival& arrival, const HandleClass& actual);
  Adoption createFor(const Arrival& arrival, const HandleClass& actual, Handle* twin);
  void reopen(Handle& closed, const Arrival& arrival);
  void promote(Handle& handle, const std::vector<Handle*>& parents);
  bool runDestructor(Handle& handle);
  static void finalizeCapsule(napi_env env, void* data, void* number);

  HandleContext& context_;
  const Handle* closing_ = nullptr;  // JavaScript retires this one's cell by itself.
  std::map<std::string, size_t> neverClosed_;
};

}  // namespace haft
