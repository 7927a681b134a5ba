'use strict';
const { dlopen, JSCallback } = require('bun:ffi');
const { same, translate, packPoint, outAddress } = require('./shared');

const types = {
  void: 'void',
  int: 'i32',
  uint: 'u32',
  double: 'f64',
  sentinel: 'i64_fast',
  pointer: 'ptr',
  place: 'buffer',
  buffer: 'buffer',
  lasting: 'buffer',
  text: 'cstring',
  textResult: 'cstring',
  pointPointer: 'buffer',
  visitor: 'ptr',
};

// Libraries and callbacks must not be collected while C can reach them.
const kept = [];
const keep = (value) => kept[kept.push(value) - 1];

const describe = (returns, args) => ({ returns, args });

module.exports = {
  bind: (path, signatures) => keep(dlopen(path, translate(signatures, types, describe))).symbols,
  toText: same,
  fromText: same,
  toLasting: same,
  toPoint: packPoint,
  register: (visitor) => keep(new JSCallback(visitor, describe('i32', ['i32']))).ptr,
  outPointer: (call) => Number(outAddress(call)),
  transient: -1,
};
