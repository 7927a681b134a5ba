#include "marshal/snapshot.h"

#include <algorithm>
#include <cstring>
#include <new>

#include "js/reference.h"
#include "marshal/memory.h"

namespace haft {
namespace {

// An offset must fit in 32 bits.
constexpr size_t kLargestSnapshot = kLargestBuffer - 1;

// The count of what comes before a zero or a NULL, within `limit`.
size_t countToEnd(const Type& pointer, const uint8_t* data, size_t limit) {
  if (isString(pointer)) {
    const auto* text = reinterpret_cast<const char*>(data);
    return limit > kLargestBuffer ? std::strlen(text) : strnlen(text, limit);
  }
  const Type& element = elementOf(pointer);
  const Scalar unit = element.size == 2 ? Scalar::U16 : Scalar::U32;
  const Scalar scalar = element.kind == TypeKind::Text ? unit : scalarOf(element);
  size_t count = 0;
  while (count < limit && !isNull(element, load(data + count * element.size, scalar))) count++;
  return count;
}

bool hasMoreToFollow(const Type& type) {
  if (type.kind == TypeKind::Array) return hasMoreToFollow(*type.of);
  if (type.kind == TypeKind::Record) return type.layout.has_value();
  return type.kind != TypeKind::Number && type.kind != TypeKind::Text;
}

size_t roundUp(size_t size, size_t alignment) {
  return (size + alignment - 1) / alignment * alignment;
}

}  // namespace

std::optional<size_t> countBehind(const Type& type, const uint8_t* data, size_t capacity,
                                  Operands operands) {
  operands.subject = wordOf(data);
  const std::optional<size_t> count = type.length ? measure(*type.length, operands) : 1;
  if (!count || data == nullptr) return count;
  // C may report more than it had room for, as snprintf does.
  const size_t within = std::min(*count, capacity);
  const bool isText = pointsTo(type, TypeKind::Text);
  if (!type.length && (isText || pointsTo(type, TypeKind::Run)))
    return countToEnd(type, data, capacity);
  return isText && (type.to->isPadded || *count >= capacity) ? countToEnd(type, data, within)
                                                             : within;
}

Snapshot::Snapshot(const Output& output, const uint8_t* data, size_t count,
                   const Operands& operands, const OwnBlocks* own)
    : inside_(*output.inside), operands_(operands), own_(own) {
  if (output.type.free) owned_.insert(wordOf(data));
  try {
    // Most are small, and would grow several times.
    bytes.reserve(256);
    blocks_.reserve(4);
    add(output.type, wordOf(data), count, 0);
    // NOLINTNEXTLINE(modernize-loop-convert): it grows meanwhile.
    for (size_t i = 0; i < blocks_.size(); i++) walkBlock(blocks_[i]);
  } catch (const std::bad_alloc&) {
    failure = FailureKind::TooLarge;
  }
  // What lies inside goes first, and nothing before all has been read.
  for (auto each = frees_.rbegin(); each != frees_.rend(); ++each)
    callHelper(*each->first, each->second, *operands.handles);
}

// The walk goes on, so that all that is ours is still freed.
size_t Snapshot::fail(FailureKind kind) {
  if (!failure) failure = kind;
  return 0;
}

const wire::Flexible* Snapshot::flexibleOf(const Type& type) const {
  return type.layout ? inside_.layouts[*type.layout].flexible.get() : nullptr;
}

std::optional<size_t> Snapshot::flexibleCount(const wire::Flexible& flexible, Word record) const {
  Operands operands = operands_;
  operands.record = record;
  const std::optional<size_t> count = measure(flexible.length, operands);
  return count && *count <= kLargestSnapshot / flexible.element.size ? count : std::nullopt;
}

// Gives the offset of the block.
size_t Snapshot::add(const Type& pointer, Word origin, size_t count, Word record) {
  const bool isView = pointer.kind == TypeKind::View;
  const size_t each = isView ? 1 : pointer.to->size;
  if (count > kLargestSnapshot / each || (isString(pointer) && count > js::kLongestString))
    return fail(FailureKind::TooLarge);
  size_t size = count * each;
  if (!isView && pointer.to->kind == TypeKind::Record) {
    if (count == 0) return fail(FailureKind::BadLength);
    if (const wire::Flexible* flexible = flexibleOf(*pointer.to)) {
      const std::optional<size_t> elements = flexibleCount(*flexible, origin);
      size = flexible->offset + elements.value_or(0) * flexible->element.size;
      if (!elements || size > roomAt(origin)) return fail(FailureKind::BadLength);
    }
  }
  const size_t offset = roundUp(bytes.size(), wire::kCountSize) + wire::kCountSize;
  if (offset + size > kLargestSnapshot) return fail(FailureKind::TooLarge);
  if (const auto layout = isView ? std::nullopt : elementOf(pointer).layout) {
    const auto [entry, isNew] = copied_.try_emplace({origin, *layout, count}, offset);
    if (!isNew) return entry->second;
  }
  bytes.resize(offset + size);
  store(&bytes[offset - wire::kCountSize], count, Scalar::U64);
  if (size > 0) std::memcpy(&bytes[offset], pointerOf(origin), size);
  blocks_.push_back({offset, size, origin, &pointer, count, record});
  return offset;
}

void Snapshot::walkBlock(Block block) {
  if (block.pointer->kind == TypeKind::View) return;
  const Type& element = elementOf(*block.pointer);
  const Place start{block.origin, block.offset};
  const wire::Flexible* flexible = flexibleOf(element);
  if (flexible == nullptr || !pointsTo(*block.pointer, TypeKind::Run))
    return walkRun(element, start, block.count, block.record);

  for (size_t at = 0; at < block.size;) {
    const size_t room = block.size - at;
    const auto count =
        flexible->offset <= room ? flexibleCount(*flexible, block.origin + at) : std::nullopt;
    const size_t size = flexible->offset + count.value_or(0) * flexible->element.size;
    if (!count || size > room || size == 0) return static_cast<void>(fail(FailureKind::BadLength));
    walk(element, start + at, 0, 0);
    at += roundUp(size, flexible->alignment);
  }
}

void Snapshot::walkRun(const Type& element, Place place, size_t count, Word record) {
  if (!hasMoreToFollow(element)) return;
  for (size_t i = 0; i < count; i++) walk(element, place + i * element.size, record, i);
}

void Snapshot::walk(const Type& type, Place place, Word record, size_t index) {
  if (type.kind == TypeKind::Array) return walkRun(*type.of, place, type.count, record);
  if (type.kind == TypeKind::Record) {
    const wire::Layout& layout = inside_.layouts[*type.layout];
    for (const auto& [offset, member, when] : layout.members) {
      if (!layout.tag ||
          std::count(when.begin(), when.end(), loadField(place.origin, *layout.tag)) > 0)
        walk(member, place + offset, place.origin, 0);
    }
    // By the copy, which is what the block was sized by even if C's struct has changed since.
    if (const auto& flexible = layout.flexible) {
      const size_t count = flexibleCount(*flexible, wordOf(&bytes[place.offset])).value_or(0);
      if (place.offset + flexible->offset + count * flexible->element.size > bytes.size())
        return static_cast<void>(fail(FailureKind::BadLength));
      walkRun(flexible->element, place + flexible->offset, count, place.origin);
    }
    return;
  }
  const Word word = load(&bytes[place.offset], scalarOf(type));
  if (type.kind == TypeKind::Pointer || type.kind == TypeKind::View) {
    const size_t offset = follow(type, word, place, record, index);
    store(&bytes[place.offset], offset, Scalar::U64);
  } else if (!isNull(type, word)) {
    found.push_back({static_cast<uint32_t>(place.offset), &type, word, 0});
  }
}

size_t Snapshot::follow(const Type& type, Word target, Place place, Word record, size_t index) {
  if (target == 0 && type.nullable) return 0;
  if (target != 0 && type.free && owned_.insert(target).second)
    frees_.emplace_back(type.free.get(), target);
  Operands operands = operands_;
  operands.record = record;
  operands.index = index;
  const size_t room = roomAt(target);
  const bool isView = type.kind == TypeKind::View;
  const size_t capacity = room == kUnknownCount || isView ? room : room / type.to->size;
  const std::optional<size_t> count = countBehind(type, pointerOf(target), capacity, operands);
  if (target == 0) {
    const bool isEmpty = type.length ? count == 0 : pointsTo(type, TypeKind::Run);
    return isEmpty ? add(type, 0, 0, record) : 0;
  }
  if (!count) return fail(FailureKind::BadLength);
  if (!isView || room != kUnknownCount) return add(type, target, *count, record);
  if (*count > kLargestBuffer) return fail(FailureKind::TooLarge);
  found.push_back({static_cast<uint32_t>(place.offset), &type, target, *count});
  return 0;
}

uint8_t* Snapshot::originOf(size_t offset, size_t size) const {
  offset += wire::kCountSize;
  const auto startsAfter = [](size_t at, const Block& block) { return at < block.offset; };
  const auto next = std::upper_bound(blocks_.begin(), blocks_.end(), offset, startsAfter);
  if (next == blocks_.begin()) return nullptr;
  const Block& block = *std::prev(next);
  const bool isFreed = blocks_.front().pointer->free || owned_.count(block.origin) > 0 ||
                       (!frees_.empty() && &block != &blocks_.front());
  return isFreed || offset + size > block.offset + block.size
             ? nullptr
             : pointerOf(block.origin + (offset - block.offset));
}

}  // namespace haft
