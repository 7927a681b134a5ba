// Writes to standard error without allocating, since the allocator may be what has crashed.
#pragma once

#include <cstddef>
#include <string_view>

#include "audit/site.h"

namespace haft::audit {

class Report {
 public:
  Report() { *this << "haft audit: "; }
  Report(const Report&) = delete;
  Report& operator=(const Report&) = delete;
  ~Report() { flush(); }

  Report& operator<<(std::string_view text);
  Report& operator<<(size_t number);
  // As in "parameter 2 (text) of Statement.bind".
  Report& operator<<(const Place& place);

  // A paragraph with the declaration that is to change.
  Report& quote(const Place& place);
  Report& quote(const Declaration& declaration);
  // A paragraph that ends in the name of a call, with its JavaScript stack.
  Report& trace(std::string_view lead, const SiteRef& site);

  // Ends the process at once, since C's memory can no longer be trusted.
  [[noreturn]] void fail();

 private:
  Report& quoteText(const Declaration& declaration);
  void flush();

  char buffer_[4096];
  size_t used_ = 0;
};

}  // namespace haft::audit
