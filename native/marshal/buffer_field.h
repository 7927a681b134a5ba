// A member of a handle's struct that points to memory which the handle owns.
#pragma once

#include <node_api.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "handle/context.h"

namespace haft {

// Fails unless each of the fields can hold the length of what is being assigned.
MaybeFailure checkLengthFields(const std::vector<Field>& fields, size_t length);

class BufferField {
 public:
  BufferField(HandleContext& context, const Plan& plan, Handle& handle);

  // Null if C has pointed it elsewhere, and its length is not known.
  napi_value get() const;
  // Null data stands for NULL.
  MaybeFailure set(const uint8_t* data, size_t size);

 private:
  bool isInBlock(const uint8_t* data, size_t size) const;
  bool copyToNewBlock(const uint8_t* data, size_t size);

  HandleContext& context_;
  const Plan& plan_;
  Handle& handle_;
  Keepers keepers_;
  RetainedKey key_;
  Retained* retained_ = nullptr;
};

}  // namespace haft
