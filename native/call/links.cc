// Finishes a struct or an array that goes in, by its links (marshal/link.h).

#include <cstring>
#include <vector>

#include "call/call.h"
#include "handle/ancestors.h"
#include "plan/types.h"

namespace haft {

void Call::applyLinks(size_t index, uint8_t* data, size_t size) {
  const Parameter& parameter = plan_.parameters[index];
  const LinkTable links(data, size);
  OwnBlocks* own = plan_.givesCopies ? &extras().ownBlocks : nullptr;
  if (own != nullptr) {
    results_.ownBlocks = own;
    own->add(wordOf(data), links.rootSize());
  }

  for (size_t i = 0; i < links.size() && !failure_; i++) {
    const Link link = links[i];
    const Type* type = link.part == wire::kNoLink ? nullptr : &parameter.linked->parts[link.part];
    uint8_t* place = data + link.at;
    switch (static_cast<wire::LinkKind>(link.kind)) {
      case wire::LinkKind::Pointer:
        store(place, wordOf(data + link.target), Scalar::U64);
        if (own != nullptr) own->add(wordOf(data + link.target), link.size);
        if (type != nullptr) extras().measured.push_back({index, i, link});
        break;
      case wire::LinkKind::Handle: {
        Slot slot{};
        slot.handle.index = link.target;
        slot.handle.generation = link.size;
        Handle* handle = takeHandle(index, *type, slot, i);
        if (handle != nullptr) extras().elements.emplace_back(index, handle);
        store(place, handle != nullptr ? handle->address : type->handleClass->null(),
              scalarOf(*type));
        break;
      }
      case wire::LinkKind::Callback:
        store(place, takeCallback(index, *type, values->referInside(parameter.value, link.target)),
              Scalar::U64);
        break;
      case wire::LinkKind::UserData:
        store(place, takeUserData(index, values->referInside(parameter.value, link.target)),
              Scalar::U64);
        break;
      case wire::LinkKind::Context:
        store(place, wordOf(contextPlaceholder), Scalar::U64);
        break;
      case wire::LinkKind::Release:
        store(place, takeNotifier(index), Scalar::U64);
        break;
      case wire::LinkKind::Init:
        fillDefaults(*type, place, data + link.target);
    }
  }
}

// In place, since the defaults may point into the struct itself.
void Call::fillDefaults(const Type& type, uint8_t* place, const uint8_t* mask) {
  const std::vector<uint8_t> given(place, place + type.size);
  std::memset(place, 0, type.size);
  fail(initialise(*type.init, place, type.size, Ancestors(nullptr, 0)));
  for (size_t i = 0; i < type.size; i++)
    place[i] = static_cast<uint8_t>((place[i] & ~mask[i]) | (given[i] & mask[i]));
}

}  // namespace haft
