'use strict';
// Repeats a few steps over and over, which builds chains, fans and rings of every sort, and counts
// the work of the lifetime graph. C only gives out addresses here, so any step is true to it.

const { graphSteps } = require('./work');
const { callback, library, view } = require('haft');

const lib = library(process.env.HAFT_NODES_LIBRARY, {
  types: {
    node: () => Node,
    counted: () => Counted,
    borrower: callback('int (node *)', { onError: -1 }),
    memory: view({ length: 1 }),
  },
});

const Node = lib.handle('node', {
  new: 'owned node *node_new(void)',
  close: 'void node_same(node *)',
  methods: {
    child: 'owned node *node_new(parent node *)',
    childOfTwo: 'owned node *node_new(parent node *, parent node *)',
    counted: 'owned counted *node_new(parent node *)',
    sibling: 'owned node *node_new(sibling node *)',
    borrow: 'borrowed node *node_new(node *)',
    borrowFromTwo: 'borrowed node *node_new(parent node *, parent node *)',
    wrap: 'owned node *node_new(consumed node *)',
    absorb: 'void node_same(node *, consumed node *)',
    find: 'borrowed node *node_find(node *, uintptr_t)',
    findCounted: 'borrowed counted *node_find(node *, uintptr_t)',
    address: 'uintptr_t node_same(node *)',
    keep: 'void node_same(node *, kept node *)',
    keepLatest: 'void node_same(node *, kept latest node *)',
    invalidate: 'void node_same(invalidates node *)',
    lend: 'int node_lend_second(node *, node *, borrower)',
    view: 'memory node_new(node *)',
  },
});

const Counted = lib.handle('counted', {
  extends: Node,
  ref: 'counted *node_same(counted *)',
  close: 'void node_same(counted *)',
});

// Each is given two handles, and all that were made. What it returns goes into a variable.
const operations = {
  create: () => new Node(),
  copy: (a) => a,
  child: (a) => a.child(),
  childOfTwo: (a, b) => a.childOfTwo(b),
  counted: (a) => a.counted(),
  sibling: (a) => a.sibling(),
  borrow: (a) => a.borrow(),
  borrowFromTwo: (a, b) => a.borrowFromTwo(b),
  wrap: (a) => a.wrap(),
  absorb: (a, b) => a.absorb(b),
  meet: (a, b) => void a.find(b.address()),
  reopen(a, b) {
    const address = b.address();
    b.close();
    return b instanceof Counted ? a.findCounted(address) : a.find(address);
  },
  keep: (a, b) => a.keep(b),
  keepLatest: (a, b) => a.keepLatest(b),
  invalidate: (a) => a.invalidate(),
  lend: (a, b) => void a.lend(a, (lent) => (lent.keep(b), 0)),
  view: (a) => void a.view(),
  close: (a) => a.close(),
};

const VARIABLES = 3;

/** The graph's work for each step, if `pattern` runs `times` times and all is closed afterwards. */
function workPerStep(prelude, pattern, times, newestFirst) {
  const variables = Array.from({ length: VARIABLES }, () => new Node());
  const made = [...variables];
  let start = graphSteps();
  const steps = [prelude, ...Array(times).fill(pattern)].flat();
  for (const { name, a, b, to } of steps) {
    const before = graphSteps();
    try {
      const result = operations[name](variables[a], variables[b]);
      if (result) made.push((variables[to] = result));
    } catch (error) {
      if (!/^ERR_HAFT_(BUSY|CLOSED|TYPE)$/.test(error.code)) throw error;
      // A call that is refused may walk all that it would have ended.
      start += graphSteps() - before;
    }
  }
  for (const handle of newestFirst ? made.toReversed() : made) handle.close();
  return (graphSteps() - start) / steps.length;
}

module.exports = { VARIABLES, names: Object.keys(operations), workPerStep };
