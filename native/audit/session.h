// The audit of one JavaScript environment: its stacks, and what is known of its handles.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <unordered_map>

#include "audit/site.h"
#include "handle/context.h"

namespace haft::audit {

class Session {
 public:
  // The first in the process starts the audit. `stack` is a function that gives the JavaScript
  // stack.
  static void start(HandleContext& context, napi_value stack);
  static Session& of(const HandleContext& context);

  explicit Session(HandleContext& context) : context_(context) {}

  // It may run JavaScript, and leaves the frame as it was.
  Visit beginVisit(std::shared_ptr<const Declaration> declaration);

  std::shared_ptr<Object> objectOf(Handle& handle);
  // A handle or a view has come out of a call.
  void noteResult(Handle& handle, const Visit& visit, size_t position);
  // Adds a handle to the arguments of a call. Reports it if its object is known to be freed.
  void noteArgument(Handle& handle, const Visit& visit, size_t position);
  // Reports a handle that is open although the call has freed its object.
  void checkFreed(const Visit& visit, const std::vector<std::pair<size_t, Handle*>>& arguments);

 private:
  struct Known {
    lifetime::RecordRef record;
    std::shared_ptr<Object> object;
  };
  using ByAddress = std::multimap<Word, Known>;

  std::string stack();

  HandleContext& context_;
  napi_ref stack_ = nullptr;
  bool isReadingStack_ = false;
  ByAddress byAddress_;
  // An entry lasts until its record's storage is used again.
  std::unordered_map<const Handle*, ByAddress::iterator> byRecord_;
};

}  // namespace haft::audit
