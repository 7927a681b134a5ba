'use strict';
// Generated signatures. Each C function has the arguments that it must get, and its result,
// compiled in as literals, so the C compiler is the judge of the calling convention.

const assert = require('node:assert/strict');
const fc = require('fast-check');
const { library, callback } = require('haft');
const { compile } = require('../../support/fixture');
const { INTEGERS, FLOATS, HEADERS, numberFrom, seed } = require('./scalars');

const MOST_ARGUMENTS = 16;

// A parameter has a `c` type and its `declared` form, a `value` unless it is `out`, and `holds`,
// the C condition that it arrived. An `out` parameter writes `output` instead.
const asParameter = ({ name, value, literal }) => ({
  c: name,
  declared: name,
  value,
  literal,
  holds: (it) => `${it} == ${literal}`,
});

const word = fc.stringMatching(/^[a-zé€ ]{0,12}$/);
const texts = word.map((value) => ({
  c: 'const char *',
  declared: 'const char *',
  value,
  literal: `"${value}"`,
  holds: (it) => `!strcmp(${it}, "${value}")`,
}));
const wideNumbers = numberFrom([...INTEGERS.slice(3), ...FLOATS]);
const pointers = fc.oneof(
  texts,
  fc.uint8Array({ minLength: 2, maxLength: 2 }).map((value) => ({
    c: 'const uint8_t *',
    declared: 'unchecked const uint8_t *',
    value,
    holds: (it) => `${it}[0] == ${value[0]} && ${it}[1] == ${value[1]}`,
  })),
  fc.constant({
    c: 'char *',
    declared: 'nullable const char *',
    value: null,
    holds: (it) => `!${it}`,
  }),
  fc.constant({ c: 'int *', declared: 'token *', isToken: true, holds: (it) => `${it} == &token` }),
  wideNumbers.map(({ name, value, literal }) => ({
    c: `const ${name} *`,
    declared: `in const ${name} *`,
    value,
    holds: (it) => `*${it} == ${literal}`,
  })),
  wideNumbers.map(({ name, value, literal }) => ({
    c: `${name} *`,
    declared: `out ${name} *`,
    output: value,
    holds: (it) => `(*${it} = ${literal}, 1)`,
  })),
);

const integers = numberFrom(INTEGERS).map(asParameter);
const floats = numberFrom(FLOATS).map(asParameter);
const VOID = { c: 'void', declared: 'void' };
const TOKEN = { c: 'int *', declared: 'static token *', literal: '&token', isToken: true };

/** Lists of every length, in mixes that fill either kind of register first. */
function parameterLists(others, perLength) {
  const mixes = [
    fc.oneof(integers, floats, others),
    fc.oneof({ arbitrary: floats, weight: 5 }, integers),
    fc.oneof({ arbitrary: integers, weight: 4 }, others, floats),
  ];
  return Array.from({ length: (MOST_ARGUMENTS + 1) * perLength }, (_, i) => {
    const length = Math.floor(i / perLength);
    return fc.array(mixes[i % mixes.length], { minLength: length, maxLength: length });
  });
}

const numberResults = [...INTEGERS, ...FLOATS].map((type) => numberFrom([type]).map(asParameter));

/** One signature for each list; the result types take turns, so that all of them appear. */
const sampleSignatures = (lists, results) =>
  lists.map((parameters, i) => {
    const signature = fc.record({ parameters, result: results[i % results.length] });
    return { ...fc.sample(signature, { seed: seed * 1000 + i, numRuns: 1 })[0], name: `f${i}` };
  });

const listOf = (items) => items.join(', ') || 'void';
const cParameters = (parameters) => listOf(parameters.map(({ c }, i) => `${c} p${i}`));
const declaredTypes = (parameters) => listOf(parameters.map(({ declared }) => declared));
const returning = ({ literal }) => (literal === undefined ? '' : `return ${literal};`);

/** C that sets a bit of `arrived` for each parameter that did, and one above them all. */
const recording = (parameters) =>
  `arrived = 1u << ${parameters.length};` +
  parameters.map(({ holds }, i) => `arrived |= (unsigned)(${holds(`p${i}`)}) << ${i};`).join('');

function build(name, functions, types = {}) {
  const source = `${HEADERS}
    static int token;
    static unsigned arrived;
    int *get_token(void) { return &token; }
    unsigned take_arrived(void) { unsigned bits = arrived; arrived = 0; return bits; }
    ${functions.join('\n')}`;
  const lib = library(compile(name, source), { types: { token: () => Token, ...types } });
  const Token = lib.handle('token', { methods: { get: 'static token *get_token(void)' } });
  const { takeArrived } = lib.functions({ takeArrived: 'unsigned take_arrived(void)' });
  return { lib, token: Token.get(), takeArrived };
}

