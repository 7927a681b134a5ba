'use strict';
const { DataType, FFITypeTag, open, define, createPointer, unwrapPointer } = require('ffi-rs');
const { same, translate } = require('./shared');

const members = { x: DataType.Double, y: DataType.Double };
const types = {
  void: DataType.Void,
  int: DataType.I32,
  uint: DataType.U32,
  double: DataType.Double,
  sentinel: DataType.I64,
  pointer: DataType.External,
  place: DataType.External,
  buffer: DataType.U8Array,
  lasting: DataType.U8Array,
  text: DataType.String,
  textResult: DataType.String,
  point: { ...members, ffiTypeTag: FFITypeTag.StackStruct },
  pointPointer: members,
};

function bind(path, signatures, options = {}) {
  open({ library: path, path });
  return translate(signatures, types, (retType, paramsType, name) => {
    const call = define({ [name]: { library: path, retType, paramsType, ...options } })[name];
    return (...values) => call(values);
  });
}

function outPointer(call) {
  const place = createPointer({ paramsType: [DataType.I64], paramsValue: [0] });
  call(place[0]);
  return unwrapPointer(place)[0];
}

module.exports = {
  bind,
  bindAsync: (path, name, signature) =>
    bind(path, { [name]: signature }, { runInNewThread: true })[name],
  toText: same,
  fromText: same,
  toLasting: same,
  toPoint: same,
  fromPoint: same,
  outPointer,
  transient: -1,
};
