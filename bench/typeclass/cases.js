'use strict';
// One operation, size(shape, scale), over a list in which eight classes are mixed.
const { repeat, sumOf } = require('../harness/loops');
const { libraryPath } = require('../harness/paths');

const KINDS = 8;
const LENGTH = 1024;
const SCALE = 3;

const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Which class each item has: a fixed order with no short period. */
const kinds = range(LENGTH).map((i) => Math.imul(i * i + i, 0x9e3779b1) >>> 29);
const sizes = kinds.map((kind, side) => side * SCALE + kind);
const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

const listOf = (classes) => kinds.map((kind, side) => new classes[kind](side));

/** A step is one pass over the list. */
const oneByOne = (size, shapes) =>
  repeat(() => {
    let sum = 0;
    for (let i = 0; i < LENGTH; i++) sum += size(shapes[i], SCALE);
    return sum;
  });

const allAtOnce = (each, shapes) =>
  repeat(() => {
    const results = each(shapes, SCALE);
    let sum = 0;
    for (let i = 0; i < LENGTH; i++) sum += results[i];
    return sum;
  });

/** Each class and function is compiled from its own text, as separately written ones would be. */
const compile = (text, scope = {}) =>
  require('node:vm').compileFunction(`return ${text}`, Object.keys(scope))(...Object.values(scope));

/** Pairs of a class and its function. */
const plainShapes = (count = KINDS) =>
  range(count).map((n) => [
    compile(`class Shape${n} { constructor(side) { this.side = side; } }`),
    compile(`(shape, scale) => shape.side * scale + ${n}`),
  ]);

function haftShapes() {
  const shapes = require('../haft').library(libraryPath('shapes'));
  return range(KINDS).map((n) => {
    class Shape extends shapes.handle(`shape${n}`, {
      new: `owned shape${n} *shape${n}_new(int side)`,
      close: `void shape${n}_free(shape${n} *)`,
      methods: { size: `int shape${n}_size(shape${n} *, int scale)` },
    }) {}
    return [Shape, Shape.prototype.size];
  });
}

function koffiShapes() {
  const koffi = require('koffi');
  const shapes = koffi.load(libraryPath('shapes'));
  return range(KINDS).map((n) => {
    koffi.opaque(`shape${n}`);
    const make = shapes.func(`shape${n} *shape${n}_new(int side)`);
    const size = shapes.func(`int shape${n}_size(shape${n} *, int scale)`);
    return [
      compile(`class Shape${n} { constructor(side) { this.pointer = make(side); } }`, { make }),
      compile(`(shape, scale) => size(shape.pointer, scale) /* ${n} */`, { size }),
    ];
  });
}

// Each of these turns the pairs into one function.

function byTypeclass(pairs) {
  const { method, typeclass } = require('../haft');
  const Size = typeclass('Size', { size: method() });
  for (const [Class, size] of pairs) Size.instance(Class, { size });
  return Size.size;
}

function byMap(pairs) {
  const table = new Map(pairs.map(([Class, size]) => [Class.prototype, size]));
  return (shape, scale) => table.get(Object.getPrototypeOf(shape))(shape, scale);
}

function byTypedFunction(pairs) {
  const typed = require('typed-function').create();
  for (const [Class] of pairs) typed.addType({ name: Class.name, test: (x) => x instanceof Class });
  return typed(Object.fromEntries(pairs.map(([Class, size]) => [`${Class.name}, any`, size])));
}

function byDefmulti(pairs) {
  const { defmulti } = require('@thi.ng/defmulti');
  const size = defmulti((shape) => shape.constructor.name);
  for (const [Class, implementation] of pairs) size.add(Class.name, implementation);
  return size;
}

function byMultimethod(pairs) {
  const { method, multi } = require('@arrows/multimethod');
  return multi((shape) => shape, ...pairs.map(([Class, size]) => method(Class, size)));
}

const contender = (makePairs, dispatch) => () => {
  const pairs = makePairs();
  return oneByOne(dispatch(pairs), listOf(pairs.map(([Class]) => Class)));
};

const common = { operations: LENGTH, expected: sumOf(() => total(sizes)) };

module.exports = [
  {
    ...common,
    name: 'typeclass-js',
    title: 'A JavaScript instance, 8 classes mixed',
    contenders: {
      haft: contender(plainShapes, byTypeclass),
      map: contender(plainShapes, byMap),
      'typed-function': contender(plainShapes, byTypedFunction),
      defmulti: contender(plainShapes, byDefmulti),
      multimethod: contender(plainShapes, byMultimethod),
    },
    targets: [
      { atMost: 1.1, times: 'map' },
      ...['typed-function', 'defmulti', 'multimethod'].map((than) => ({ faster: 1, than })),
    ],
  },
  {
    ...common,
    name: 'typeclass-c',
    title: 'A C instance, 8 classes mixed',
    contenders: {
      haft: contender(haftShapes, byTypeclass),
      'haft-each': () => {
        const pairs = haftShapes();
        return allAtOnce(byTypeclass(pairs).each, listOf(pairs.map(([Class]) => Class)));
      },
      'map-koffi': contender(koffiShapes, byMap),
    },
    targets: [
      { faster: 2, than: 'map-koffi' },
      { of: 'haft-each', faster: 1.5, than: 'haft' },
    ],
  },
  {
    ...common,
    name: 'typeclass-many',
    title: 'The same 8 classes, among 1,000 instances',
    contenders: {
      // The eight that are used come last, where a search through the instances would be slowest.
      haft: contender(
        () => plainShapes(1000),
        (pairs) => byTypeclass(pairs.toReversed()),
      ),
      'haft-8': contender(plainShapes, byTypeclass),
    },
    targets: [{ atMost: 1.1, times: 'haft-8' }],
  },
];
