'use strict';
const assert = require('node:assert/strict');
const { describeMistakes, edited, report } = require('./mistakes');
const { exporting } = require('./support');

const header = `#include <stdbool.h>
#include <stdint.h>
#include <uchar.h>
typedef struct __attribute__((packed)) { uint8_t kind; uint32_t size; } frame;
#pragma pack(push, 2)
typedef struct { uint8_t kind; double value; } sample;
#pragma pack(pop)
typedef struct { float lanes[8]; } __attribute__((aligned(32))) vector;
typedef struct { int x, y; } pair;
typedef struct { char first; int second __attribute__((aligned(8))); } spaced;
typedef enum { LEVEL_LOW, LEVEL_HIGH } level;
typedef struct {
  unsigned ready : 1; int delta : 5; bool done : 1; level height : 2; unsigned : 0;
  uint64_t wide : 40; struct { uint8_t low : 4, high : 4; }; uint8_t whole;
} state;
typedef struct { int id; unsigned open : 1, mode : 3; } device;
typedef struct { uint32_t count; int16_t values[]; } series;
typedef struct { uint32_t len; char name[1]; } entry;
typedef struct { uint32_t count; int16_t values[4]; } quad;
typedef enum { KIND_NUMBER = 1, KIND_TEXT = 2, KIND_PAIR = 4 } kind;
typedef struct { kind which; union { int number; const char *text; pair both; }; } variant;
typedef struct { int type; float x; } motion;
typedef struct { int type; int key; } press;
typedef union { int type; motion motion; press press; } event;
typedef struct { union { motion *moved; press *pressed; } last; } history;
typedef struct { char16_t title[8]; const char32_t *body; } page;
typedef struct { uint8_t id[4]; } digest;
typedef struct { digest id; } named;
typedef struct { digest hash; } renamed;
typedef struct { device base; unsigned mode : 2; } modem;
void put_frame(const frame *);
void put_sample(sample);
void put_vector(const vector *);
void put_pair(const pair *);
void put_spaced(const spaced *);
void put_state(state);
void put_series(const series *);
void put_entry(const entry *);
void put_quad(const quad *);
void put_variant(const variant *);
void put_event(const event *);
void put_history(const history *);
void put_page(const page *);
const char32_t *widen(const char16_t *text);
`;

const binding = `import { enumeration, library, struct, union } from 'haft';
const lib = library(process.env.SHOP!, {
  types: {
    frame: struct({ kind: 'uint8_t', size: 'uint32_t' }, { packed: true }),
    sample: struct({ kind: 'uint8_t', value: 'double' }, { packed: 2 }),
    vector: struct({ lanes: 'float[8]' }, { aligned: 32 }),
    pair: struct({ x: 'int', y: 'int' }),
    spaced: struct({ first: 'char', second: 'int __attribute__((aligned(8)))' }),
    level: enumeration('unsigned', { low: 0, high: 1 }),
    state: struct({
      ready: 'unsigned : 1', delta: 'int : 5', done: 'bool : 1', height: 'level : 2', gap: 'ignored unsigned : 0',
      wide: 'uint64_t : 40', renamed: 'uint8_t : 4', high: 'uint8_t : 4', whole: 'uint8_t',
    }),
    series: struct({ count: 'uint32_t = length(values)', values: 'int16_t[]' }),
    entry: struct({ len: 'uint32_t', name: 'char[len]' }),
    quad: struct({ count: 'uint32_t', values: 'int16_t[4]' }),
    value: union(
      { number: 'int', text: 'const char *', both: 'pair' },
      { tag: 'which', when: { number: 1, text: 2, both: 4 } },
    ),
    variant: struct({ which: 'int', value: 'value' }),
    motion: struct({ type: 'int', x: 'float' }),
    press: struct({ type: 'int', key: 'int' }),
    event: union({ type: 'int', motion: 'motion', press: 'press' }, { tag: 'type', when: { motion: 1, press: 2 } }),
    history: struct({ latest: 'const press *' }),
    digest: struct({ id: 'uint8_t[4]' }),
    named: struct({ id: 'digest' }),
    renamed: struct({ id: 'digest' }),
    page: struct({ title: 'char16_t[8]', body: 'const char32_t *' }),
  },
});
const Device = lib.handle('device', { fields: { id: 'int', open: 'mutable unsigned : 1', mode: 'unsigned : 3' } });
lib.handle('modem', { extends: Device, embeds: true, fields: { ownMode: 'unsigned : 2' } });
lib.functions({
  frame: 'void put_frame(const frame *)',
  sample: 'void put_sample(sample)',
  vector: 'void put_vector(const vector *)',
  pair: 'void put_pair(const pair *)',
  spaced: 'void put_spaced(const spaced *)',
  state: 'void put_state(state)',
  series: 'void put_series(const series *)',
  entry: 'void put_entry(const entry *)',
  quad: 'void put_quad(const quad *)',
  variant: 'void put_variant(const variant *)',
  event: 'void put_event(const event *)',
  history: 'void put_history(const history *)',
  page: 'void put_page(const page *)',
  widen: 'const char32_t *widen(const char16_t *text)',
});
`;

