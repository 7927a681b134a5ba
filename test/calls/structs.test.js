'use strict';
// What generated.test.js leaves: bad values, and the members that need a word.

const assert = require('node:assert/strict');
const { struct, union, array } = require('haft');
const { TYPE, RANGE, CALL, declare, fails, refuses, itInChild } = require('./support');

const options = () => ({
  types: {
    point: struct({ x: 'int', y: 'int' }),
    record: struct({
      name: 'nullable const char *',
      code: 'char[4]',
      grid: 'int16_t[2][2]',
      at: 'point',
      kind: 'optional int',
    }),
    padded: struct({ tag: 'uint8_t', gap: 'ignored short', value: 'uint8_t' }),
    either: union({ bits: 'uint32_t', real: 'float', low: 'uint8_t' }),
    sized: struct({ size: 'size_t' }),
    points: array('point', { length: 2 }),
  },
});

const record = {
  name: 'é',
  code: 'abc',
  grid: [
    [1, 2],
    [3, 4],
  ],
  at: { x: 5, y: 6 },
  kind: 7,
};

describe('structs', () => {
  const describeRecord = (changes) =>
    declare(
      'const char *describe_record(const record *entry)',
      options(),
    )({ ...record, ...changes });

  it('go in from any object that has the members', () => {
    const swap = declare('point swap(point)', options());
    class Point {
      x = 1;
      get y() {
        return 2;
      }
    }
    for (const point of [{ y: 2, x: 1, extra: 3 }, new Point(), Object.freeze({ x: 1, y: 2 })]) {
      assert.deepEqual(swap(point), { x: 2, y: 1 });
    }
  });

  it('may leave out an optional member, and hold a null string', () => {
    assert.equal(describeRecord({}), 'é abc 2 3 5,6 7');
    assert.equal(describeRecord({ name: null, kind: undefined }), 'NULL abc 2 3 5,6 0');
  });

  it('name the member that is wrong', () => {
    refuses(TYPE, () => describeRecord({ at: { x: 1 } }), 'entry', 'at.y', 'undefined');
    refuses(TYPE, () => describeRecord({ at: null }), 'entry', 'at');
    refuses(TYPE, () => describeRecord({ name: 1 }), 'name');
    refuses(TYPE, () => describeRecord({ kind: null }), 'kind');
    refuses(RANGE, () => describeRecord({ name: 'a\0' }), 'name', 'NUL');
    refuses(
      RANGE,
      () =>
        describeRecord({
          grid: [
            [1, 2],
            [3, 2 ** 15],
          ],
        }),
      'grid[1][1]',
    );
    refuses(TYPE, () => describeRecord({ grid: 'abcd' }), 'grid');
  });

  it('need arrays of exactly their length, and room for the NUL of a char array', () => {
    refuses(RANGE, () => describeRecord({ grid: [[1, 2]] }), 'grid', '2');
    refuses(
      RANGE,
      () =>
        describeRecord({
          grid: [
            [1, 2],
            [3, 4, 5],
          ],
        }),
      'grid[1]',
    );
    for (const code of ['abcd', 'éé', 'a\0'])
      refuses(RANGE, () => describeRecord({ code }), 'code');
  });

  it('are objects, and null only behind a nullable pointer', () => {
    const swap = declare('point swap(point at)', options());
    for (const wrong of [null, undefined, 1, 'xy']) refuses(TYPE, () => swap(wrong), 'at');
    refuses(TYPE, () => declare('bool is_null(const point *at)', options())(null), 'at');
    assert.equal(declare('bool is_null(nullable const point *)', options())(null), true);
    fails(CALL, declare('point *echo_pointer(void * = NULL)', options()), 'NULL');
    assert.equal(declare('nullable point *echo_pointer(void * = NULL)', options())(), null);
  });

  it('have zeros in their padding and in ignored members', () => {
    declare('size_t text_length(const char *)')('x'.repeat(100));
    const bytesOf = declare('void copy(out uint8_t to[6], const padded *, size_t = 6)', options());
    assert.deepEqual(bytesOf({ tag: 1, gap: 9, value: 2 }), Buffer.of(1, 0, 0, 0, 2, 0));
  });

  it('come back as new objects when inout, alone or in an array', () => {
    const given = [
      { x: 1, y: 2 },
      { x: 3, y: 4 },
    ];
    const one = declare('void shift_all(inout point *, int = 1)', options());
    const all = declare('void shift_all(inout point *points, int = length(points))', options());
    assert.deepEqual(one(given[0]), { x: 11, y: 2 });
    assert.deepEqual(all(given), [
      { x: 11, y: 2 },
      { x: 23, y: 4 },
    ]);
    assert.deepEqual(all([]), []);
    assert.deepEqual(given, [
      { x: 1, y: 2 },
      { x: 3, y: 4 },
    ]);
    refuses(TYPE, () => all([given[0], { x: 1 }]), 'points', '[1].y');
  });

  it('come out as a named array', () => {
    const read = declare('points echo_pointer(const int values[4])', options());
    assert.deepEqual(read([1, 2, 3, 4]), [
      { x: 1, y: 2 },
      { x: 3, y: 4 },
    ]);
  });

  it('do not round a member that a number cannot hold', () => {
    const read = declare('sized *echo_pointer(const uint64_t value[1])', options());
    assert.deepEqual(read([2n ** 53n - 1n]), { size: 2 ** 53 - 1 });
    fails(RANGE, () => read([2n ** 53n + 1n]), 'size');
  });

  it('may have members named like keywords, or like those of Object', () => {
    const types = { odd: struct({ constructor: 'int', class: 'int' }) };
    assert.deepEqual(declare('odd swap(odd)', { types })({ constructor: 1, class: 2 }), {
      constructor: 2,
      class: 1,
    });
  });

  itInChild('keep apart from their neighbours at the sizes where they outgrow the frame', () => {
    const { struct } = require('haft');
    const { declare } = require('./support');
    const sizes = [512, 1024, 2048].flatMap((edge) =>
      [-9, -8, -7, -1, 0, 1].map((off) => edge + off),
    );
    for (const size of sizes) {
      const types = { block: struct({ bytes: `uint8_t[${size}]` }) };
      const filled = (byte) => ({ bytes: Array(size).fill(byte) });
      const copy = declare(
        `void copy(out block *, const block *, size_t = ${size}, inout block *, out block *)`,
        { types },
      );
      assert.deepEqual(copy(filled(1), filled(2)), [filled(1), filled(2), filled(0)]);
      const first = declare('block *echo_pointer(const block *, const char *, inout block *)', {
        types,
      });
      assert.deepEqual(first(filled(3), 'text', filled(4)), [filled(3), filled(4)]);
    }
  });

  itInChild('may have 16 KB, several times in one call', () => {
    const { struct } = require('haft');
    const { declare } = require('./support');
    const types = { large: struct({ values: 'int[4096]' }) };
    const extra = Array(6).fill('const large *');
    const copy = declare(`void copy(out large *, const large *, size_t = 16384, ${extra})`, {
      types,
    });
    const [counting, zeros] = [[...Array(4096).keys()], Array(4096).fill(0)];
    const copied = copy({ values: counting }, ...extra.map(() => ({ values: zeros })));
    assert.deepEqual(copied, { values: counting });
  });

  itInChild('leave earlier floats alone when they take the last integer register', () => {
    const { struct } = require('haft');
    const { declare } = require('./support');
    const types = { mixed: struct({ whole: 'int64_t', fraction: 'double' }) };
    const sum = declare('double after_five(double, int, int, int, int, int, mixed)', { types });
    assert.equal(sum(1000, 1, 2, 3, 4, 5, { whole: 100, fraction: 0.5 }), 1115.5);
  });
});

