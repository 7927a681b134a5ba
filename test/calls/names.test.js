'use strict';

const assert = require('node:assert/strict');
const { enumeration, flags, struct } = require('haft');
const { TYPE, RANGE, declare, refuses } = require('./support');

const options = () => ({
  types: {
    format: enumeration('int', { invalid: -1, argb: 0, rgb: 1 }),
    small: enumeration('uint8_t', { most: 255 }),
    mode: flags('unsigned', { read: 1, write: 2, top: 0x80000000 }),
    signedMode: flags('int', { read: 1, top: 0x80000000 }),
    setting: struct({ format: 'format', mode: 'mode' }),
  },
});

describe('enumerations', () => {
  it('go in as a name or an integer', () => {
    const numberOf = declare('int echo_int(format)', options());
    assert.deepEqual(
      ['invalid', 'argb', 'rgb', 1, 99].map((it) => numberOf(it)),
      [-1, 0, 1, 1, 99],
    );
  });

  it('come out as a name, or as a number that is not listed', () => {
    const nameOf = declare('format echo_int(int)', options());
    assert.deepEqual(
      [-1, 0, 1, 2].map((it) => nameOf(it)),
      ['invalid', 'argb', 'rgb', 2],
    );
    assert.equal(declare('small echo_int(int)', options())(0x1ff), 'most');
  });

  it('refuse another name, listing their own', () => {
    const take = declare('int echo_int(format kind)', options());
    for (const name of ['RGB', '', '1', 'toString', '__proto__']) {
      refuses(RANGE, () => take(name), 'kind', 'argb');
    }
    for (const wrong of [null, true, ['rgb'], 1n]) refuses(TYPE, () => take(wrong), 'kind');
    for (const wrong of [0.5, 2 ** 31]) refuses(RANGE, () => take(wrong), 'kind');
    refuses(RANGE, () => declare('int echo_int(small)', options())(256));
  });

  it('convert behind pointers and in structs', () => {
    assert.equal(declare('void double_in_place(inout format *)', options())('argb'), 'argb');
    assert.deepEqual(declare('void report_into(int, out format *, out mode *)', options())(1), [
      'rgb',
      [12],
    ]);
    const swap = declare('setting swap(setting)', options());
    assert.deepEqual(swap({ format: 2, mode: ['read'] }), { format: 'rgb', mode: ['write'] });
  });
});

describe('flags', () => {
  it('go in as an array of names and integers, or as one integer', () => {
    const bitsOf = declare('unsigned echo_unsigned(mode)', options());
    const given = [
      [],
      ['read', 'write'],
      ['read', 'read'],
      ['write', 8],
      6,
      ['top', 'read'],
      2 ** 31,
    ];
    assert.deepEqual(
      given.map((it) => bitsOf(it)),
      [0, 3, 1, 10, 6, 2 ** 31 + 1, 2 ** 31],
    );
  });

  it('come out as names, followed by the bits that are not listed', () => {
    const namesOf = declare('mode echo_unsigned(unsigned)', options());
    assert.deepEqual(namesOf(0), []);
    assert.deepEqual(namesOf(3), ['read', 'write']);
    assert.deepEqual(namesOf(2 ** 31 + 13), ['read', 'top', 12]);
    assert.notEqual(namesOf(3), namesOf(3));
  });

  it('survive the round trip, the top bit of a signed type included', () => {
    const namesOf = declare('signedMode echo_int(int)', options());
    const bitsOf = declare('int echo_int(signedMode)', options());
    assert.deepEqual(namesOf(-(2 ** 31)), ['top']);
    for (const bits of [0, 1, 6, -1, -(2 ** 31), 2 ** 31 - 1])
      assert.equal(bitsOf(namesOf(bits)), bits);
  });

  it('refuse other names and kinds', () => {
    const take = declare('unsigned echo_unsigned(mode how)', options());
    refuses(RANGE, () => take(['read', 'execute']), 'how', 'execute', 'write');
    for (const wrong of ['read', null, [null], [['read']], true])
      refuses(TYPE, () => take(wrong), 'how');
    for (const wrong of [0.5, [0.5], 2 ** 32, [2 ** 32]]) refuses(RANGE, () => take(wrong), 'how');
  });
});
