'use strict';

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const fs = require('node:fs');
const { runNode } = require('../support/child');
const { decodePng } = require('./png');
const { closeAfterEach, example, examplePath, scratchFolder } = require('./support');

const { Context, ImageSurface, PdfSurface } = example('cairo');
const { draw } = example('picture');

function pngOf(surface) {
  const chunks = [];
  surface.writePng((chunk) => chunks.push(chunk));
  return decodePng(Buffer.concat(chunks));
}

describe('the cairo example', () => {
  const file = scratchFolder();
  const use = closeAfterEach();

  it('draws a sun over the sea into a PNG file', async () => {
    await runNode([examplePath('picture'), file('sun.png')]);
    const { width, height, pixel } = decodePng(fs.readFileSync(file('sun.png')));
    const [sky, sun, sea] = [0x99ccff, 0xffcc00, 0x006699];
    assert.deepEqual([width, height], [320, 200]);
    assert.deepEqual([pixel(0, 0), pixel(160, 100), pixel(319, 199)], [sky, sun, sea]);
    // The ray to the right starts at x = 206: ten units on, five off.
    assert.deepEqual([pixel(210, 100), pixel(218, 100), pixel(225, 100)], [sun, sky, sun]);
  });

  it('shows through a view the same pixels as it writes through a callback', () => {
    const image = use(new ImageSurface('rgb24', 320, 200));
    const view = image.pixels();
    draw(image);
    image.flush();
    const { pixel } = pngOf(image);
    assert.equal(view.length, 320 * 200 * 4);
    assert.deepEqual(
      new Uint32Array(view.buffer, view.byteOffset, 320 * 200).map((value) => value & 0xffffff),
      new Uint32Array(320 * 200).map((_, i) => pixel(i % 320, Math.floor(i / 320))),
    );
  });

  it('takes pixels written through the view', () => {
    const image = use(new ImageSurface('rgb24', 3, 2));
    image.pixels().writeUInt32LE(0x123456, image.stride() + 8);
    image.markDirty();
    assert.equal(pngOf(image).pixel(2, 1), 0x123456);
  });

  it('empties the view when cairo frees the pixels', () => {
    const image = new ImageSurface('a8', 4, 4);
    const view = image.pixels();
    assert.equal(view.length, 16);
    image.close();
    assert.equal(view.length, 0);
  });

  it("lets Node's async functions read lasting pixels after the surface is closed", async () => {
    const { result } = await runInChild(
      async (cairoPath) => {
        const zlib = require('node:zlib');
        const { promisify } = require('node:util');
        const image = new (require(cairoPath).ImageSurface)('a8', 1024, 1024);
        image.pixels().fill(7);
        const pixels = image.lastingPixels();
        const zipped = promisify(zlib.gzip)(pixels);
        image.close();
        const expected = Buffer.alloc(1024 * 1024, 7);
        return [zlib.gunzipSync(await zipped).equals(expected), pixels.equals(expected)];
      },
      { args: [require.resolve('../../build/examples/cairo')] },
    );
    assert.deepEqual(result, [true, true]);
  });

  it('gives back the target as its subclass, even after its first handle closed', () => {
    const image = new ImageSurface('argb32', 7, 5);
    const pen = use(new Context(image));
    assert.equal(pen.target(), image);
    image.close();
    const target = use(pen.target());
    assert.ok(ImageSurface.is(target));
    assert.deepEqual([target.width(), target.height()], [7, 5]);
  });

  it('reads the matrix', () => {
    const pen = use(new Context(use(new ImageSurface('a8', 1, 1))));
    pen.translate(3, 4);
    assert.deepEqual(pen.matrix(), { xx: 1, yx: 0, xy: 0, yy: 1, x0: 3, y0: 4 });
  });

  for (const end of ['finish', 'close']) {
    it(`writes the end of a PDF on ${end}()`, () => {
      let pdf = '';
      const surface = use(new PdfSurface((chunk) => (pdf += chunk.toString('latin1')), 320, 200));
      draw(surface);
      assert.doesNotMatch(pdf, /%%EOF/);
      surface[end]();
      assert.match(pdf, /^%PDF-.*%%EOF\n$/s);
    });
  }

  it("reports failures in cairo's words, and those of the callback as they were thrown", () => {
    assert.throws(() => new ImageSurface('a8', -1, 1), /invalid value/);
    const image = use(new ImageSurface('rgb24', 1, 1));
    assert.throws(() => use(new Context(image)).restore(), /without matching cairo_save/);
    const full = new Error('the disk is full');
    const write = () => {
      throw full;
    };
    assert.throws(
      () => image.writePng(write),
      (error) => error === full,
    );
  });
});
