'use strict';
// What `haft gen` makes of structs that the caller allocates and that C links into another object.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { compileStrictly, declarationsIn, exporting, folderWith, haft } = require('./support');

const TYPES = `
#include <stddef.h>
typedef struct lo_loop { void *queue; int alive; } lo_loop;
#define LO_SOURCE void *data; lo_loop *loop; int kind;
typedef struct { LO_SOURCE } lo_source;
typedef struct { LO_SOURCE int fd; } lo_stream;
typedef struct { LO_SOURCE int fd; } lo_pipe;
typedef struct { LO_SOURCE long due; } lo_timer;
typedef struct { lo_stream *stream; void *next; } lo_send;
typedef struct { lo_loop *loop; void *next; } lo_file;
typedef struct { lo_loop *loop; void *state; } lo_cache;
typedef struct { lo_loop *loop; void *state; } lo_lock;
typedef struct { void *state; } lo_stray;
typedef struct { lo_loop *loop; void *state; } lo_slot;
typedef struct { lo_loop *loop; void *state; } lo_scan;
typedef void (*lo_scan_cb)(lo_scan *scan);
typedef struct { void *state; } lo_folder;
typedef struct { char *base; size_t len; } lo_buf;
typedef void (*lo_send_cb)(lo_send *request);
typedef void (*lo_file_cb)(lo_file *request);
typedef void (*lo_stray_cb)(lo_stray *request);
`;

// The declaration, the class or the key that it gets, and its prototype, after // if it is inactive.
const CASES = [
  ['lo_loop *lo_default_loop(void)', 'Loop', 'static nullable lo_loop *lo_default_loop(void)'],
  ['int lo_loop_init(lo_loop *loop)', 'Loop', '// int lo_loop_init(??? lo_loop *loop)'],
  ['int lo_run(lo_loop *loop)', 'Loop', 'int lo_run(lo_loop *loop)'],
  [
    'int lo_is_active(const lo_source *s)',
    'Source',
    'reentrant int lo_is_active(const lo_source *s)',
  ],
  ['void lo_close(lo_source *s)', 'Source', '// reentrant void lo_close(??? lo_source *s)'],
  ['int lo_pause(lo_stream *s)', 'Stream', 'reentrant int lo_pause(lo_stream *s)'],
  [
    'int lo_timer_init(lo_loop *loop, lo_timer *timer)',
    'Timer.new',
    'reentrant status lo_timer_init(parent lo_loop *loop, out borrowed lo_timer *timer)',
  ],
  ['int lo_timer_stop(lo_timer *timer)', 'Timer', 'reentrant int lo_timer_stop(lo_timer *timer)'],
  [
    'void lo_pipe_init(lo_loop *loop, lo_pipe *pipe)',
    'Pipe.new',
    'reentrant void lo_pipe_init(parent lo_loop *loop, out borrowed lo_pipe *pipe)',
  ],
  [
    'void lo_send_name(lo_send *r, lo_pipe *pipe, const char *name, lo_send_cb done)',
    'Send.new',
    'reentrant void lo_send_name(out borrowed lo_send *r, parent lo_pipe *pipe, kept const char *name, kept lo_send_cb done)',
  ],
  [
    'int lo_file_sync(lo_loop *loop, lo_file *r, lo_file_cb cb)',
    'Loop',
    'reentrant int lo_file_sync(parent lo_loop *loop, out borrowed lo_file *r, kept lo_file_cb cb)',
  ],
  [
    'int lo_file_read(lo_loop *loop, lo_file *r, const lo_buf *into, lo_file_cb done)',
    'Loop',
    '// reentrant int lo_file_read(parent lo_loop *loop, out borrowed lo_file *r, ??? const lo_buf *into, kept lo_file_cb done)',
  ],
  [
    'int lo_file_shut(lo_loop *loop, lo_file *r, lo_folder *folder, lo_file_cb done)',
    'Loop',
    '// reentrant int lo_file_shut(parent lo_loop *loop, out borrowed lo_file *r, ??? lo_folder *folder, kept lo_file_cb done)',
  ],
  // Nothing in it points to an owner.
  [
    'int lo_wander(lo_loop *loop, lo_stray *r, lo_stray_cb done)',
    'Loop',
    '// int lo_wander(lo_loop *loop, ??? lo_stray *r, kept lo_stray_cb done)',
  ],
  // These are many, or not new.
  [
    'int lo_slot_init(lo_loop *loop, lo_slot *slots, size_t count)',
    'Loop',
    '// int lo_slot_init(lo_loop *loop, ??? lo_slot *slots, size_t count)',
  ],
  [
    'int lo_scan_resume(lo_loop *loop, lo_scan *scan, lo_scan_cb done)',
    'Loop',
    '// int lo_scan_resume(lo_loop *loop, ??? lo_scan *scan, kept lo_scan_cb done)',
  ],
  // One with a destructor, or that can be set up alone, is no part of its loop.
  [
    'void lo_cache_init(lo_cache *cache, lo_loop *loop)',
    'Cache.new',
    'void lo_cache_init(out owned lo_cache *cache, parent lo_loop *loop)',
  ],
  ['void lo_cache_destroy(lo_cache *cache)', 'Cache.close', 'void lo_cache_destroy(lo_cache *)'],
  ['void lo_lock_init(lo_lock *lock)', 'Lock.new', 'void lo_lock_init(out owned lo_lock *lock)'],
];

describe('haft gen and the parts of an event loop', () => {
  const nameOf = (prototype) => /(lo_\w+)\(/.exec(prototype)[1];
  let cwd, text, declarations;

  before(async () => {
    cwd = folderWith({ 'lo.h': TYPES + CASES.map(([c]) => `${c};\n`).join('\n') });
    const library = exporting(CASES.map(([c]) => nameOf(c)));
    await haft(['gen', 'lo.h', '-l', library, '-o', 'lo.ts'], { cwd });
    text = fs.readFileSync(`${cwd}/lo.ts`, 'utf8');
    declarations = declarationsIn(text);
  });

  for (const [c, place, expected] of CASES) {
    it(c, () => {
      const { active, owner, key, prototype } = declarations.get(nameOf(c));
      const role = /^(?:new|close)$/.test(key) ? `.${key}` : '';
      assert.deepEqual([owner + role, (active ? '' : '// ') + prototype], [place, expected]);
    });
  }

  it('makes a class extend the longest struct with whose members it begins', () => {
    const parents = [...text.matchAll(/class (\w+) extends lib.*\s+extends: (\w+)/g)];
    assert.deepEqual(Object.fromEntries(parents.map((found) => found.slice(1))), {
      Stream: 'Source',
      Pipe: 'Stream',
      Timer: 'Source',
    });
  });

  it('makes a part abstract if it would be constructed as zeros', () => {
    assert.deepEqual(text.match(/(?<=abstract class )\w+/g), ['LoFile']);
  });

  it('writes a module that compiles, loads and passes check', async () => {
    await compileStrictly(cwd, ['lo.ts']);
    const { stderr } = await haft(['check', 'lo.ts', '--header', 'lo.h'], { cwd });
    assert.match(stderr, /^Checked \d+ symbols: 0 mismatches, 0 warnings/);
  });
});
