'use strict';
// Which native code runs a call depends on the shape of its prototype, and on where it is made.
// The answer must not.

const assert = require('node:assert/strict');
const { callback, cases, library } = require('haft');
const { compile } = require('../support/fixture');
const { runInChild } = require('../support/child');
const { CALL, fails } = require('./support');

const TEXT = 'const char *';
const RESULTS = ['int', 'unsigned short', 'long', 'double', 'float'];
const PARAMETERS = [
  [],
  ['int'],
  ['short', 'unsigned char', 'int'],
  ['int', 'int', 'int', 'int', 'int'],
  ['double'],
  ['int', 'float', 'double'],
  ['double', 'int'],
  ['int', 'double', 'double', 'double'],
  ['long', 'int'],
  [TEXT],
  ['int', TEXT],
  [TEXT, 'int', 'int', 'int'],
  [TEXT, 'double'],
];

/** Functions that weigh each number, or string's length, by its place, with a leading handle and without. */
const SHAPES = RESULTS.flatMap((result) =>
  PARAMETERS.flatMap((types) => [true, false].map((leads) => ({ result, types, leads }))),
).map(({ result, types, leads }, n) => {
  const parameters = [...(leads ? ['box *b'] : []), ...types.map((type, i) => `${type} a${i}`)];
  const terms = types.map((type, i) => `${type === TEXT ? `strlen(a${i})` : `a${i}`} * ${i + 1}`);
  const sum = [leads ? 'b->value' : '0', ...terms].join(' + ');
  const prototype = `${result} weigh${n}(${parameters.join(', ') || 'void'})`;
  const numbers = types.map((_, i) => 3 + 2 * i);
  const values = numbers.map((number, i) => (types[i] === TEXT ? 'x'.repeat(number) : number));
  const expected = numbers.reduce((total, value, i) => total + value * (i + 1), leads ? 1000 : 0);
  return { prototype, leads, values, expected, body: `{ return (${result})(${sum}); }` };
});

const SOURCE = `
  #include <stdlib.h>
  #include <string.h>
  typedef struct { int value; } box;
  box *box_new(int value) { box *b = malloc(sizeof *b); b->value = value; return b; }
  void box_free(box *b) { free(b); }
  void run(void (*action)(void)) { action(); }
  int same(int code) { return code; }
  static void (*listener)(void);
  void box_listen(box *b, void (*action)(void)) { (void)b; listener = action; }
  size_t box_measure(box *b, const char *text) { (void)b; listener(); return strlen(text); }
  int box_first(box *b, const unsigned char *bytes, size_t n) { (void)b; listener(); return n ? *bytes : 0; }
  ${SHAPES.map(({ prototype, body }) => `${prototype} ${body}`).join('\n')}`;

/** Every shape's answer, asked outside a callback and then inside one. It travels as text. */
function answers(path, shapes) {
  const haft = require('haft');
  const lib = haft.library(path, {
    types: { box: () => Box, action: haft.callback('void (void)') },
  });
  const Box = lib.handle('box', { new: 'owned box *box_new(int)', close: 'void box_free(box *)' });
  const box = new Box(1000);
  const calls = shapes.map(({ prototype, leads, values }) => {
    const { weigh } = lib.functions({ weigh: prototype });
    return () => weigh(...(leads ? [box] : []), ...values);
  });
  const all = [calls.map((call) => call())];
  lib.functions({ run: 'void run(action)' }).run(() => void all.push(calls.map((call) => call())));
  return all;
}

describe('calls of every shape', () => {
  const expected = SHAPES.map((shape) => shape.expected);
  let path;
  before(() => (path = compile('shapes', SOURCE)));

  it('give the right answer, inside a callback too', async () => {
    const { result } = await runInChild(answers, { args: [path, SHAPES] });
    assert.deepEqual(result, [expected, expected]);
  });

  for (const first of ['main thread', 'worker']) {
    it(`give it on two threads, where the ${first} loads haft first`, async () => {
      const inBoth = async (source, mainIsFirst, ...args) => {
        const { Worker } = require('node:worker_threads');
        const { once } = require('node:events');
        const job = `require('node:worker_threads').parentPort.postMessage((${source})(...${JSON.stringify(args)}))`;
        // oxlint-disable-next-line no-eval -- the function came as text
        const here = () => eval(`(${source})`)(...args);
        const early = mainIsFirst && here();
        const worker = new Worker(job, { eval: true });
        const [[there]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
        return [...(early || here()), ...there];
      };
      const args = [String(answers), first === 'main thread', path, SHAPES];
      const env = { NODE_OPTIONS: '' };
      const { result } = await runInChild(inBoth, { args, env });
      assert.deepEqual(result, [expected, expected, expected, expected]);
    });
  }

  it('take only the listed cases, whether or not those are neighbours', () => {
    const values = { 100: 'row', 101: 'done', 103: 'odd', 0: 'none', '-1': 'end' };
    const { same } = library(path, { types: { step: cases('int', values) } }).functions({
      same: 'step same(int)',
    });
    for (const [code, value] of Object.entries(values)) assert.equal(same(Number(code)), value);
    for (const code of [-2, 1, 99, 102, 104])
      assert.equal(fails(CALL, () => same(code)).status, code);
  });

  describe('when C reaches a callback that an unrelated handle keeps', () => {
    let [listening, other, heard] = [];
    beforeEach(() => {
      const Box = library(path, { types: { action: callback('void (void)') } }).handle('box', {
        new: 'owned box *box_new(int)',
        close: 'void box_free(box *)',
        methods: {
          listen: 'void box_listen(box *, kept action)',
          measure: 'size_t box_measure(box *, const char *)',
          first: 'int box_first(box *, const unsigned char *bytes, size_t = length(bytes))',
        },
      });
      [listening, other, heard] = [new Box(1), new Box(2), 0];
      listening.listen(() => void heard++);
    });
    afterEach(() => [listening, other].forEach((box) => box.close()));

    it('run it beside a string of any length, which is a copy', () => {
      for (const length of [0, 5, 100_000]) assert.equal(other.measure('x'.repeat(length)), length);
      assert.equal(heard, 3);
    });

    it('refuse it beside a buffer that C has uncopied', () => {
      const bytes = Buffer.alloc(100_000, 7);
      fails('ERR_HAFT_BUSY', () => other.first(bytes), 'buffer uncopied');
      assert.equal(heard, 0);
      assert.deepEqual([listening.first(bytes), heard], [7, 1]);
    });
  });
});
