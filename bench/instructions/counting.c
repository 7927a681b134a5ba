// Tells Valgrind's callgrind when to count. Start-up and warm-up run much faster uncounted.
#include <valgrind/callgrind.h>

void counting_start(void) { CALLGRIND_START_INSTRUMENTATION; }

void counting_zero(void) { CALLGRIND_ZERO_STATS; }

void counting_dump(void) { CALLGRIND_DUMP_STATS; }
