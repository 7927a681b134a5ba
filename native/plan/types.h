// Questions about a C type.
#pragma once

#include <cstddef>

#include "plan/plan.h"

namespace haft {

using wire::Type;
using wire::TypeKind;

// How a value of this type lies in a word.
inline Scalar scalarOf(const Type& type) {
  if (type.kind == TypeKind::Handle) return type.handleClass->scalar;
  return type.kind == TypeKind::Number ? type.scalar : Scalar::U64;
}

inline bool isNull(const Type& type, Word word) {
  return type.kind == TypeKind::Handle ? type.handleClass->isNull(word) : word == 0;
}

inline bool pointsTo(const Type& type, TypeKind kind) {
  return type.kind == TypeKind::Pointer && type.to->kind == kind;
}

// Whether it is a pointer to UTF-8, which Node-API converts by itself.
inline bool isString(const Type& type) {
  return pointsTo(type, TypeKind::Text) && type.to->size == 1;
}

// What a pointer points to one of, or several.
inline const Type& elementOf(const Type& pointer) {
  return pointer.to->kind == TypeKind::Run ? *pointer.to->of : *pointer.to;
}

// The handle that a type is, or points to a run of; else null.
inline const Type* handleIn(const Type& type) {
  const Type& inner = type.kind == TypeKind::Pointer ? elementOf(type) : type;
  return inner.kind == TypeKind::Handle ? &inner : nullptr;
}

}  // namespace haft
