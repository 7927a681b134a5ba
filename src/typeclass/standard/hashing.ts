// 32-bit hashes for hash tables. They are not cryptographic, and may change between versions.

const FNV_OFFSET = 0x811c9dc5;
const FNV_PRIME = 0x01000193;

const scratch = new DataView(new ArrayBuffer(8));

function mix(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, FNV_PRIME);
  // A product's low bits ignore the high bits of its factors, and tables use the low bits.
  return (product ^ (product >>> 15)) >>> 0;
}

/** One hash from several, in which their order counts. */
export function hashAll(hashes: readonly number[]): number {
  return hashes.reduce(mix, FNV_OFFSET);
}

/** Hashes a string's UTF-16 code units. */
export function hashString(text: string): number {
  let hash = FNV_OFFSET;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

/** Hashes a number; 0 and -0 alike, and every NaN alike. */
export function hashNumber(value: number): number {
  if (Number.isNaN(value)) return FNV_OFFSET;
  scratch.setFloat64(0, value === 0 ? 0 : value);
  return mix(mix(mix(FNV_OFFSET, scratch.getUint32(4)), scratch.getUint32(0)), 0);
}
