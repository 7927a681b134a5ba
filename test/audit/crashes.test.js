'use strict';

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const { compile } = require('../support/fixture');
const { audited, itUnlessSanitized, reportsIn } = require('./support');

const CRASHES = `
#include <pthread.h>

static void *touch(void *address) { return *(void *volatile *)address; }

void on_thread(long address) {
  pthread_t thread;
  pthread_create(&thread, 0, touch, (void *)address);
  pthread_join(thread, 0);
}

long recurse(long depth) {
  volatile long here[64] = {depth};
  return depth == 0 ? 0 : recurse(depth - 1) + here[0];
}`;

const crashIn = (prototype, argument) =>
  audited((file, crash, value) => require('haft').library(file).functions({ crash }).crash(value), {
    args: [compile('crashes', CRASHES), prototype, argument],
  });

describe('a crash under the audit', () => {
  it('names the call that was running, and still ends the process by its signal', async () => {
    const crash = audited(function measure() {
      require('haft').library('c').functions({ size: 'size_t strlen(uintptr_t)' }).size(8);
    });
    await assert.rejects(crash, ({ message }) => {
      assert.match(message, /crashed with SIGSEGV|has a sanitizer report/);
      assert.match(message, /SIGSEGV inside C\.\n\n {2}size\n {4}size_t strlen\(uintptr_t\)\n/);
      return /in size\n {4}at measure /.test(message);
    });
  });

  it('names a call that aborts, and not the one whose callback made it', async () => {
    const crash = audited(() => {
      const { callback, library } = require('haft');
      const c = library('c', {
        types: { compare: callback('int (void * = context, void * = context)', { onError: 0 }) },
      }).functions({
        sort: 'void qsort(void *items, size_t = length(items), size_t = 1, compare)',
        giveUp: 'void abort(void)',
      });
      c.sort(Buffer.alloc(2), () => c.giveUp());
    });
    await assert.rejects(crash, /SIGABRT inside C\.\n\n {2}giveUp\n {4}void abort\(void\)\n/);
  });

  it('names a call whose result is not what it is declared to be', async () => {
    const crash = audited(() => {
      require('haft').library('c').functions({ text: 'const char *labs(long)' }).text(8);
    });
    await assert.rejects(crash, /as haft read or wrote C's memory\.\n\n {2}text\n/);
  });

  // A sanitizer ends the process first.
  itUnlessSanitized("names the calls that were running when a library's thread crashed", () =>
    assert.rejects(crashIn('void on_thread(long)', 8), /SIGSEGV[^]*was running\.\n\n {2}crash\n/),
  );

  it('names a call that has used up the stack', () =>
    assert.rejects(
      crashIn('long recurse(long)', 1e9),
      /(SIGSEGV|SIGBUS) inside C\.\n\n {2}crash\n/,
    ));

  it("leaves WebAssembly's faults to Node, in a callback too", async () => {
    const { stderr } = await audited(() => {
      const { callback, library } = require('haft');
      // (memory 1) (func (export "f") (result i32) (i32.load (i32.const 65536)))
      const code =
        '0061736d010000000105016000017f030201000503010001070501016600000a0b010900418080042802000b';
      const { f } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(code, 'hex')))
        .exports;
      const { sort } = library('c', {
        types: { compare: callback('int (void * = context, void * = context)', { onError: 0 }) },
      }).functions({
        sort: 'void qsort(void *items, size_t = length(items), size_t = 1, compare)',
      });
      assert.throws(f, /out of bounds/);
      assert.throws(() => sort(Buffer.alloc(2), f), /out of bounds/);
    });
    assert.equal(reportsIn(stderr), '');
  });
});

describe('the audit', () => {
  it('is not loaded unless it is asked for', async () => {
    const program = () => {
      const { size } = require('haft')
        .library('c')
        .functions({ size: 'size_t strlen(const char *)' });
      return [size('abc'), Object.keys(require.cache).some((file) => /\baudit-[^/]+$/.test(file))];
    };
    const [off, on] = await Promise.all([
      runInChild(program, { env: { HAFT_AUDIT: '0' } }),
      audited(program),
    ]);
    assert.deepEqual(
      [off.result, on.result],
      [
        [3, false],
        [3, true],
      ],
    );
  });

  it('lets C see one buffer in two parameters as one', async () => {
    const { result } = await audited(() => {
      const { swap } = require('haft').library('c').functions({
        swap: 'ignored void *memmove(unchecked void *to, void *from, size_t = length(from))',
      });
      const text = Buffer.from('abcd');
      swap(text.subarray(1), text.subarray(0, 3));
      return String(text);
    });
    assert.equal(result, 'aabc');
  });

  it('gives C the value that ends an array', async () => {
    const { result } = await audited(() => {
      const c = require('haft').library('c', { types: { fd: () => Descriptor } });
      const Descriptor = c.handle('fd', { typedef: 'int' });
      const { same, copy } = c.functions({
        same: 'static fd abs(int)',
        copy: 'ignored void *memcpy(out int to[2], const fd all[], size_t = 8)',
      });
      return [...copy([same(5)])];
    });
    assert.deepEqual(result, [5, -1]);
  });

  it("keeps a call's arguments when reading the stack makes another call", async () => {
    const { result } = await audited(() => {
      const { abs } = require('haft').library('c').functions({ abs: 'int abs(int)' });
      Error.prepareStackTrace = () => String(abs(-1));
      return abs(-5);
    });
    assert.equal(result, 5);
  });

  it('says so when it can guard no more, and goes on', async () => {
    const { stderr, result } = await audited(() => {
      const { count } = require('haft').library('glib-2.0').functions({
        count: 'unsigned g_strv_length(const char *texts[])',
      });
      return [count(Array(20_000).fill('a')), count(['a'])];
    });
    assert.deepEqual(result, [20_000, 1]);
    assert.match(stderr, /some arguments go unchecked\.\n {2}The first is parameter 1 .* of count/);
  });
});
