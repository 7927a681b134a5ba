#include "audit/report.h"

#include <cerrno>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <utility>

#ifdef _WIN32
#include "loader/windows_api.h"
#else
#include <unistd.h>
#endif

namespace haft::audit {
namespace {

// EX_SOFTWARE of sysexits.h, which neither Node nor a test runner's own failure is likely to give.
constexpr int kFoundMistake = 70;

}  // namespace

Report& Report::operator<<(std::string_view text) {
  for (const char each : text) {
    if (used_ == sizeof buffer_) flush();
    buffer_[used_++] = each;
  }
  return *this;
}

Report& Report::operator<<(size_t number) {
  char digits[24];
  const char* end = std::to_chars(digits, digits + sizeof digits, number).ptr;
  return *this << std::string_view(digits, end - digits);
}

Report& Report::operator<<(const Place& place) {
  const Declaration& declaration = *place.site->declaration;
  if (place.site->destroyed) return *this << declaration.label;
  return *this << place.declared().name << " of " << declaration.label;
}

Report& Report::quote(const Place& place) {
  return (*this << "\n  " << place).quoteText(*place.site->declaration);
}

Report& Report::quote(const Declaration& declaration) {
  return (*this << "\n  " << declaration.label).quoteText(declaration);
}

// What haft declares by itself has none.
Report& Report::quoteText(const Declaration& declaration) {
  return *this << (declaration.text.empty() ? "" : "\n    ") << declaration.text << "\n";
}

Report& Report::trace(std::string_view lead, const SiteRef& site) {
  *this << "\n  " << lead;
  if (site == nullptr)
    return *this << " outside any call: by JavaScript, or on a library's thread.\n";
  return *this << " in " << site->declaration->label << "\n" << site->stack << "\n";
}

void Report::fail() {
  flush();
#ifdef _WIN32
  TerminateProcess(GetCurrentProcess(), kFoundMistake);
#endif
  std::_Exit(kFoundMistake);
}

void Report::flush() {
  const size_t size = std::exchange(used_, 0);
#ifdef _WIN32
  DWORD written = 0;
  WriteFile(GetStdHandle(STD_ERROR_HANDLE), buffer_, static_cast<DWORD>(size), &written, nullptr);
#else
  for (size_t done = 0; done < size;) {
    const ssize_t written = write(STDERR_FILENO, buffer_ + done, size - done);
    if (written < 0 && errno != EINTR && errno != EAGAIN) return;
    if (written > 0) done += written;
  }
#endif
}

}  // namespace haft::audit
