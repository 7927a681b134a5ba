#include "audit/faults.h"

#include <algorithm>
#include <utility>
#include <vector>

#ifdef _WIN32
#include "loader/windows_api.h"
#else
#include <csignal>
#include <memory>
#endif

#include "audit/findings.h"
#include "audit/lock.h"
#include "audit/pages.h"
#include "audit/report.h"

namespace haft::audit {
namespace {

// On all threads.
std::vector<const Visit*>& runningVisits() {
  static auto& all = *new std::vector<const Visit*>;
  return all;
}

// Returns only if the address is none of the audit's.
void judgeAddress(Word address) {
  const Lock lock(Lock::Impatient{});
  if (const Guarded* block = guardedAt(address)) reportTouch(*block, address);
  // A paged block starts a page, and is untouchable to the end of its last.
  const heap::Entry* entry = heap::at(address / pages::size() * pages::size());
  if (entry != nullptr && entry->second.isPaged && entry->second.freeing)
    reportUseAfterFree(*entry, {runningSite(), {}}, false);
}

bool isInCall() { return activity.visit != nullptr || runningHelper.declaration != nullptr; }

void nameCrash(std::string_view cause) {
  Report report;
  const SiteRef site = runningSite();
  const Declaration* helper = runningHelper.declaration;
  report << cause << (isInC() ? " inside C.\n" : " as haft read or wrote C's memory.\n");
  if (helper != nullptr) report.quote(*helper);
  if (site == nullptr) return;
  if (!site->destroyed) report.quote(*site->declaration);
  if (!isInC()) report << "  Check the types, the lengths and the offsets that it declares.\n";
  if (helper != nullptr && site->destroyed && site->destroyed->origin) {
    report.quote(site->destroyed->origin) << "  The handle came from here. If it is not yours to "
                                             "free, write `borrowed` or `static`.\n";
  }
  for (const auto& [position, word] : site->owned) {
    if (helper != nullptr && word == runningHelper.subject)
      report << "  If " << Place{site, position} << " is not yours to free, remove `owned`.\n";
  }
  report.trace("It happened", site);
}

// The thread may be one that a library started for one of them.
void nameRunningCalls(std::string_view cause) {
  const Lock lock(Lock::Impatient{});
  for (const Visit* visit : runningVisits()) {
    Report report;
    report << cause << " outside C's part of any call, while this one was running.\n";
    report.quote(*visit->site->declaration).trace("It was running", visit->site);
  }
}

#ifdef _WIN32

LPTOP_LEVEL_EXCEPTION_FILTER previousFilter = nullptr;

LONG NTAPI onException(EXCEPTION_POINTERS* exception) {
  const EXCEPTION_RECORD& record = *exception->ExceptionRecord;
  if (record.ExceptionCode == EXCEPTION_ACCESS_VIOLATION)
    judgeAddress(record.ExceptionInformation[1]);
  return EXCEPTION_CONTINUE_SEARCH;
}

// Only here is it known that the library will not handle the exception.
LONG WINAPI onUnhandled(EXCEPTION_POINTERS* exception) {
  (isInCall() ? nameCrash : nameRunningCalls)("an unhandled exception");
  return previousFilter != nullptr ? previousFilter(exception) : EXCEPTION_CONTINUE_SEARCH;
}

void prepareThread() {}

#else

struct Fatal {
  int number;
  const char* name;
  struct sigaction previous;
};

Fatal fatalSignals[] = {{SIGSEGV, "SIGSEGV", {}}, {SIGBUS, "SIGBUS", {}}, {SIGABRT, "SIGABRT", {}},
                        {SIGILL, "SIGILL", {}},   {SIGFPE, "SIGFPE", {}}, {SIGTRAP, "SIGTRAP", {}}};

// Whether the signal will now end the process.
bool passOn(const Fatal& fatal, siginfo_t* info, void* context) {
  const struct sigaction& previous = fatal.previous;
  if (previous.sa_handler == SIG_DFL || previous.sa_handler == SIG_IGN) {
    sigaction(fatal.number, &previous, nullptr);
    // It is blocked until this handler returns.
    static_cast<void>(raise(fatal.number));
  } else if ((previous.sa_flags & SA_SIGINFO) != 0) {
    previous.sa_sigaction(fatal.number, info, context);
  } else {
    previous.sa_handler(fatal.number);
  }
  struct sigaction now {};
  sigaction(fatal.number, nullptr, &now);
  return now.sa_handler == SIG_DFL;
}

// Node has a handler too, by which WebAssembly's bounds are checked. Those faults come while
// JavaScript runs, at none of the audit's addresses, and so pass through without a word.
void onSignal(int number, siginfo_t* info, void* context) {
  const auto isIt = [&](const Fatal& each) { return each.number == number; };
  const Fatal& fatal = *std::find_if(std::begin(fatalSignals), std::end(fatalSignals), isIt);
  if (number == SIGSEGV || number == SIGBUS) judgeAddress(wordOf(info->si_addr));
  if (isInCall()) nameCrash(fatal.name);
  if (passOn(fatal, info, context) && !isInCall()) nameRunningCalls(fatal.name);
}

// A handler needs a stack of its own when C has used up the thread's. Deno's is too small.
class SignalStack {
 public:
  SignalStack() {
    sigaltstack(nullptr, &previous_);
    if ((previous_.ss_flags & SS_DISABLE) == 0 && previous_.ss_size >= kEnough) return;
    memory_.reset(new char[kSize]);
    stack_t stack{};
    stack.ss_sp = memory_.get();
    stack.ss_size = kSize;
    sigaltstack(&stack, nullptr);
  }
  SignalStack(const SignalStack&) = delete;
  SignalStack& operator=(const SignalStack&) = delete;
  ~SignalStack() {
    stack_t now{};
    if (!memory_ || sigaltstack(nullptr, &now) != 0 || now.ss_sp != memory_.get()) return;
    // macOS wants a size even to disable one.
    if ((previous_.ss_flags & SS_DISABLE) != 0) previous_.ss_size = kSize;
    sigaltstack(&previous_, nullptr);
  }

 private:
  static constexpr size_t kEnough = size_t{32} << 10;
  static constexpr size_t kSize = size_t{256} << 10;

  stack_t previous_{};
  std::unique_ptr<char[]> memory_;
};

void prepareThread() { static thread_local const SignalStack stack; }

#endif

}  // namespace

void handleFaults() {
  runningVisits();
#ifdef _WIN32
  AddVectoredExceptionHandler(1, onException);
  previousFilter = SetUnhandledExceptionFilter(onUnhandled);
#else
  struct sigaction action {};
  action.sa_sigaction = onSignal;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  sigemptyset(&action.sa_mask);
  for (Fatal& fatal : fatalSignals) sigaction(fatal.number, &action, &fatal.previous);
#endif
}

void Scope::enter() {
  prepareThread();
  const Lock lock;
  runningVisits().push_back(visit_);
  outer_ = std::exchange(activity.visit, visit_);
}

void Scope::leave() {
  const Lock lock;
  activity.visit = outer_;
  auto& all = runningVisits();
  all.erase(std::find(all.begin(), all.end(), visit_));
}

}  // namespace haft::audit
