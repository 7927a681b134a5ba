#include "audit/findings.h"

#include "audit/report.h"

namespace haft::audit {
namespace {

using wire::Keep;
using Role = Guarded::Role;

Report& quoteBlock(Report& report, const Guarded& block) {
  report.quote(block.place);
  if (block.member != nullptr) {
    report << "  The memory is that of its member '" << block.member->name << "'.\n";
  } else if (block.isInner) {
    report << "  The memory is that of a pointer inside it.\n";
  }
  return report;
}

[[noreturn]] void failWithBoth(Report& report, const Place& place, std::string_view lead) {
  report.trace("It was given", place.site);
  if (runningSite() != place.site) report.trace(lead, runningSite());
  report.fail();
}

std::string_view adviceOnKeeping(Keep keep) {
  if (keep == Keep::No)
    return "  Write `kept` on it, or `kept latest` if the next call replaces it.\n";
  if (keep == Keep::Latest) {
    return "  If a later call does not replace it, write `kept` without `latest`, or `key` on the\n"
           "  parameter that tells the calls apart. Otherwise its keeper is not the one that C "
           "has.\n";
  }
  return "  Its keeper was freed, or it was `released`. If C holds the keeper for longer, write "
         "`kept`\n"
         "  where the keeper is given to C.\n";
}

[[noreturn]] void reportStale(const Guarded& block) {
  if (block.object) reportUseAfterClose(*block.object, nullptr, false);
  Report report;
  report << (block.keep == Keep::No
                 ? "C used an argument's memory after the call had returned.\n"
                 : "C used a kept argument's memory after haft had let it go.\n");
  quoteBlock(report, block);
  if (block.role == Role::Given) {
    report << adviceOnKeeping(block.keep);
  } else {
    report
        << "  C holds on to this address. Give it a handle of a class with `allocate`, and write\n"
           "  `kept` on that.\n";
  }
  failWithBoth(report, block.place, "It was used");
}

[[noreturn]] void reportWrite(const Guarded& block) {
  Report report;
  report << "C wrote to memory that is declared `const`.\n";
  quoteBlock(report, block)
      << "  Remove `const`. For C's changes to be seen, pass a buffer, or write\n"
         "  `inout` on a number or a struct.\n";
  failWithBoth(report, block.place, "It was written");
}

}  // namespace

void reportTouch(const Guarded& block, Word address) {
  if (block.isRetired) reportStale(block);
  if (block.isConst && Span{block.data, block.size + block.endingSize}.holds(address))
    reportWrite(block);
  reportOverrun(block);
}

void reportOverrun(const Guarded& block) {
  Report report;
  report << "C went beyond the " << block.size << (block.size == 1 ? " byte" : " bytes")
         << " that it was given.\n";
  quoteBlock(report, block);
  if (block.role == Role::Variable) {
    report << "  Write the type that C has there or, if it is an array, its size in brackets.\n";
  } else if (block.role == Role::Handle) {
    report << "  Write all the `fields` of the class, which give its struct's size.\n";
  } else if (block.role == Role::Output) {
    report << "  Write the size that C needs in its brackets or, for a struct, all its members.\n";
  } else {
    report << "  Tell C its size with `= length(...)`, or write the least size in brackets. For a\n"
              "  struct, write all its members.\n";
  }
  failWithBoth(report, block.place, "It was used");
}

void reportBadAddress(const SiteRef& site) {
  Report report;
  report << "the system refused an address that C gave it (EFAULT).\n";
  report.quote(*site->declaration)
      << "  If it writes to a parameter, remove `const` there. Otherwise a size is too small, or\n"
         "  the argument of an earlier call lacks `kept`.\n";
  report.trace("It happened", site).fail();
}

void reportFreedArgument(const Guarded& block, const heap::Freeing& freeing) {
  if (freeing.ownedAt || (freeing.site && freeing.site->destroyed && block.role != Role::Handle &&
                          runningHelper.subject == block.data)) {
    reportNotABlock(freeing, "points into an argument");
  }
  Report report;
  report << "C freed memory that belongs to haft.\n";
  quoteBlock(report, block)
      << "  C takes this memory over. Get it from the library's allocator, as a handle of a class\n"
         "  with `memory`, and write `consumed` on that.\n";
  failWithBoth(report, block.place, "It was freed");
}

void reportLateCallback(const Place& place, Keep keep) {
  Report report;
  report << (keep == Keep::No ? "C called a callback after the call that gave it had returned.\n"
                              : "C called a kept callback after haft had let it go.\n");
  report.quote(place) << adviceOnKeeping(keep);
  failWithBoth(report, place, "It was called");
}

void noteUnguarded(const Place& place) {
  Report() << "there is no room for more guarded memory, so some arguments go unchecked.\n"
           << "  The first is " << place << ".\n";
}

}  // namespace haft::audit
