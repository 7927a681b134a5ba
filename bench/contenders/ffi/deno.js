'use strict';
const { Deno } = globalThis;
const { same, translate, packPoint, outAddress } = require('./shared');

const types = {
  void: 'void',
  int: 'i32',
  uint: 'u32',
  double: 'f64',
  sentinel: 'pointer',
  pointer: 'pointer',
  place: 'buffer',
  buffer: 'buffer',
  lasting: 'buffer',
  text: 'buffer',
  textResult: 'pointer',
  point: { struct: ['f64', 'f64'] },
  pointPointer: 'buffer',
  visitor: 'function',
};

// Libraries and callbacks must not be collected while C can reach them.
const kept = [];
const keep = (value) => kept[kept.push(value) - 1];

function bind(path, signatures, options = {}) {
  const describe = (result, parameters) => ({ result, parameters, ...options });
  return keep(Deno.dlopen(path, translate(signatures, types, describe))).symbols;
}

const encoder = new TextEncoder();
const scratch = new Uint8Array(4 * 2 ** 20);

/** Deno has no string type. One buffer serves, because no call here takes two strings. */
function toText(text) {
  scratch[encoder.encodeInto(text, scratch).written] = 0;
  return scratch;
}

function fromPoint({ buffer }) {
  const members = new Float64Array(buffer);
  return { x: members[0], y: members[1] };
}

module.exports = {
  bind,
  bindAsync: (path, name, signature) =>
    bind(path, { [name]: signature }, { nonblocking: true })[name],
  toText,
  fromText: (pointer) => Deno.UnsafePointerView.getCString(pointer),
  toLasting: same,
  toPoint: packPoint,
  fromPoint,
  register: (visitor) =>
    keep(new Deno.UnsafeCallback({ result: 'i32', parameters: ['i32'] }, visitor)).pointer,
  outPointer: (call) => Deno.UnsafePointer.create(outAddress(call)),
  transient: Deno.UnsafePointer.create(2n ** 64n - 1n),
};
