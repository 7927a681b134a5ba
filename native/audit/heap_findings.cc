#include "audit/findings.h"

#include "audit/report.h"

namespace haft::audit {
namespace {

using heap::Claim;

constexpr std::string_view kIsFreed = "  It is not yours to free. Remove `owned`.\n";
constexpr std::string_view kNotOurs =
    "  It is not yours to free. Write `borrowed` in place of `owned`, or `static` if it lasts.\n";

// Where an object stands among the arguments of a call.
Place placeIn(const SiteRef& site, const Object& object) {
  if (site == nullptr) return {};
  for (const Party& party : site->arguments) {
    if (party.object.lock().get() == &object) return {site, party.position};
  }
  return {};
}

// How C may have come by a pointer to an object, the likeliest kind first.
struct Tie {
  enum Kind : uint8_t {
    Parent,  // Another was made from it.
    Passed,  // It was passed together with another.
    Part,    // It was given as `owned` by a call on another.
    None,
  };

  Kind kind = None;
  Place place{};   // The object's own.
  Place source{};  // For a part, that of the other.
};

Tie tieBetween(const Object& object, const Object& other) {
  if (const Place place = placeIn(other.origin.site, object)) return {Tie::Parent, place};
  for (const Object* side : {&object, &other}) {
    for (auto site = side->meetings.rbegin(); site != side->meetings.rend(); ++site) {
      if (placeIn(*site, object) && placeIn(*site, other))
        return {Tie::Passed, placeIn(*site, object)};
    }
  }
  const Place source = placeIn(object.origin.site, other);
  return source ? Tie{Tie::Part, object.origin, source} : Tie{};
}

// The likeliest to one of the handles of a call or, failing that, to what those were made from.
Tie tieTo(const Object& object, const SiteRef& site, size_t generations = 3) {
  Tie best;
  if (site == nullptr) return best;
  const auto tryEach = [&](auto find) {
    for (const Party& party : site->arguments) {
      const auto other = party.object.lock();
      Tie tie = other != nullptr && other.get() != &object ? find(*other) : Tie();
      if (tie.kind < best.kind) best = std::move(tie);
    }
  };
  tryEach([&](const Object& other) { return tieBetween(object, other); });
  if (best.kind == Tie::None && generations > 0)
    tryEach([&](const Object& other) { return tieTo(object, other.origin.site, generations - 1); });
  return best;
}

// For want of a tie: the last call in which C could have stored the pointer.
Tie lastTieOf(const Object& object) {
  if (object.meetings.empty()) return {};
  const SiteRef& site = object.meetings.back();
  return {site->arguments.size() > 1 ? Tie::Passed : Tie::Parent, placeIn(site, object)};
}

void traceOrigin(Report& report, const Object& object) {
  if (object.origin) report.trace("It was made", object.origin.site);
}

// The word for a borrowed or static object that a call has freed.
void adviseOnBorrowed(Report& report, const Object& object, const SiteRef& freeing,
                      std::optional<size_t> owner) {
  const bool isByCall = freeing != nullptr && !freeing->destroyed;
  for (size_t i = 0; isByCall && !owner && i < freeing->arguments.size(); i++) {
    const Party& party = freeing->arguments[i];
    const auto other = party.object.lock();
    if (other != nullptr && placeIn(object.origin.site, *other)) owner = party.position;
  }
  if (object.ownership == Ownership::Static && object.origin) {
    report.quote(object.origin)
        << "  It does not last for ever. Write `borrowed` in place of `static`.\n";
  } else if (isByCall && owner) {
    report.quote({freeing, *owner}) << "  Write `invalidates` on it.\n";
  } else if (const Place own = isByCall ? placeIn(freeing, object) : Place()) {
    report.quote(own) << "  Write `consumed` on it, and `owned` where it becomes yours.\n";
  } else if (object.origin) {
    report.quote(object.origin)
        << "  It belongs to another handle than the one that it is borrowed from. Write `parent` "
           "on\n"
           "  its true owner, and `invalidates` on that in any call that frees it.\n";
  }
}

// The word for an owned object that a call has freed.
Place adviseOnOwned(Report& report, const Object& object, const SiteRef& freeing) {
  if (const Place own = placeIn(freeing, object)) {
    report.quote(own)
        << "  Write `consumed` on it, or `consumed always` if a failure frees it too.\n";
    return {};
  }
  Tie tie = tieTo(object, freeing);
  if (tie.kind == Tie::None) tie = lastTieOf(object);
  if (tie.kind == Tie::Passed || tie.kind == Tie::Parent) {
    report.quote(tie.place) << "  C takes it over. Write `consumed` on it.\n";
    return tie.place;
  }
  if (tie.kind == Tie::Part && object.isFresh && freeing->destroyed) {
    report.quote(tie.source)
        << "  Its destructor frees what this call makes. Write `parent` on it or, if that is\n"
           "  not yours to free, `borrowed` in place of `owned`.\n";
  } else if (object.origin) {
    report.quote(object.origin) << kNotOurs;
  }
  return {};
}

}  // namespace

void reportUseAfterFree(const heap::Entry& entry, const heap::Freeing& now, bool isFreedAgain) {
  const heap::Freeing& before = *entry.second.freeing;
  if (before.site && before.site->destroyed && !before.ownedAt && !now.ownedAt)
    reportUseAfterClose(*before.site->destroyed, before.site, isFreedAgain);
  Report report;
  report << (isFreedAgain ? "memory was freed twice.\n" : "memory was used after it was freed.\n");
  if (const heap::Freeing& ours = before.ownedAt ? before : now; ours.ownedAt) {
    report.quote({ours.site, *ours.ownedAt}) << kIsFreed;
  } else if (before.site) {
    report.quote(*before.site->declaration)
        << "  If this call frees what a handle or a view points to, write `invalidates` or\n"
           "  `consumed` there. Otherwise the library was misused, or is at fault.\n";
  }
  report.trace("It was freed", before.site);
  report.trace(isFreedAgain ? "It was freed again" : "It was used", now.site).fail();
}

void reportUseAfterClose(const Object& object, const SiteRef& closing, bool isFreedAgain) {
  const SiteRef now = runningSite();
  Report report;
  report << "C " << (isFreedAgain ? "freed" : "used") << " memory of a handle that was closed ("
         << object.name << ").\n";
  Tie tie = tieTo(object, now);
  if (tie.kind == Tie::None) tie = lastTieOf(object);
  if (tie.kind == Tie::Parent) {
    report.quote(tie.place) << "  What this call makes goes on using it. Write `parent` on it.\n";
  } else if (tie.kind == Tie::Passed && isFreedAgain) {
    report.quote(tie.place) << "  C takes it over. Write `consumed` on it.\n";
  } else if (tie.kind == Tie::Passed) {
    report.quote(tie.place) << "  C holds on to it. Write `kept` on it"
                            << (now && now->destroyed ? ", or `consumed` if C frees it.\n" : ".\n");
  } else if (object.origin) {
    report.quote(object.origin) << kNotOurs;
  }
  if (tie.kind == Tie::Parent || tie.kind == Tie::Passed) {
    report.trace("It was given", tie.place.site);
  } else {
    traceOrigin(report, object);
  }
  if (closing != nullptr) report.trace("It was freed", closing);
  report.trace(isFreedAgain ? "It was freed again" : "It was used", now).fail();
}

void reportFreedWhileOpen(const Object& object, const SiteRef& freeing,
                          std::optional<size_t> owner) {
  Report report;
  if (object.isView) {
    report << "C freed memory that a view still shows.\n";
  } else {
    report << "C freed an object whose handle is open (" << object.name << ").\n";
  }
  Place given;
  if (object.ownership == Ownership::Owned) {
    given = adviseOnOwned(report, object, freeing);
  } else {
    adviseOnBorrowed(report, object, freeing, owner);
  }
  traceOrigin(report, object);
  if (given) report.trace("It was given", given.site);
  report.trace("It was freed", freeing).fail();
}

void reportNotABlock(const heap::Freeing& freeing, std::string_view what) {
  Report report;
  report << "haft was about to free a pointer which " << what << ".\n";
  const auto& object = freeing.site->destroyed;
  if (freeing.ownedAt) {
    report.quote({freeing.site, *freeing.ownedAt}) << kIsFreed;
  } else if (object && object->origin) {
    report.quote(object->origin) << kNotOurs;
    traceOrigin(report, *object);
  }
  report.trace("It was to be freed", freeing.site).fail();
}

void noteUnpaged(const Site& site) {
  Report() << "too many blocks are alive, so a use of some objects after they are freed will go "
           << "unseen.\n  The first is made in " << site.declaration->label << ".\n";
}

void warnOfLeak(const heap::Interest& interest, size_t count, size_t bytes) {
  const auto& [claim, place] = interest;
  const auto& object = place.site->destroyed;
  Report report;
  report << "warning: " << bytes << " bytes leaked, from " << count
         << (count == 1 ? " object.\n" : " objects.\n");
  const bool tookReference = object && object->origin && object->origin.declared().isBorrowed;
  if (tookReference && claim == Claim::Survived) {
    report.quote(object->origin)
        << "  It comes with a reference. Write `owned` in place of `borrowed`.\n";
  } else if (object) {
    report.quote(place) << (claim == Claim::Survived ? "  This did not free the object."
                                                     : "  This left what the object points to.")
                        << " Write its real destructor as `close`.\n";
  } else if (claim == Claim::Consumed) {
    report.quote(place) << "  C never freed it. If C does not take it over, remove `consumed`.\n";
  } else if (claim == Claim::Survived || claim == Claim::Left) {
    report.quote(place) << "  Its `free` function did not free all of it. Write the right one.\n";
  } else if (claim == Claim::Inside) {
    report.quote(place)
        << "  A pointer inside it is yours to free. Write `owned` on that member.\n";
  } else {
    report.quote(place)
        << "  It is yours to free. Write `owned` on it, in place of any `borrowed`, "
           "`static` or `ignored`.\n";
  }
  report.trace("The first was made", object && object->origin ? object->origin.site : place.site);
}

}  // namespace haft::audit
