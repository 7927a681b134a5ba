// What haft could only get wrong is refused, and what merely looks like it is not.

const assert = require('node:assert/strict');
const haft = require('haft');
const { snippet } = require('../types/snippets');
const { assertRefused, libraryWith, refuses, refusesEach } = require('./refusals');

const { array, bytes, callback, cases, enumeration, flags, layoutOf, status } = haft;
const { struct, text, union, userData, view } = haft;

const declare = (prototype, types) => libraryWith(types).functions({ mine: prototype }).mine;
const layoutWith = (member) =>
  layoutOf(libraryWith({ mine: struct({ a: 'char', b: member }) }), 'mine');
const LAYOUT = 'changes a layout';

describe('attributes', () => {
  describe('on a member', () => {
    const rows = [
      ['__attribute__((^aligned)) int', LAYOUT],
      ['int __attribute((^aligned(2 * 4)))', LAYOUT],
      ['^alignas(double) int', LAYOUT],
      ['int ^__packed', LAYOUT],
      ['int ^G_GNUC_PACKED', LAYOUT],
      ['int ^ALIGN16', LAYOUT],
      ['int __attribute__((^mode(DI)))', 'changes what the type is'],
      ['float [[gnu::^vector_size(16)]]', 'changes what the type is'],
      ['unsigned ^__int16', 'not a supported type'],
    ];
    refuses(layoutWith, rows);
    describe('or a field', () => {
      refuses((b) => libraryWith().handle('mine', { fields: { a: 'char', b } }), rows.slice(0, 2));
    });

    it('are honoured where they say how many bytes', () => {
      for (const [member, offset] of [
        ['int __attribute__((packed))', 1],
        ['int b[2] __attribute__((unused, __aligned__(16)))', 16],
        ['ignored void * __attribute__((packed))', 1],
        ['__declspec(align(8)) int', 8],
        ['[[gnu::packed]] int', 1],
        ['_Alignas(8) char[3]', 8],
      ]) {
        assert.equal(layoutWith(member).offsets.b, offset, member);
      }
    });

    it('pass where they change nothing', () => {
      for (const [member, offset] of [
        ['char __attribute__((packed))', 1],
        ['int64_t __attribute__((aligned(8)))', 8],
        ['int __attribute__((aligned(2)))', 4],
        ['_Alignas(4) int', 4],
        ['int __attribute__((deprecated("packed"), cleanup(mode)))', 4],
        ['int packed', 4],
        ['int PACKETS', 4],
        ['ignored long long __align', 8],
      ]) {
        assert.equal(layoutWith(member).offsets.b, offset, member);
      }
    });

    it(
      'are skipped by the compiler too',
      snippet(`
      import { library, struct } from 'haft';
      const pair = struct({ a: '_Alignas(4) int', b: 'alignas (1) bool' });
      const { f } = library('x', { types: { pair } }).functions({ f: 'pair f(void)' });
      typeOf(f()).is<{ a: number; b: boolean }>();
    `),
    );
  });

  describe('on a typedef', () => {
    refuses(
      (mine) => declare('mine abs(int)', { mine }),
      [
        ['int __attribute__((^aligned(1)))', LAYOUT],
        ['point __attribute__((^packed))', LAYOUT],
        ['int __attribute__((^__mode__(__word__)))', 'changes what the type is'],
      ],
    );

    it('pass where they change nothing', () => {
      assert.equal(declare('mine abs(int)', { mine: 'int __attribute__((aligned(4)))' })(-2), 2);
    });
  });

  describe('in a prototype', () => {
    const foreign = process.platform === 'win32' ? 'sysv_abi' : 'ms_abi';
    refuses(declare, [
      [`__attribute__((^${foreign})) int abs(int)`, 'changes how the function is called'],
      ['int abs(int) __attribute__((const, ^vectorcall))', 'changes how the function is called'],
      ['int abs(int) ^__regcall', 'changes how the function is called'],
      ['int abs(int) [[gnu::^returns_twice]]', 'changes how the function is called'],
      ['int abs(int n __attribute__((^mode(QI))))', 'changes what the type is'],
      ['int abs(float __attribute__((^aligned(32))) v[8])', LAYOUT],
    ]);

    it('pass where they only place the code, or mean nothing on 64 bits', () => {
      const abs = declare('__attribute__((aligned(64), stdcall, regparm(3))) int abs(int) __THROW');
      assert.equal(abs(-2), 2);
    });
  });
});

describe('arguments that a named type does not take', () => {
  refusesEach([
    [() => struct({ a: 'int' }, { tag: 'a' }), "unknown option 'tag'"],
    [() => union({ a: 'int' }, {}, { tag: 'a' }), "unknown option 'tag'"],
    [() => struct({ a: 'int' }, 1), 'too many arguments'],
    [() => enumeration('int', { a: 0 }, { b: 1 }), "unknown option 'b'"],
    [() => flags('int', { a: 1 }, true), 'too many arguments'],
    [() => userData('name'), 'too many arguments'],
    [() => status('int', { ok: 0 }, { returns: true }), "unknown option 'returns'"],
    [() => cases('int', { 0: 0 }, {}, 0), 'too many arguments'],
    [() => bytes({}, 4), 'too many arguments'],
    [() => text({}, 4), 'too many arguments'],
    [() => view({}, 4), 'too many arguments'],
    [() => array('int', {}, 4), 'too many arguments'],
    [() => callback('int ()', {}, -1), 'too many arguments'],
  ]);

  it('may be undefined, or empty options', () => {
    const types = { a: struct({ a: 'int' }, undefined), b: struct({ a: 'a' }, {}) };
    assert.equal(layoutOf(libraryWith(types), 'b').size, 4);
  });
});

