'use strict';
// A wide library, generated: 20 classes with 15 methods each, and the programs that use it.
const { projectFolder, libraryPath } = require('../harness/paths');

const range = (count) => Array.from({ length: count }, (_, i) => i);

const CLASSES = range(20);
/** The methods that take a handle and an int, and that the calling program uses. */
const METHODS = range(10);
/** With these, a constructor and a destructor, each class declares 15 functions. */
const OTHER_METHODS = [
  (type) => `double ${type}_scale(${type} *self, int axis, double x, double y)`,
  (type) => `const char *${type}_name(${type} *self, unsigned int index)`,
  (type) => `int ${type}_set(${type} *self, const char *key, int64_t value, bool replace)`,
];

const constructorOf = (c) => `kind${c} *kind${c}_new(int base)`;
const destructorOf = (c) => `void kind${c}_free(kind${c} *self)`;
const methodOf = (c, m) => `int kind${c}_m${m}(kind${c} *self, int value)`;
const othersOf = (c) => OTHER_METHODS.map((prototype) => prototype(`kind${c}`));
const methodsOf = (c) => [...METHODS.map((m) => methodOf(c, m)), ...othersOf(c)];

/** What method `m` of class `c` returns, for an object made with the base `c`. */
const resultOf = (c, m, value) => c + value * (m + 1);

const cSource = () => [
  ...['stdbool', 'stdint', 'stdlib'].map((header) => `#include <${header}.h>`),
  ...CLASSES.flatMap((c) => [
    `typedef struct { int base; } kind${c};`,
    `${constructorOf(c)} { kind${c} *self = malloc(sizeof *self); self->base = base; return self; }`,
    `${destructorOf(c)} { free(self); }`,
    ...METHODS.map((m) => `${methodOf(c, m)} { return self->base + value * ${m + 1}; }`),
    ...othersOf(c).map((prototype) => `${prototype} { return 0; }`),
  ]),
];

const literal = JSON.stringify;

/** Ends a program with one verified call, so that a contender cannot put off all of its work. */
const verify = (call) => `if (${call} !== ${resultOf(7, 3, 5)}) throw new Error('wrong result');`;

const haftProgram = () => [
  `const lib = require((process.env.HAFT_BENCH_CHECKOUT ?? ${literal(projectFolder)}) + '/lib/index.js')`,
  `  .library(${literal(libraryPath('wide'))});`,
  ...CLASSES.map((c) => {
    const methods = Object.fromEntries(methodsOf(c).map((prototype, m) => [`m${m}`, prototype]));
    const spec = { new: `owned ${constructorOf(c)}`, close: destructorOf(c), methods };
    return `exports.Kind${c} = class extends lib.handle('kind${c}', ${literal(spec)}) {};`;
  }),
  verify('new exports.Kind7(7).m3(5)'),
];

const koffiProgram = () => [
  `const koffi = require('koffi');`,
  `const lib = koffi.load(${literal(libraryPath('wide'))});`,
  ...CLASSES.flatMap((c) => [
    `koffi.opaque('kind${c}');`,
    ...[constructorOf(c), destructorOf(c), ...methodsOf(c)].map(
      (prototype) => `exports.${/(\w+)\(/.exec(prototype)[1]} = lib.func('${prototype}');`,
    ),
  ]),
  verify('exports.kind7_m3(exports.kind7_new(7), 5)'),
];

/** A step with 200 call sites, in one function for each class, as a large program has them. */
const callingProgram = (bind, call) => [
  'module.exports = (api) => {',
  ...CLASSES.flatMap((c) => [
    bind(c),
    `function use${c}(value) { return ${METHODS.map((m) => call(c, m)).join(' + ')}; }`,
  ]),
  `return (value) => ${CLASSES.map((c) => `use${c}(value)`).join(' + ')};`,
  '};',
];

/** The generated files' text, by name. */
function generatedFiles() {
  const files = {
    'wide.c': cSource(),
    'declare-nothing.js': [],
    'declare-haft.js': haftProgram(),
    'declare-koffi.js': koffiProgram(),
    'call-methods.js': callingProgram(
      (c) => `const object${c} = new api.Kind${c}(${c});`,
      (c, m) => `object${c}.m${m}(value)`,
    ),
    'call-functions.js': callingProgram(
      (c) =>
        `const object${c} = api.kind${c}_new(${c}), ` +
        `{ ${METHODS.map((m) => `kind${c}_m${m}`).join(', ')} } = api;`,
      (c, m) => `kind${c}_m${m}(object${c}, value)`,
    ),
  };
  return Object.fromEntries(Object.entries(files).map(([name, lines]) => [name, lines.join('\n')]));
}

module.exports = { CLASSES, METHODS, resultOf, generatedFiles };
