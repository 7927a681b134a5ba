'use strict';
// A sanitizer that is set up wrongly finds nothing, and all seems well. These faults must be found.
// Only `npm test -- --sanitize=...` runs this file.

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const { compile } = require('../support/fixture');

const source = `
#include <pthread.h>
#include <stdlib.h>

static char* volatile memory;
static volatile int number = 2147483647;

static void* change(void* unused) { number = 1; return unused; }

void read_freed(void) { free(memory = malloc(8)); number = *memory; }
void overflow(void) { number = number + 1; }
void leak(void) { for (int i = 0; i < 100; i++) memory = malloc(8); }
void race(void) {
  pthread_t thread;
  pthread_create(&thread, NULL, change, NULL);
  for (int i = 0; number != 1 || i < 1000; i++);
  pthread_join(thread, NULL);
}
`;

const faults = {
  address: {
    read_freed: /heap-use-after-free/,
    overflow: /signed integer overflow/,
    leak: /detected memory leaks/,
  },
  thread: { race: /data race/ },
}[process.env.HAFT_SANITIZER];

function call(path, name) {
  const lib = require('haft').library(path);
  lib.functions({ fault: `void ${name}(void)` }).fault();
}

describe('the sanitizer', () => {
  for (const [name, report] of Object.entries(faults)) {
    it(`reports ${name}`, () =>
      assert.rejects(runInChild(call, { args: [compile('canaries', source), name] }), report));
  }
});
