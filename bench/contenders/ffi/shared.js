'use strict';

const same = (value) => value;

/** `signatures` with each `[result, ...parameters]` spelled in `types`, and passed to `describe`. */
const translate = (signatures, types, describe) =>
  Object.fromEntries(
    Object.entries(signatures).map(([name, signature]) => {
      const [result, ...parameters] = signature.map((type) => types[type]);
      return [name, describe(result, parameters, name)];
    }),
  );

const members = new Float64Array(new ArrayBuffer(16));
const pointBytes = Buffer.from(members.buffer);

/** A point, packed by hand into a buffer that is used again. */
function packPoint({ x, y }) {
  members[0] = x;
  members[1] = y;
  return pointBytes;
}

/** The address that `call` has C write to its argument, as a bigint. */
function outAddress(call) {
  const place = Buffer.alloc(8);
  call(place);
  return new BigUint64Array(place.buffer, place.byteOffset, 1)[0];
}

module.exports = { same, translate, pointBytes, packPoint, outAddress };
