'use strict';
// The binding of test/fixtures/nodes.c.

const { callback, library, view } = require('haft');

const methods = {
  child: 'owned node *node_child(parent node *)',
  childWith: 'owned node *node_child_of_two(parent node *, parent node *)',
  leaf: 'owned leaf *node_child(parent node *)',
  counted: 'owned counted *node_child(parent node *)',
  sum: 'owned node *node_sum(sibling node *, sibling node *)',
  next: 'borrowed node *node_next(node *)',
  previous: 'borrowed node *node_previous(node *)',
  previousSibling: 'borrowed node *node_previous(sibling node *)',
  at: 'borrowed node *node_at(node *, int steps)',
  find: 'borrowed node *node_find(node *, node *wanted)',
  findWith: 'borrowed node *node_next(parent node *, parent node *)',
  clear: 'void node_clear(invalidates node *)',
  reset: 'int node_use(invalidates node *)',
  use: 'int node_use(node *)',
  useAsync: 'async int node_use(node *)',
  prepend: 'owned node *node_prepend(consumed node *, kept const char *)',
  prependKeeping: 'owned node *node_prepend(consumed node *, kept node *)',
  keep: 'void node_keep(node *, kept node *)',
  keepAsync: 'async void node_keep(node *, kept node *)',
  keepLatest: 'void node_keep(node *, kept latest nullable node *)',
  keepCounted: 'void node_keep(node *, kept latest nullable counted *)',
  kept: 'borrowed node *node_kept(node *)',
  keptCounted: 'borrowed counted *node_kept(node *)',
  keepUntilFreed: 'void node_keep_until_freed(node *, kept node *, void (*)(void *) = release)',
  label: 'void node_label(node *, kept latest const char *)',
  set: 'void node_set(node *, key int which, kept latest nullable handler)',
  run: 'int node_run(node *, int which)',
  call: 'int node_call(node *, handler)',
  lend: 'int node_lend(node *, borrower)',
  bytes: 'memory node_bytes(node *, int offset, size_t, out size_t * = length(return))',
  siblingBytes: 'memory node_bytes(sibling node *, int, size_t, out size_t * = length(return))',
  lastingBytes: 'lasting node_bytes(node *, int offset, size_t, out size_t * = length(return))',
};

/** Binds the library at `path` anew. `more` adds methods to `Node`. */
function bindNodes(path, more) {
  const lib = library(path, {
    types: {
      node: () => Node,
      leaf: () => Leaf,
      counted: () => Counted,
      handler: callback('int (int)', { onError: -1 }),
      borrower: callback('int (node *)', { onError: -1 }),
      memory: view(),
      lasting: view({ lasting: true }),
    },
  });
  class Node extends lib.handle('node', {
    new: 'owned node *node_new(void)',
    close: 'void node_free(node *)',
    methods: { ...methods, ...more },
  }) {}
  // Its destructor needs the nearest node above it.
  class Leaf extends lib.handle('leaf', {
    close: 'void node_free_in(node *, leaf *)',
    methods: { leaf: 'owned leaf *node_child(parent leaf *)' },
  }) {}
  class Counted extends lib.handle('counted', {
    new: 'owned counted *node_new(void)',
    ref: 'counted *node_ref(counted *)',
    close: 'void node_free(counted *)',
    methods: {
      references: 'int node_references(counted *)',
      next: 'borrowed node *node_next(counted *)',
      clear: 'void node_clear(invalidates counted *)',
      set: 'void node_set(counted *, key int which, kept latest handler)',
      run: 'int node_run(counted *, int which)',
    },
  }) {}
  const functions = lib.functions({
    live: 'int nodes_live(void)',
    countAsync: 'async int node_count(node **nodes, int = length(nodes))',
  });
  return { lib, Node, Counted, ...functions };
}

module.exports = { bindNodes };
