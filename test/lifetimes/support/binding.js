'use strict';
// The binding of test/fixtures/objects.c.

const { callback, library, status, struct, view } = require('haft');

/** What C gets from a callback that throws or cannot run. */
const ON_ERROR = -1000;

const methods = {
  id: 'int object_id(object *)',
  kind: 'int object_kind(object *)',
  otherId: 'int object_other_id(object *, object *other)',
  sumIds: 'int object_sum_ids(object *, object **others, int = length(others))',
  addPoint: 'int object_add_point(object *, const point *p)',
  note: 'int object_note(object *, int note)',
  fail: 'explained object_fail(object *, int code)',
  setFreeStatus: 'void object_set_free_status(object *, int code)',
  references: 'int object_references(object *)',
  peek: 'threadsafe int object_peek(object *)',
  reentrantId: 'reentrant int object_id(object *)',

  make: 'owned object *object_new(void)',
  makeKind: 'owned object *object_new_kind(int kind)',
  makeLarge: 'owned object *object_new_large(size_t bytes)',
  makeNull: 'owned object *object_new_null(void)',
  makeAtFreedAddress: 'owned object *object_new_at_freed_address(void)',
  open: 'explained object_open(int code, out owned object **)',
  openTwo: 'void object_open_two(bool both, out owned object **, out owned object **)',
  forever: 'static object *object_static(void)',

  child: 'owned object *object_child(parent object *)',
  childWith: 'owned object *object_child_of_two(parent object *, parent object *other)',
  sibling: 'owned object *object_sibling(sibling object *)',
  self: 'borrowed object *object_self(object *)',
  parent: 'borrowed nullable object *object_parent(object *)',
  part: 'borrowed object *object_part(object *)',
  newPart: 'borrowed object *object_new_part(object *, int kind)',
  detachPart: 'owned object *object_detach_part(object *)',
  next: 'borrowed object *object_next(invalidates object *)',
  reset: 'void object_reset(invalidates object *)',
  view: 'memory object_view(object *)',
  viewSum: 'int object_view_sum(object *)',

  keep: 'void object_keep(object *, kept object *other, int = 0)',
  tryKeep: 'checked object_keep(object *, kept object *other, int code)',
  keepLatest: 'void object_keep_latest(object *, kept latest nullable object *other, int = 0)',
  tryKeepLatest: 'checked object_keep_latest(object *, kept latest nullable object *, int code)',
  latest: 'borrowed nullable object *object_latest(object *)',
  sumKeptIds: 'int object_sum_kept_ids(object *)',
  keepBytes: 'void object_keep_bytes(object *, kept const void *data, size_t = length(data))',
  keepText: 'void object_keep_text(object *, kept const char *text)',
  sumKeptBytes: 'int object_sum_kept_bytes(object *)',
  absorb: 'checked object_absorb(object *, consumed object *taken, int code)',

  increment: 'int object_increment(object *, uint8_t *data, size_t = length(data), int = -1)',
  visit: 'int object_visit(object *, visitor visit, void * = context, int times)',
  visitFreely: 'int object_visit(object *, free_visitor visit, void * = context, int times)',
  revisit: 'reentrant int object_visit(object *, visitor visit, void * = context, int times)',
  childVisiting: 'owned object *object_child_visiting(parent object *, visitor, void * = context)',
  lend: 'int object_lend(object *, lender borrower, void * = context)',
  show: 'int object_show(object *, lender borrower, void * = context)',
  give: 'int object_give(object *, giver taker, void * = context)',
  setHook:
    'void object_set_hook(object *, kept latest nullable visitor, void * = context, int = 0)',
  trySetHook: 'checked object_set_hook(object *, kept latest visitor, void * = context, int code)',
  addHook: 'void object_add_hook(object *, kept visitor, void * = context)',
  addBareHook: 'void object_add_bare_hook(object *, kept bare_visitor)',
  addReleasedHook: `void object_add_released_hook(
    object *, kept visitor, void * = context, void (*)(void *) = release)`,
  dropHooks: 'void object_drop_hooks(object *)',
  fire: 'int object_fire(object *, int value)',
  fireParent: 'int object_fire_parent(object *, int value)',
  fireFirstPart: 'int object_fire_first_part(object *, int value)',
  setFarewell: 'void object_set_farewell(object *, kept latest visitor, void * = context)',
  startTicking: 'void object_start_ticking(object *)',

  // A method that ends in Async runs on the thread pool. Those with a gate wait there until it opens.
  makeAsync: 'async owned object *object_new_after(int gate)',
  openAsync: 'async explained object_open(int code, out owned object **)',
  idAsync: 'async int object_id(object *)',
  noteAsync: 'async int object_note(object *, int note)',
  failAsync: 'async thread_checked object_fail(object *, int code)',
  waitAsync: 'async int object_wait(object *, int gate)',
  waitWithAsync: 'async int object_wait_with(object *, object *other, int gate)',
  childAsync: 'async owned object *object_child_after(parent object *, int gate)',
  partAsync: 'async borrowed object *object_part(object *)',
  nextAsync: 'async borrowed object *object_next(invalidates object *)',
  keepAsync: 'async void object_keep(object *, kept object *other, int = 0)',
  absorbAsync: 'async checked object_absorb(object *, consumed object *taken, int code)',
  incrementAsync:
    'async int object_increment(object *, uint8_t *data, size_t = length(data), int gate)',
  measureAsync: 'async int object_measure_after(object *, const char *text, int gate)',
  visitAsync: 'async int object_visit(object *, visitor, void * = context, int times)',
  visitAfterAsync: 'async int object_visit_after(object *, visitor, void * = context, int gate)',
  lendAsync: 'async int object_lend(object *, lender borrower, void * = context)',
  fireAsync: 'async int object_fire(object *, int value)',
};

