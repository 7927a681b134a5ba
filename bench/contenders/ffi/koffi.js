'use strict';
const koffi = require('koffi');
const { same, translate, outAddress } = require('./shared');

const point = koffi.struct({ x: 'double', y: 'double' });
const types = {
  void: 'void',
  int: 'int',
  uint: 'uint32_t',
  double: 'double',
  sentinel: 'intptr_t',
  pointer: koffi.pointer(koffi.opaque()),
  place: 'void *',
  buffer: 'void *',
  lasting: 'void *',
  text: 'const char *',
  textResult: 'const char *',
  point,
  pointPointer: koffi.pointer(point),
  visitor: koffi.pointer(koffi.proto('int visitor(int value)')),
};

// A library is unloaded when it is collected, and its objects outlive some of its functions here.
const libraries = [];

function bind(path, signatures) {
  const lib = koffi.load(path, { deep: true });
  libraries.push(lib);
  return translate(signatures, types, (result, parameters, name) =>
    lib.func(name, result, parameters),
  );
}

function bindAsync(path, name, signature) {
  const { async: start } = bind(path, { [name]: signature })[name];
  return (first, second) =>
    new Promise((resolve, reject) => {
      start(first, second, (error, result) => (error ? reject(error) : resolve(result)));
    });
}

module.exports = {
  bind,
  bindAsync,
  toText: same,
  fromText: same,
  toLasting: same,
  toPoint: same,
  fromPoint: same,
  register: (visitor) => koffi.register(visitor, types.visitor),
  outPointer: outAddress,
  transient: -1,
};
