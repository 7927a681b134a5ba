'use strict';
// Single calls to native/counter.c. How each contender makes them is in ../contenders.
const { sumOf } = require('../harness/loops');
const { contendersFor } = require('../contenders');
const { BASE, VISITS, MEGABYTE, WORDS, POINTS, visitor, digest } = require('./inputs');
const { CLASSES, METHODS, resultOf } = require('./wide');

const RUNTIME_FFIS = ['node:ffi', 'bun:ffi', 'deno:ffi'];
const ALL = ['haft', 'koffi', 'ffi-rs', 'ObjectWrap', ...RUNTIME_FFIS];
const allBut = (...left) => ALL.filter((name) => !left.includes(name));

const againstKoffi = (faster) => [{ faster, than: 'koffi' }];
const methodTargets = [
  { atMost: 1.8, times: 'floor' },
  ...againstKoffi(2.5),
  { faster: 6, than: 'ObjectWrap' },
];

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
    among: [...ALL, 'floor'],
    expected: added,
    targets: methodTargets,
  },
  {
    name: 'method-doubles',
    title: 'A method with an int and two doubles',
    among: [...ALL, 'floor'],
    expected: sumOf((i) => BASE + (i & 255) + ((i & 7) + 0.5) * 1.5),
    targets: methodTargets,
  },
  {
    name: 'many-methods',
    title: '200 methods of 20 classes',
    among: allBut('ObjectWrap'),
    operations: CLASSES.length * METHODS.length,
    // Each call site runs once in a step, so the optimiser takes longer to reach them.
    longerWarmUp: 10,
    expected: sumOf((i) => wideSums[i & 3]),
    targets: againstKoffi(2),
  },
  {
    name: 'string-in',
    title: 'A short string in',
    among: ALL,
    expected: sumOf((i) => BASE + digest(WORDS[i & 3])),
    targets: againstKoffi(1.5),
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
    targets: againstKoffi(1.3),
  },
  {
    name: 'out',
    title: 'An out parameter',
    among: ALL,
    expected: added,
    targets: againstKoffi(1.3),
  },
  {
    name: 'status',
    title: 'A status check',
    among: ALL,
    expected: (count) => count,
    targets: againstKoffi(1.3),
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
    unit: 'µs',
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
    among: ['haft', 'koffi', 'koffi+registry', 'ffi-rs', 'ObjectWrap'],
    // A round must be long enough to pay for collecting its own garbage.
    longerRounds: 5,
    expected: (count) => count,
    targets: [
      { faster: 1, than: 'ObjectWrap' },
      { faster: 1, than: 'koffi+registry', aim: true },
    ],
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
    name: 'callback-kept',
    title: 'A call that runs a kept callback once',
    among: allBut('ffi-rs', 'ObjectWrap'),
    expected: sumOf((i) => BASE + visitor(i & 255)),
    targets: againstKoffi(1),
  },
  {
    name: 'async',
    title: 'An async round trip',
    unit: 'µs',
    among: ['haft', 'koffi', 'ffi-rs', 'deno:ffi'],
    longerRounds: 2,
    expected: added,
    targets: againstKoffi(1),
  },
];

module.exports = cases.map(({ among, ...rest }) => ({
  ...rest,
  contenders: contendersFor(rest.name, among),
}));