describe('unions', () => {
  it('come out with every member, and go in with at least one', () => {
    const echo = declare('either *echo_pointer(const either *value)', options());
    const one = { bits: 0x3f800000, real: 1, low: 0 };
    assert.deepEqual(echo({ real: 1 }), one);
    assert.equal(echo({ low: 7 }).bits, 7);
    assert.deepEqual(echo(one), one);
    refuses(TYPE, () => echo({}), 'value');
    refuses(RANGE, () => echo({ low: 256 }), 'low');
  });

  it('are refused if their members contradict each other', () => {
    const echo = declare('either *echo_pointer(const either *value)', options());
    const one = echo({ real: 1 });
    refuses(TYPE, () => echo({ ...one, bits: 5 }), 'contradict');
    refuses(TYPE, () => echo({ bits: 0, real: NaN }), 'contradict');
  });

  it('go back in as they came out, whatever their bits look like to other members', () => {
    const any = union({ bits: 'uint64_t', real: 'float', wide: 'double', on: 'bool' });
    const texty = union({ bits: 'uint8_t[8]', text: 'char[8]' });
    const types = { any, texty };
    const echo = declare('any *echo_pointer(const any *)', { types });
    for (const bits of [2n ** 64n - 1n, 0x7f800002n, 0n])
      assert.equal(echo(echo({ bits })).bits, bits);
    const echoText = declare('texty *echo_pointer(const texty *)', { types });
    const bits = [97, 0xff, 98, 0, 9, 9, 9, 9];
    assert.deepEqual(echoText(echoText({ bits })).bits, bits);
  });

  it("throw only when a member is read whose long cannot hold another's bits", () => {
    const types = {
      sized: struct({ size: 'size_t' }),
      any: union({ real: 'double', sized: 'sized' }),
    };
    const echo = declare('any *echo_pointer(const any *)', { types });
    assert.deepEqual(echo({ real: 0 }), { real: 0, sized: { size: 0 } });
    const value = echo({ real: 1.5 });
    assert.equal(echo(value).real, 1.5);
    fails(RANGE, () => value.sized, 'sized.size');
    value.sized = { size: 3 };
    delete value.real;
    assert.deepEqual(echo(value).sized, { size: 3 });
  });
});

describe('a struct with optional members', () => {
  it('refuses a key that nearly names one that was left out', () => {
    const haft = require('haft');
    const members = ['sec', 'min', 'hour', 'mday', 'mon', 'year', 'wday', 'yday', 'isdst'];
    const tm = haft.struct({
      ...Object.fromEntries(members.map((name) => [`tm_${name}`, 'optional int'])),
      rest: 'ignored long[2]',
    });
    const symbol = process.platform === 'win32' ? '_mkgmtime64' : 'timegm';
    const { timegm } = haft
      .library('c', { types: { tm } })
      .functions({ timegm: `time_t ${symbol}(in tm *)` });
    assert.equal(timegm({ tm_year: 70, tm_mday: 1, tm_hour: 3, note: 'unrelated' }), 3 * 3600);
    assert.throws(() => timegm({ tm_year: 70, tm_mday: 1, tm_hours: 3 }), {
      code: 'ERR_HAFT_TYPE',
      message: /no member 'tm_hours'; did you mean 'tm_hour'/,
    });
  });
});