describe('sizes and brackets that would be dropped or misread', () => {
  refuses(declare, [
    ['int abs(out void p[8], out int *a = length(p)) = length(^p)', "'a' already gives the length"],
    ['int abs(^out int rows[4][2], out int * = length(rows))', 'ambiguous'],
    ['int abs(out void p[8], out int n[2] = length(^p))', 'a length must be an integer'],
    ['int abs(out void p[^n], in int n[2])', "'n' must be an integer"],
    ['int abs(out void p[^n], in char *n)', "'n' must be an integer"],
    ['int abs(inout int pair[2] = ^0)', 'one value, not of an array'],
    ['int abs(const wchar_t * = ^"text")', 'needs a pointer to bytes'],
    ['int abs(char ** = ^"text")', 'needs a pointer to bytes'],
  ]);

  describe('in a callback', () => {
    refuses(
      (prototype) => declare('int abs(mine)', { mine: callback(prototype) }),
      [
        ['void (void *p, int size = length(p), int = length(^p))', 'already gives the length'],
        ['void (^int rows[][4], int = length(rows))', 'ambiguous'],
        ['void (^const double values[], int count)', 'cannot tell how long this array is'],
        ['void (^point points[])', 'cannot tell how long this array is'],
        ['void (const uint8_t data[n], ^in const int *n)', "must say 'inout'"],
      ],
    );
  });

  describe("in an array's element", () => {
    refuses(
      (element) => declare('mine abs(void)', { mine: array(element, { length: 2 }) }),
      [
        ['^double[3]', 'takes no brackets'],
        ['^int = 4', 'takes no brackets and no value'],
      ],
    );
  });

  describe("in a class's typedef", () => {
    refuses(
      (typedef) => libraryWith().handle('mine', { typedef }),
      [
        ['^int[2]', 'expected a bare C type'],
        ['^nullable void *', 'expected a bare C type'],
      ],
    );
  });

  it("prefers a prototype's own tie to the length of a named type", () => {
    const prototype = 'blob strchr(const char *, int = 98, out int * = length(return))';
    // strchr leaves the extra parameter at 0, where the type says 4.
    assert.deepEqual(declare(prototype)('abcdefg'), Buffer.alloc(0));
  });
});

describe('the suffix of a fixed number', () => {
  it('counts as in C', () => {
    assert.equal(declare('long long llabs(long long = -1u)')(), 2n ** 32n - 1n);
    assert.equal(declare('long long llabs(long long = -1ull)')(), 1n);
    assert.equal(declare('int abs(int = -1u)')(), 1);
    assert.equal(declare('double ldexp(double = 0.1f, int = 0)')(), Math.fround(0.1));
  });
});

describe('nested types', () => {
  function nested(depth, wrap, innermost = 'int') {
    const types = { t1: wrap(innermost) };
    for (let i = 2; i <= depth; i++) types[`t${i}`] = wrap(`t${i - 1}`);
    return libraryWith(types);
  }
  const absOf = (lib, depth) => lib.functions({ abs: `t${depth} abs(int)` }).abs;
  const WRAPPERS = {
    typedefs: (inner) => inner,
    structs: (m) => struct({ m }),
    unions: (m) => union({ m }),
  };

  for (const [title, wrap] of Object.entries(WRAPPERS)) {
    it(`go 64 deep and no deeper, in whatever order they are used: ${title}`, () => {
      const lib = nested(10_000, wrap);
      for (const depth of [10_000, 65]) assertRefused(() => absOf(lib, depth), 'at most 64 deep');
      assert.match(JSON.stringify(absOf(lib, 64)(-7)), /^(?:\{"m":)*7\}*$/);
      assertRefused(() => absOf(lib, 65), 'at most 64 deep');
    });
  }

  it('count arrays as levels', () => {
    const lib = nested(33, (inner) => struct({ m: `${inner}[1]` }));
    assert.equal(layoutOf(lib, 't32').size, 4);
    assertRefused(() => layoutOf(lib, 't33'), 'at most 64 deep');
    assertRefused(() => lib.variables({ v: `int environ${'[1]'.repeat(65)}` }), 'at most 64 deep');
  });

  it('are refused before their members or values multiply out of hand', () => {
    const twice = (inner) => union({ a: inner, b: inner });
    assert.equal(absOf(nested(3, twice), 3)(-7).b.a.b, 7);
    assertRefused(() => absOf(nested(60, twice), 60), 'at most 16384 members');
    assertRefused(() => absOf(nested(7, twice, 'uint8_t[16000]'), 7), '1048576 values');
  });
});
