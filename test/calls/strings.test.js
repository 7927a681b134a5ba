'use strict';

const assert = require('node:assert/strict');
const { text } = require('haft');
const { TYPE, RANGE, CALL, declare, fails, refuses, itInChild } = require('./support');

describe('strings', () => {
  const SAMPLES = [
    '',
    'a',
    '\x01\x7f',
    '\x80',
    'ÿé',
    '\u07ff\u0800',
    '€\uffff',
    '😀',
    '\ufeffbom',
    'aé€😀',
  ];
  const bytesOf = (string) =>
    declare('void copy(out uint8_t to[n], const char *from, size_t n)')(
      string,
      Buffer.byteLength(string) + 1,
    );

  it('go in as UTF-8 with a NUL at the end', () => {
    for (const sample of SAMPLES) assert.deepEqual(bytesOf(sample), Buffer.from(`${sample}\0`));
  });

  for (const type of ['const char *', 'char *', 'const utf8 *', 'utf8 *']) {
    it(`come out of ${type}`, () => {
      const read = declare(`${type}echo_pointer(unchecked const void *)`);
      for (const sample of SAMPLES) assert.equal(read(Buffer.from(`${sample}\0rest`)), sample);
    });
  }

  it('turn lone surrogates and invalid UTF-8 into U+FFFD', () => {
    for (const sample of ['\ud800', 'a\udc00b', '\udc00\ud800', `${'x'.repeat(500)}\ud83d`]) {
      assert.deepEqual(bytesOf(sample), Buffer.from(`${sample.toWellFormed()}\0`));
    }
    const read = declare('const char *echo_pointer(unchecked const void *)');
    assert.equal(read(Uint8Array.of(0x61, 0xff, 0x62, 0xe2, 0x82, 0)), 'a\ufffdb\ufffd');
    assert.equal(read(Uint8Array.of(0x80, 0)), '\ufffd');
  });

  itInChild('survive the round trip at every short length, and around each power of two', () => {
    const { declare, refuses, RANGE } = require('./support');
    const echo = declare('const char *echo_pointer(const char *text)');
    const measure = declare('size_t text_length(const char *text)');
    const told = declare('size_t echo_length(const char *text, size_t = length(text))');
    const lengths = Array.from({ length: 300 }, (_, i) => i);
    for (let power = 512; power <= 2 ** 17; power *= 2) {
      // A third, because a UTF-16 unit takes up to three bytes.
      for (const edge of [power, Math.floor(power / 3)]) lengths.push(edge - 1, edge, edge + 1);
    }
    for (const length of [...lengths, 2 ** 20 + 1]) {
      const ascii = 'abcdefg'.repeat(length / 7 + 1).slice(0, length);
      const wide = ['é', '€', '😀'].flatMap((other) => [other.repeat(length), ascii + other]);
      for (const sample of [ascii, `é${ascii}`, ...wide]) {
        const bytes = Buffer.byteLength(sample);
        assert.ok(echo(sample) === sample, `${length}: ${sample.slice(-3)}`);
        assert.deepEqual([measure(sample), told(sample)], [bytes, bytes]);
      }
      for (const sample of [`${ascii}\0`, `\0${ascii}`, `€${ascii}\0x`]) {
        refuses(RANGE, () => measure(sample), 'text', 'NUL');
      }
    }
  });

  itInChild('do not overwrite each other, whatever their lengths', () => {
    const { declare } = require('./support');
    const first = declare('const char *echo_pointer(const char *, const char *, const char *)');
    const same = declare('bool same_text(const char *, const char *)');
    const lengths = [0, 7, 8, 100, 1000, 4095, 5000, 20_000, 65_535, 300_000];
    for (const a of lengths) {
      for (const b of lengths) {
        assert.ok(
          first('a'.repeat(a), '€'.repeat(b), 'c'.repeat(a)) === 'a'.repeat(a),
          `${a} ${b}`,
        );
        assert.equal(same('é'.repeat(a), 'é'.repeat(b)), a === b);
      }
    }
  });

  it('may hold a NUL if C is told their length', () => {
    const sum = declare('int sum_bytes(const char *text, size_t = length(text))');
    assert.equal(sum('\x01\0\x02'), 3);
    assert.equal(sum(`${'\0'.repeat(100_000)}\x05`), 5);
  });

  it('are nothing but strings, and null only where nullable', () => {
    const measure = declare('size_t text_length(const char *path)');
    for (const value of [null, undefined, 1, Object('a'), ['a'], Buffer.from('a\0')]) {
      refuses(TYPE, () => measure(value), 'path', 'string');
    }
    const isNull = declare('bool is_null(nullable const char *path)');
    assert.deepEqual([isNull(null), isNull('')], [true, false]);
    refuses(TYPE, () => isNull(undefined), 'path', 'null');
    assert.equal(
      declare('size_t echo_length(nullable const char *s, size_t = length(s))')(null),
      0,
    );
  });

  it('fail as NULL results unless nullable', () => {
    const error = fails(CALL, declare('const char *echo_pointer(void * = NULL)'), 'NULL');
    assert.equal(error.function, 'echo_pointer');
    assert.equal(declare('nullable const char *echo_pointer(void * = NULL)')(), null);
    fails(CALL, declare('void nothing(out const char **rest)'), 'NULL', 'rest');
    assert.equal(declare('void nothing(out nullable const char **rest)')(), null);
  });

  it('come out of an out parameter that points into an argument', () => {
    const skip = declare('void skip(const char *text, int count, out const char **rest)');
    assert.equal(skip('héllo', 3), 'llo');
    assert.equal(skip(`${'x'.repeat(200_000)}end`, 200_000), 'end');
  });

  it('are copied, so a later call does not change them', () => {
    const pair = declare('const char *pair(const char *, int, const char *)');
    assert.deepEqual([pair('a', 1, 'b'), pair('c', 2, 'd')], ['a|1|b', 'c|2|d']);
  });

  it('are freed if owned, and only then', () => {
    const count = declare('int allocation_count(void)');
    const options = { free: 'void release(void *)' };
    const before = count();
    const duplicate = declare('owned char *duplicate(const char *s, size_t = length(s))', options);
    assert.equal(duplicate('grüß'), 'grüß');
    assert.equal(declare('char *digits_from(int)', options)(7), '789');
    assert.equal(count(), before);
  });

  it('come out with NULs inside where their length is known', () => {
    const types = { three: text({ length: 3 }) };
    assert.equal(
      declare('three echo_pointer(const void data[3])', { types })(Buffer.from('a\0bc')),
      'a\0b',
    );
    const counted = declare(
      'const char *echo_counted(const char *s, size_t = length(s), out size_t * = length(return))',
    );
    assert.equal(counted('é\0é'), 'é\0é');
  });

  it('go into a writable char * as a buffer, not as a string', () => {
    const copy = declare('void copy_text(char *to, size_t = length(to), const char *from)');
    const buffer = Buffer.alloc(4, '-');
    copy(buffer, 'é');
    assert.equal(buffer.toString(), 'é\0-');
    refuses(TYPE, () => copy('text', 'é'), 'to');
  });

  it('must have as many bytes as their brackets say', () => {
    const sum = declare('int sum_bytes(const char key[n], size_t n)');
    assert.equal(sum('\x01\x02', 2), 3);
    refuses(RANGE, () => sum('\x01\x02', 8), 'key');
  });
});
