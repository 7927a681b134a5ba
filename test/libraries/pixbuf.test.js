'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { crc32 } = require('node:zlib');
const {
  assertNoLeak,
  closeAfterEach,
  example,
  itIsDeclarationsAlone,
  noise,
  program,
  scratchFolder,
} = require('./support');

const { Format, Loader, Pixbuf, Variant } = example('pixbuf');

const rgb = noise(5 * 3 * 3);
const ffmpeg = (line, input) => program('ffmpeg', ['-v', 'error', ...line.split(' ')], input);

function itemsOf(list) {
  const items = [];
  for (let link = list; link !== null; link = link.next) items.push(link.data);
  return items;
}

function packed(picture) {
  const [pixels, stride] = [picture.pixels(), picture.rowStride()];
  const size = picture.width() * picture.channels();
  const row = (_, y) => pixels.subarray(y * stride, y * stride + size);
  return Buffer.concat(Array.from({ length: picture.height() }, row));
}

/** Adds text chunks to a PNG, after its header. */
function withTexts(png, texts) {
  const chunks = Object.entries(texts).map(([key, value]) => {
    const body = Buffer.from(`tEXt${key}\0${value}`);
    const [length, sum] = [Buffer.alloc(4), Buffer.alloc(4)];
    length.writeUInt32BE(body.length - 4);
    sum.writeUInt32BE(crc32(body));
    return Buffer.concat([length, body, sum]);
  });
  return Buffer.concat([png.subarray(0, 33), ...chunks, png.subarray(33)]);
}

describe('the gdk-pixbuf example', () => {
  const file = scratchFolder();
  const use = closeAfterEach();
  itIsDeclarationsAlone('pixbuf', {
    headers: ['gdk-pixbuf/gdk-pixbuf.h', 'gio/gio.h'],
    packages: ['gdk-pixbuf-2.0', 'gio-2.0'],
  });

  let png;
  before(
    () => (png = ffmpeg('-f rawvideo -pix_fmt rgb24 -s 5x3 -i - -c:v png -f image2pipe -', rgb)),
  );

  function load(data = png) {
    fs.writeFileSync(file('picture.png'), data);
    return use(new Pixbuf(file('picture.png')));
  }

  it('loads what ffmpeg wrote, and writes what ffmpeg reads', async () => {
    assert.deepEqual(packed(load()), rgb);
    const picture = use(await Pixbuf.load(file('picture.png')));
    const doubled = use(picture.scaleNearest(10, 6));
    const pixel = (_, i) => {
      const at = 3 * (Math.floor(i / 20) * 5 + Math.floor((i % 10) / 2));
      return rgb.subarray(at, at + 3);
    };
    const expected = Buffer.concat(Array.from({ length: 60 }, pixel));
    assert.deepEqual(ffmpeg('-i - -f rawvideo -', doubled.encode('png')), expected);
  });

  it("throws a GError's message and code", async () => {
    const missing = { code: 'ERR_HAFT_CALL', status: 4, message: /absent\.png/ }; // G_FILE_ERROR_NOENT
    assert.throws(() => new Pixbuf(file('absent.png')), missing);
    await assert.rejects(Pixbuf.load(file('absent.png')), missing);
    assert.throws(() => load(png.subarray(0, 50)), { status: 5, message: /PNG/ });
    assert.throws(() => load().encode('nonsense'), { status: 3, message: /nonsense/ });
  });

  it('emits a signal, whose handler may set the size', () => {
    const loader = use(new Loader());
    const sizes = [];
    loader.disconnect(loader.onSize(() => sizes.push('disconnected')));
    loader.onSize((width, height) => {
      sizes.push([width, height]);
      assert.throws(() => loader.write(png), { code: 'ERR_HAFT_BUSY' });
      loader.setSize(width * 4, height * 4);
    });
    assert.equal(loader.pixbuf(), null);
    for (const byte of png) loader.write(Buffer.of(byte));
    loader.finish();
    const picture = use(loader.pixbuf());
    loader.close();
    assert.deepEqual([sizes, picture.width(), picture.height()], [[[5, 3]], 20, 12]);
  });

  it('throws what a handler throws, and lives if one closes the loader', () =>
    assertNoLeak(() => {
      const loader = new Loader();
      loader.onSize(() => {
        loader.close();
        throw new Error('enough');
      });
      // A file this short is decoded only when it ends.
      loader.write(png);
      assert.throws(() => loader.finish(), /enough/);
      assert.equal(loader.closed, true);
    }));

  it('reads a GList of strings and a GSList of handles', () => {
    const picture = load(withTexts(png, { Author: 'Ada', Title: 'Noise' }));
    const options = use(picture.options());
    const texts = itemsOf(options.keys()).filter((key) => key.startsWith('tEXt'));
    assert.deepEqual(Object.fromEntries(texts.map((key) => [key, options.get(key)])), {
      'tEXt::Author': 'Ada',
      'tEXt::Title': 'Noise',
    });
    assert.equal(use(use(picture.scale(1, 1)).options()).keys(), null);
    picture.close();
    assert.throws(() => options.keys(), { code: 'ERR_HAFT_CLOSED' });

    const formats = itemsOf(Format.all());
    assert.equal(formats.find((format) => format.name() === 'png').isWritable(), 1);
  });

  it('sinks a floating reference, so that a container takes one of its own', () =>
    assertNoLeak(() => {
      const text = Variant.ofText('żółć');
      assert.equal(text.isFloating(), 0);
      const [first, second] = [Variant.ofItems([text, text]), Variant.ofItems([text])];
      first.close();
      assert.equal(text.print(), "'żółć'");
      text.close();
      assert.equal(second.print(), "('żółć',)");
      second.close();
    }));

  it('builds of floating values what a picture serializes to', () => {
    const picture = load();
    const data = use(use(Variant.ofBytes(picture.encode('png'))).boxed());
    const built = use(Variant.ofItems([use(Variant.ofText('bytes')), data]));
    const serialized = use(picture.serialize());
    assert.deepEqual([serialized.equals(built), serialized.equals(data)], [1, 0]);
  });

  it('empties the pixels when the picture closes', () => {
    const picture = load();
    const pixels = picture.pixels();
    assert.equal(pixels.length, 2 * 16 + 15);
    picture.close();
    assert.equal(pixels.length, 0);
  });
});
