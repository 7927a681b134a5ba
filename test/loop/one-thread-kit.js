'use strict';
// The binding of fixtures/one-thread.c.

const haft = require('haft');
const { fixture } = require('../support/fixture');
const { tools } = require('./support');

const { callback, library, status } = haft;

module.exports = () => {
  const file = fixture('one-thread');
  const types = {
    thing: () => Thing,
    visitor: callback('int (int)', { onError: -100 }),
    checked: status('int', { ok: 0, message: 'const char *get_error(void)' }),
    sound: status('int', { ok: 0 }),
  };
  const lib = library(file, {
    types,
    thread: 'one',
    init: 'void start(void)',
    free: 'void free_text(void *)',
  });
  const Thing = lib.handle('thing', {
    new: 'owned thing *thing_new(int value)',
    ref: 'void thing_ref(thing *)',
    close: 'errno checked thing_free(thing *)',
    check: 'sound thing_check(thing *)',
    methods: {
      make: 'async owned thing *thing_new(int value)',
      value: 'int thing_value(thing *)',
      shout: 'void thing_shout(thing *)',
      onFree: 'void thing_on_free(thing *, kept visitor)',
      visit: 'async int thing_visit(thing *, visitor)',
      share: 'void share(thing *)',
    },
  });
  const prototypes = {
    isHome: 'int is_home(void)',
    thread: 'long this_thread(void)',
    note: 'void note(const char *)',
    trail: 'const char *get_trail(void)',
    copy: 'owned char *copy_text(const char *)',
    fail: 'errno checked fail_anywhere(int code)',
    wait: 'void wait_at_gate(void)',
    visit: 'int visit(visitor, int count)',
    visitLocked: 'int visit_locked(visitor, int count)',
    visitElsewhere: 'int visit_elsewhere(visitor)',
    fill: 'void fill(void *bytes, size_t = length(bytes))',
    useStack: 'int use_stack(int kilobytes)',
  };
  const saying = (word) =>
    lib.functions(
      Object.fromEntries(Object.entries(prototypes).map(([key, text]) => [key, `${word} ${text}`])),
    );
  return {
    ...tools(__filename),
    haft,
    file,
    lib,
    Thing,
    now: saying(''),
    later: saying('async'),
    threadsafe: saying('threadsafe'),
    anywhere: library(file, { types }).functions({
      live: 'int count_live(void)',
      waiting: 'int count_waiting(void)',
      open: 'void open_gate(void)',
      shared: 'borrowed thing *get_shared(const thing *owner)',
      makeOnPool: 'async owned thing *take_shared(void)',
    }),
  };
};
