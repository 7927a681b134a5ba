// Leaks are checked only where Node ends by itself. process.exit() and an uncaught exception leave
// V8's heap standing, which LeakSanitizer cannot scan, so all that it points to would seem leaked.

void* currentIsolate(void) __asm__("_ZN2v87Isolate13TryGetCurrentEv") __attribute__((weak));

int __lsan_is_turned_off(void) { return currentIsolate && currentIsolate(); }