async function checkCall({ lib, token, takeArrived }, prototype, { parameters, result }) {
  const valueOf = (item) => (item.isToken ? token : item.value);
  const args = parameters.filter((item) => !('output' in item)).map(valueOf);
  const outputs = [
    ...(result.c === 'void' ? [] : [valueOf(result)]),
    ...parameters.filter((item) => 'output' in item).map(({ output }) => output),
  ];
  const { now, later } = lib.functions({ now: prototype, later: `async ${prototype}` });
  // A stub may be built by its first call, so the second can take another path.
  for (const call of [now, now, later]) {
    const returned = await call(...args);
    const context = `seed ${seed}, ${call === later ? 'async ' : ''}${prototype}`;
    const bits = takeArrived().toString(2);
    assert.equal(bits, '1'.repeat(parameters.length + 1), `${context}: arrived ${bits}`);
    assert.deepEqual([context, returned], [context, outputs.length > 1 ? outputs : outputs[0]]);
  }
}

/** Calls plain functions, and returns how many. */
async function checkFunctions() {
  const results = [...numberResults, texts, fc.constant(VOID), fc.constant(TOKEN)];
  const signatures = sampleSignatures(parameterLists(pointers, 18), results);
  const built = build(
    'signatures',
    signatures.map(
      ({ name, parameters, result }) =>
        `${result.c} ${name}(${cParameters(parameters)}) { ${recording(parameters)} ${returning(result)} }`,
    ),
  );
  for (const signature of signatures) {
    const { name, parameters, result } = signature;
    await checkCall(built, `${result.declared} ${name}(${declaredTypes(parameters)})`, signature);
  }
  return signatures.length;
}

/** The type in which C passes an extra argument. */
const promoted = (c) => ({ float: 'double' })[c] ?? c.replace(/^(bool|u?int(8|16)_t)$/, 'int');

/** Calls variadic functions with one or two named parameters, and returns how many. */
async function checkVariadics() {
  const signatures = sampleSignatures(parameterLists(pointers, 6), numberResults).map(
    (signature, i) => {
      const named = [
        { name: 'double', value: 0.5, literal: '0.5' },
        { name: 'int', value: -7, literal: '-7' },
      ].slice(i % 2);
      return { ...signature, named: named.map(asParameter), extra: signature.parameters };
    },
  );
  const built = build(
    'variadics',
    signatures.map(({ name, named, extra, result }) => {
      const reads = extra.map(
        ({ c }, i) => `${c} p${named.length + i} = va_arg(list, ${promoted(c)});`,
      );
      return `${result.c} ${name}(${cParameters(named)}, ...) {
        va_list list; va_start(list, p${named.length - 1}); ${reads.join(' ')} va_end(list);
        ${recording([...named, ...extra])} ${returning(result)} }`;
    }),
  );
  for (const { name, named, extra, result } of signatures) {
    const rest = extra.length > 0 ? declaredTypes(extra) : '';
    const prototype = `${result.declared} ${name}(${declaredTypes(named)}, ... ${rest})`;
    await checkCall(built, prototype, { parameters: [...named, ...extra], result });
  }
  return signatures.length;
}

/** Has C call JavaScript functions, and returns how many. */
function checkCallbacks() {
  const signatures = sampleSignatures(parameterLists(texts, 6), numberResults);
  const { lib } = build(
    'callback-signatures',
    signatures.map(({ name, parameters, result }) => {
      const call = `visit(${parameters.map(({ literal }) => literal).join(', ')})`;
      return `bool ${name}(${result.c} (*visit)(${cParameters(parameters)})) { return ${result.holds(call)}; }`;
    }),
    Object.fromEntries(
      signatures.map(({ name, parameters, result }) => [
        `${name}_visitor`,
        callback(`${result.declared} (${declaredTypes(parameters)})`, {
          onError: result.c === 'bool' ? false : 0,
        }),
      ]),
    ),
  );
  for (const { name, parameters, result } of signatures) {
    const context = `seed ${seed}, ${result.declared} (${declaredTypes(parameters)})`;
    let received;
    const resultArrived = lib.functions({ run: `bool ${name}(${name}_visitor)` }).run((...args) => {
      received = args;
      return result.value;
    });
    assert.deepEqual([context, received], [context, parameters.map(({ value }) => value)]);
    assert.ok(resultArrived, `${context}: C did not get ${result.value}`);
  }
  return signatures.length;
}

module.exports = { checkFunctions, checkVariadics, checkCallbacks };
