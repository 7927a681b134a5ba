'use strict';
// Single calls to native/counter.c. How each contender makes them is in ../contenders.
const { sumOf } = require('../harness/loops');
const { contendersFor } = require('../contenders');
const { BASE, VISITS, NODES, MEGABYTE, WORDS, POINTS, visitor, digest } = require('./inputs');
const { CLASSES, METHODS, resultOf } = require('./wide');

const RUNTIME_FFIS = ['node:ffi', 'bun:ffi', 'deno:ffi'];
const HAFT = ['haft', 'haft-node-api'];
const ALL = [...HAFT, 'koffi', 'ffi-rs', 'ObjectWrap', ...RUNTIME_FFIS];
const allBut = (...left) => ALL.filter((name) => !left.includes(name));

const againstKoffi = (faster) => [{ faster, than: 'koffi' }];

/** What the calls that pass only numbers have in common. */
const plainCall = {
  among: [...ALL, 'empty-call'],
  everywhere: ['haft-node-api', 'empty-call'],
  targets: [
    ...againstKoffi(5),
    { faster: 1, than: 'empty-call' },
    { atMost: 3, times: 'bun:ffi' },
    { atMost: 2, times: 'deno:ffi' },
  ],
};

const added = sumOf((i) => BASE + (i & 255));
const ends = sumOf(() => BASE + 7 + 7);
const wideSums = [0, 1, 2, 3].map((value) =>
  CLASSES.flatMap((c) => METHODS.map((m) => resultOf(c, m, value))).reduce((a, b) => a + b),
);
const visited = BASE + sumOf(visitor)(VISITS);

const cases = [
  {
    name: 'method-int',
    title: 'A method with a handle and an int',
    ...plainCall,
    counted: [...HAFT, 'koffi', 'empty-call'],
    expected: added,
  },
  {
    name: 'method-doubles',
    title: 'A method with an int and two doubles',
    ...plainCall,
    expected: sumOf((i) => BASE + (i & 255) + ((i & 7) + 0.5) * 1.5),
  },
  {
    name: 'many-methods',
    title: '200 methods of 20 classes',
    among: allBut('ffi-rs', 'ObjectWrap'),
    operations: CLASSES.length * METHODS.length,
    // The optimiser has 200 stubs to compile, which takes a slow processor two seconds.
    longerWarmUp: 70,
    expected: sumOf((i) => wideSums[i & 3]),
    targets: againstKoffi(3),
  },
  {
    name: 'string-in',
    title: 'A short string in',
    among: ALL,
    expected: sumOf((i) => BASE + digest(WORDS[i & 3])),
    targets: againstKoffi(2),
  },
  {
    name: 'string-out',
    title: 'A short string out',
    among: ALL,
    expected: sumOf((i) => digest(WORDS[i & 3])),
    targets: againstKoffi(1.5),
  },
  {
    name: 'buffer',
    title: 'A 64-byte buffer',
    among: ALL,
    expected: ends,
    targets: againstKoffi(2.5),
  },
  {
    name: 'out',
    title: 'An out parameter',
    among: ALL,
    expected: added,
    targets: againstKoffi(4),
  },
  {
    name: 'status',
    title: 'A status check',
    ...plainCall,
    expected: (count) => count,
  },
  {
    name: 'struct-in',
    title: 'A small struct in, by pointer',
    among: [...ALL, 'koffi+packing'],
    expected: sumOf((i) => BASE + POINTS[i & 3].x + 2 * POINTS[i & 3].y),
    targets: againstKoffi(1.3),
  },
  {
    name: 'struct-out',
    title: 'A small struct out, by value',
    // These two cannot return a struct.
    among: allBut('node:ffi', 'bun:ffi'),
    expected: sumOf((i) => BASE + (i & 255) + 0.5),
    targets: againstKoffi(1.3),
  },
  {
    name: 'large-string',
    title: 'A 1 MB string in',
    among: ALL,
    expected: sumOf(() => BASE + MEGABYTE + 'a'.charCodeAt(0)),
    targets: againstKoffi(1),
  },
  {
    name: 'large-buffer',
    title: 'A 1 MB buffer',
    among: [...ALL, 'haft-64-bytes'],
    expected: ends,
    // A copy would cost hundreds of times as much.
    targets: [...againstKoffi(1), { atMost: 2, times: 'haft-64-bytes' }],
  },
  {
    name: 'create-close',
    title: 'Create and close',
    among: [...HAFT, 'koffi', 'koffi+registry', 'ffi-rs', 'ObjectWrap'],
    makesGarbage: true,
    extraWork:
      'It makes a handle that is freed even if it is forgotten. koffi gives a bare pointer.',
    expected: (count) => count,
    targets: [
      ...againstKoffi(0.6),
      { faster: 1, than: 'ObjectWrap' },
      { faster: 1, than: 'koffi+registry' },
    ],
  },
  {
    name: 'walk',
    title: 'A node in a walk of 1,000 borrowed nodes',
    // Each step walks a new list and closes it, so that every handle is made and expires.
    among: [...HAFT, 'koffi'],
    operations: NODES,
    makesGarbage: true,
    extraWork: 'It makes a handle for each node, and expires it when the list closes.',
    expected: sumOf(() => (NODES * (NODES - 1)) / 2),
    targets: againstKoffi(0.33),
  },
  {
    name: 'callback',
    title: `A callback from C, ${VISITS} in one call`,
    // ffi-rs runs callbacks through the event loop, so a synchronous call cannot wait for one.
    among: allBut('ffi-rs', 'ObjectWrap'),
    operations: VISITS,
    expected: sumOf(() => visited),
    targets: againstKoffi(1),
  },
  {
    name: 'callback-once',
    title: 'A callback passed to one call',
    // The others take only a callback that was registered beforehand.
    among: ['haft', 'koffi'],
    expected: sumOf((i) => BASE + (i & 255)),
    targets: againstKoffi(1),
  },
  {
    name: 'callback-kept',
    title: 'A call that runs a kept callback once',
    among: allBut('ffi-rs', 'ObjectWrap'),
    expected: sumOf((i) => BASE + visitor(i & 255)),
    targets: againstKoffi(1),
  },
  {
    name: 'async',
    title: 'An async round trip',
    among: ['haft', 'koffi', 'ffi-rs', 'deno:ffi'],
    waits: true,
    extraWork: 'It reserves the handle, and queues the call behind others on related handles.',
    expected: added,
    targets: againstKoffi(1),
  },
];

module.exports = cases.map(({ among, ...rest }) => ({
  ...rest,
  contenders: contendersFor(rest.name, among),
}));
