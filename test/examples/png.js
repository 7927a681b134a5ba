'use strict';
// Decodes an 8-bit RGB PNG with nothing but node:zlib, as an answer that owes nothing to cairo.

const assert = require('node:assert/strict');
const zlib = require('node:zlib');

function paeth(left, up, corner) {
  const distance = (value) => Math.abs(left + up - corner - value);
  return [left, up, corner].reduce((best, next) => (distance(next) < distance(best) ? next : best));
}

const predictors = [() => 0, (left) => left, (_, up) => up, (left, up) => (left + up) >> 1, paeth];

/** Returns `{ width, height, pixel(x, y) }`, where a pixel is the number 0xRRGGBB. */
function decodePng(png) {
  assert.equal(png.toString('hex', 0, 8), '89504e470d0a1a0a');
  const chunks = { IHDR: [], IDAT: [], IEND: [] };
  for (let at = 8; at < png.length;) {
    const end = at + 8 + png.readUInt32BE(at);
    assert.equal(png.readUInt32BE(end), zlib.crc32(png.subarray(at + 4, end)));
    chunks[png.toString('latin1', at + 4, at + 8)]?.push(png.subarray(at + 8, end));
    at = end + 4;
  }
  assert.equal(chunks.IEND.length, 1);
  const [header] = chunks.IHDR;
  assert.deepEqual([...header.subarray(8)], [8, 2, 0, 0, 0]);
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];

  const filtered = zlib.inflateSync(Buffer.concat(chunks.IDAT));
  const rows = [];
  for (let y = 0; y < height; y++) {
    const start = y * (1 + 3 * width);
    const predict = predictors[filtered[start]];
    const row = filtered.subarray(start + 1, start + 1 + 3 * width);
    const above = rows[y - 1] ?? [];
    for (let i = 0; i < row.length; i++) {
      row[i] += predict(row[i - 3] ?? 0, above[i] ?? 0, above[i - 3] ?? 0);
    }
    rows.push(row);
  }
  return { width, height, pixel: (x, y) => rows[y].readUIntBE(3 * x, 3) };
}

module.exports = { decodePng };
