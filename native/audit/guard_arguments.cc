// Moves the memory of a prepared call into guarded blocks.

#include <algorithm>
#include <cstring>
#include <map>

#include "audit/audited_call.h"
#include "marshal/link.h"
#include "plan/types.h"

namespace haft::audit {
namespace {

using wire::LinkKind;

// Whether C may count on more alignment than the size of the elements gives. What it only reads is
// nearly always plain data, and with an exact end a read beyond it is seen.
size_t alignmentOfFlat(const Guarded& block, size_t each) {
  return block.isConst ? each : kUsualAlignment;
}

const wire::Inner* memberAt(const wire::Declared& declared, size_t offset) {
  for (const wire::Inner& member : declared.members) {
    if (member.offset == offset % declared.stride) return &member;
  }
  return nullptr;
}

// The blocks of a struct or an array (marshal/link.h), by their offsets in its image.
class Parts {
 public:
  struct Part {
    std::shared_ptr<uint8_t> memory;
    size_t size;
  };

  std::map<size_t, Part> byOffset;

  // Null for an offset between two blocks.
  uint8_t* placeOf(size_t offset) const {
    const auto& [start, part] = *std::prev(byOffset.upper_bound(offset));
    return offset - start <= part.size ? part.memory.get() + (offset - start) : nullptr;
  }
};

}  // namespace

Guarded AuditedCall::describe(size_t position, size_t size) const {
  const Parameter& parameter = plan_.parameters[position];
  Guarded block;
  block.place = placeOf(position);
  block.keep = parameter.keep;
  block.size = size;
  block.alignment = std::max(parameter.alignment, kUsualAlignment);
  if (parameter.from == From::Allocation) {
    block.role = parameter.becomesHandle ? Guarded::Role::Handle : Guarded::Role::Output;
    return block;
  }
  const wire::Declared& declared = block.place.declared();
  const Type& element = elementOf(parameter.type);
  block.isConst = declared.isConst;
  if (isString(parameter.type)) {
    block.endingSize = block.alignment = 1;
  } else if (element.kind == TypeKind::Number || element.kind == TypeKind::Text) {
    block.alignment = alignmentOfFlat(block, element.size);
  } else if (declared.isOneStruct) {
    block.size = declared.stride;
    block.alignment = declared.alignment;
  } else {
    block.endingSize = kSlack;
  }
  return block;
}

std::shared_ptr<uint8_t> AuditedCall::guardMemory(size_t position, uint8_t* data, size_t size,
                                                  OwnBlocks* blocks) {
  const Parameter& parameter = plan_.parameters[position];
  if (parameter.linked) return guardImage(position, data, size, blocks);
  const Guarded wanted = describe(position, size);
  std::shared_ptr<uint8_t> block = guard(wanted);
  if (!block) return nullptr;
  if (wanted.size > 0) std::memcpy(block.get(), data, wanted.size);
  seal(block.get());
  const bool goesBack = wanted.role == Guarded::Role::Given && !wanted.isConst &&
                        parameter.keep == Keep::No &&
                        elementOf(parameter.type).kind != TypeKind::Record;
  copies_.push_back({block.get(), goesBack ? data : nullptr, wanted.size});
  return memory_.emplace_back(std::move(block));
}

// Each block of the image gets pages of its own, and the pointers between them are set anew.
std::shared_ptr<uint8_t> AuditedCall::guardImage(size_t position, uint8_t* image, size_t size,
                                                 OwnBlocks* blocks) {
  const Parameter& parameter = plan_.parameters[position];
  const wire::Declared& declared = placeOf(position).declared();
  const LinkTable links(image, size);
  const auto parts = std::make_shared<Parts>();
  std::vector<Copy> copies;
  const auto add = [&](size_t offset, Guarded wanted) {
    if (parts->byOffset.count(offset) > 0) return true;
    std::memcpy(wanted.ending, image + offset + wanted.size, wanted.endingSize);
    std::shared_ptr<uint8_t> block = guard(wanted);
    if (!block) return false;
    std::memcpy(block.get(), image + offset, wanted.size);
    const bool goesBack = wanted.isInner && parameter.linked->writesBack && wanted.keep == Keep::No;
    copies.push_back({block.get(), goesBack ? image + offset : nullptr, wanted.size});
    parts->byOffset[offset] = {std::move(block), wanted.size};
    return true;
  };

  if (!add(0, describe(position, links.rootSize()))) return nullptr;
  for (size_t i = 0; i < links.size(); i++) {
    const Link link = links[i];
    if (static_cast<LinkKind>(link.kind) != LinkKind::Pointer) continue;
    Guarded inner;
    inner.place = placeOf(position);
    inner.isInner = true;
    inner.member = link.at < links.rootSize() ? memberAt(declared, link.at) : nullptr;
    inner.isConst = inner.member != nullptr && inner.member->isConst;
    inner.keep = parameter.keep;
    inner.size = link.size;
    const size_t each = inner.member != nullptr ? inner.member->bufferUnit : 0;
    inner.endingSize = each > 0 ? 0 : kSlack;
    inner.alignment =
        each > 0 ? alignmentOfFlat(inner, each) : std::max(parameter.alignment, kUsualAlignment);
    if (!add(link.target, inner)) return nullptr;
  }

  const auto repoint = [&](size_t at) {
    const Word offset = load(image + at, Scalar::U64) - wordOf(image);
    const uint8_t* target = offset < size ? parts->placeOf(offset) : nullptr;
    if (target != nullptr) store(parts->placeOf(at), wordOf(target), Scalar::U64);
  };
  for (size_t i = 0; i < links.size(); i++) {
    const Link link = links[i];
    const auto kind = static_cast<LinkKind>(link.kind);
    if (kind == LinkKind::Pointer) repoint(link.at);
    // The defaults of a struct may point into it.
    const size_t filled = kind == LinkKind::Init ? parameter.linked->parts[link.part].size : 0;
    for (size_t at = 0; at + sizeof(Word) <= filled; at += sizeof(Word)) repoint(link.at + at);
  }
  for (const auto& [offset, part] : parts->byOffset) {
    seal(part.memory.get());
    if (blocks != nullptr) blocks->add(wordOf(part.memory.get()), part.size);
  }
  copies_.insert(copies_.end(), copies.begin(), copies.end());
  return memory_.emplace_back(parts, parts->placeOf(0));
}

}  // namespace haft::audit