const functions = {
  live: 'int objects_live(void)',
  entries: 'int objects_entries(void)',
  lastAnswer: 'int objects_last_answer(void)',
  freedCount: 'int objects_freed_count(void)',
  freedAt: 'int objects_freed_at(int index)',
  noteCount: 'int objects_note_count(void)',
  noteAt: 'int objects_note_at(int index)',
  reportAtExit: 'void objects_report_at_exit(void)',
  openGate: 'void gate_set(int gate, bool = true)',
  shutGate: 'void gate_set(int gate, bool = false)',
  waiting: 'int gate_waiting(int gate)',

  idOf: 'int object_id(object *thing)',
  keeping: 'owned object *object_new_keeping(kept object *other)',
  keepForever: 'void objects_keep(kept object *other)',
  wrap: 'owned object *object_wrap(consumed object *taken)',
  renew: 'owned object *object_renew(consumed object *taken)',
  swallow: 'checked object_swallow(consumed object *taken, int code)',
  swallowAlways: 'checked object_swallow_always(consumed always object *taken, int code)',
  swallowTwo: 'void object_swallow_two(consumed object *first, consumed object *second)',
  swallowAsync: 'async checked object_swallow(consumed object *taken, int code)',

  call: 'int objects_call(visitor visit, void * = context, int value)',
  callVoid: 'void objects_call(listener listen, void * = context, int value)',
  setHook: 'void objects_set_hook(kept visitor, void * = context)',
  fire: 'int objects_fire(int value)',
  fireThenSum: 'int objects_fire_then_sum(const uint8_t *data, size_t = length(data))',
  visitBytes:
    'int object_visit_bytes(visitor, void * = context, uint8_t *data, size_t = length(data))',
  startThread: 'void objects_start_thread(kept visitor, void * = context, int gate, int times)',
  threadsDone: 'int objects_threads_done(void)',
  joinThreads: 'int objects_join_threads(void)',
  joinThreadsAsync: 'async int objects_join_threads(void)',
  callOnThread: 'int objects_call_on_thread(visitor, void * = context)',
  callOnThreadAsync: 'async int objects_call_on_thread(visitor, void * = context)',

  uint8: 'uint8_t echo_uint8(uint8_t value)',
  int: 'int echo_int(int value)',
  unsigned: 'unsigned echo_unsigned(unsigned value)',
  int64: 'int64_t echo_int64(int64_t value)',
  uint64: 'uint64_t echo_uint64(uint64_t value)',
  size: 'size_t echo_size(size_t value)',
  measure: 'int measure_text(const char *text)',
  sumBytes: 'int sum_bytes(const void *data, uint8_t = length(data))',
  sumKey: 'int sum_key(const uint8_t key[32])',
};

/** The library's named types, but for its handle classes. */
function valueTypes() {
  const onError = { onError: ON_ERROR };
  return {
    checked: status('int', { ok: 0, message: 'const char *objects_status_text(int)' }),
    explained: status('int', { ok: 0, message: 'const char *object_message(object *)' }),
    thread_checked: status('int', { ok: 0, message: 'const char *objects_thread_message(void)' }),
    point: struct({ x: 'int', y: 'int' }),
    memory: view({ length: 64 }),
    visitor: callback('int (void * = context, int value)', onError),
    free_visitor: callback('reentrant int (void * = context, int value)', onError),
    bare_visitor: callback('int (int value)', onError),
    listener: callback('ignored int (void * = context, int value)'),
    lender: callback('int (void * = context, object *lent)', onError),
    giver: callback('int (void * = context, owned object *given)', onError),
  };
}

/**
 * Binds the library at `path` anew. `spec` overrides keys of the class's spec, `extend` makes the
 * class that results take from the declared one, and `types` adds named types.
 */
function bind(path, { spec = {}, extend = (Base) => class Thing extends Base {}, types } = {}) {
  const lib = library(path, { types: { ...valueTypes(), object: () => Thing, ...types } });
  const Thing = extend(
    lib.handle('object', {
      new: 'owned object *object_new(void)',
      close: 'checked object_free(object *)',
      ...spec,
      methods: { ...methods, ...spec.methods },
    }),
  );
  return { lib, Thing, c: lib.functions(functions) };
}

module.exports = { ON_ERROR, bind };
