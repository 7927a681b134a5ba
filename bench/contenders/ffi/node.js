'use strict';
const ffi = require('node:ffi');
const { same, translate, pointBytes, packPoint, outAddress } = require('./shared');

const types = {
  void: 'void',
  int: 'int32',
  uint: 'uint32',
  double: 'float64',
  sentinel: 'int64',
  pointer: 'pointer',
  place: 'buffer',
  buffer: 'buffer',
  lasting: 'pointer',
  text: 'string',
  textResult: 'pointer',
  pointPointer: 'pointer',
  visitor: 'pointer',
};

// Its functions and callbacks last only as long as a library's object.
const libraries = [];

function bind(path, signatures) {
  const describe = (result, parameters) => ({ return: result, arguments: parameters });
  const { lib, functions } = ffi.dlopen(path, translate(signatures, types, describe));
  libraries.push(lib);
  return functions;
}

// Its fast path takes addresses; it converts a buffer anew at each call.
const pointAddress = ffi.getRawPointer(pointBytes);

function toPoint(point) {
  packPoint(point);
  return pointAddress;
}

module.exports = {
  bind,
  toText: same,
  fromText: ffi.toString,
  toLasting: ffi.getRawPointer,
  toPoint,
  register: (visitor) =>
    libraries[0].registerCallback({ return: 'int32', arguments: ['int32'] }, visitor),
  outPointer: outAddress,
  transient: -1n,
};