describe('haft check, of layouts', () => {
  const env = () => ({ SHOP: exporting(header.match(/put_\w+|widen/g)) });
  const subject = { header, binding, env };

  it('passes a true binding', async () => {
    assert.equal(
      await report(subject, binding, 0),
      'Checked 14 symbols: 0 mismatches, 0 warnings.\n',
    );
  });

  describeMistakes(subject, [
    [
      'a struct that is not packed',
      ', { packed: true }',
      '',
      /offset of size differs.*\n.*offset 4\n.*offset 1/,
      2,
    ],
    ['the wrong packing', 'packed: 2', 'packed: 4', /offset of value differs/, 2],
    [
      'too little alignment',
      'aligned: 32',
      'aligned: 16',
      /alignment differs\n.*to 16 bytes\n.*to 32 bytes/,
    ],
    ["a member's alignment", ' __attribute__((aligned(8)))', '', /offset of second differs/, 2],
    [
      "a bit-field's width",
      'level : 2',
      'level : 3',
      /width of height differs\n.*3 bits from bit 7.*\n.*2 bits from bit 7/,
    ],
    ["a bit-field's sign", "'int : 5'", "'unsigned : 5'", /sign of delta differs/],
    [
      'a bit-field that is none',
      "whole: 'uint8_t'",
      "whole: 'uint8_t : 7'",
      /width of whole differs/,
    ],
    [
      "a bit-field's position in a class",
      "open: 'mutable unsigned : 1', mode: 'unsigned : 3'",
      "mode: 'unsigned : 3'",
      /position of mode differs\n.*from bit 0 at offset 4\n.*from bit 1 at offset 4/,
      2,
    ],
    ["a flexible member's element", 'int16_t[]', 'int32_t[]', /series: the type of values differs/],
    [
      'a flexible member that is fixed',
      "count: 'uint32_t', values: 'int16_t[4]'",
      "count: 'uint32_t', values: 'int16_t[count]'",
      /quad: the type of values differs/,
      2,
    ],
    [
      'a member of an anonymous union',
      "number: 'int'",
      "number: 'float'",
      /value: the type of number differs/,
    ],
    [
      'a tag outside its enum',
      'both: 4',
      'both: 3',
      /variant\.which: no member of the enum.*selects both/,
    ],
    [
      'a struct in a tagged union',
      "press: 'press'",
      "press: 'motion'",
      /motion: the type of x differs/,
    ],
    ['a wide array', 'char16_t[8]', 'char32_t[4]', /type of title differs/],
    [
      'a wide member',
      "body: 'const char32_t *'",
      "body: 'const char16_t *'",
      /type of body differs/,
    ],
    [
      'a wide argument',
      'const char16_t *text',
      'const char32_t *text',
      /\(text\) is const char32_t \*, but const char16_t \*/,
    ],
  ]);

  describeMistakes(subject, [
    [
      'a bit-field under another name',
      "renamed: 'uint8_t : 4', high: 'uint8_t : 4'",
      "renamed: 'uint8_t : 3', other: 'uint8_t : 5'",
      /no member begins where other does/,
      2,
    ],
    [
      'a pointer that fits no member of a union',
      "latest: 'const press *'",
      "latest: 'const sample *'",
      /layout of sample: the size differs/,
      3,
    ],
  ]);

  it('warns of packing and alignment that move nothing', async () => {
    for (const option of ['packed: true', 'aligned: 8']) {
      const wrong = edited(binding, [["y: 'int' })", `y: 'int' }, { ${option} })`]]);
      const text = await report(subject, wrong, 0);
      assert.match(text, /^warning: the layout of pair: the alignment differs/);
      assert.match(text, /0 mismatches, 1 warning/);
    }
  });
});
