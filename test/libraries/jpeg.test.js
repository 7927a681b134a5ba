'use strict';

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const {
  assertNoLeak,
  closeAfterEach,
  example,
  examplePath,
  itIsDeclarationsAlone,
  noise,
  program,
} = require('./support');

const { Decoder, ErrorManager } = example('jpeg');

const [width, height] = [37, 21];

function compress(...flags) {
  const header = Buffer.from(`P6 ${width} ${height} 255\n`);
  return program('cjpeg', flags, Buffer.concat([header, noise(width * height * 3)]));
}

const pixelsOf = (picture, components = 3) =>
  program('djpeg', [], picture).subarray(-width * height * components);

describe('the libjpeg example', () => {
  const use = closeAfterEach();
  itIsDeclarationsAlone('jpeg', { headers: ['stdio.h', 'jpeglib.h'] });

  function newDecoder(warnings = []) {
    const errors = use(
      new ErrorManager({
        error_exit(failed) {
          throw new Error(errors.format_message(failed));
        },
      }),
    );
    errors.output_message = (warned) => void warnings.push(errors.format_message(warned));
    return use(new Decoder({ err: errors }));
  }

  function readAll(decoder) {
    const rows = [];
    const size = decoder.output_width * decoder.output_components;
    while (decoder.output_scanline < decoder.output_height) {
      const room = [Buffer.alloc(size), Buffer.alloc(size)];
      rows.push(...room.slice(0, decoder.readRows(room)));
    }
    decoder.finish();
    return Buffer.concat(rows);
  }

  function decode(decoder, picture) {
    decoder.open(picture);
    decoder.readHeader();
    decoder.start();
    return readAll(decoder);
  }

  it('decodes pictures as djpeg does', () => {
    const decoder = newDecoder();
    for (const flags of [[], ['-progressive'], ['-sample', '1x1']]) {
      const picture = compress(...flags);
      assert.deepEqual(decode(decoder, picture), pixelsOf(picture));
    }
    assert.deepEqual(
      [decoder.image_width, decoder.image_height, decoder.out_color_space],
      [width, height, 'rgb'],
    );
    const gray = compress('-grayscale');
    assert.deepEqual(decode(decoder, gray), pixelsOf(gray, 1));
  });

  it('throws on a corrupt picture what djpeg prints, and then decodes a good one', () => {
    const good = compress();
    const decoder = newDecoder();
    const frameAt = good.indexOf(Buffer.of(0xff, 0xc0));
    const corrupt = [noise(500), Buffer.from(good).fill(0, frameAt + 5, frameAt + 9)];
    for (const picture of corrupt) {
      let message;
      assert.throws(
        () => program('djpeg', [], picture),
        ({ stderr }) => (message = String(stderr).trim()) !== '',
      );
      assert.throws(() => decode(decoder, picture), { message });
      decoder.abort();
    }
    assert.deepEqual(decode(decoder, good), pixelsOf(good));
  });

  it('warns of a picture that is cut short', () => {
    const warnings = [];
    const pixels = decode(newDecoder(warnings), compress().subarray(0, -100));
    assert.deepEqual(
      [pixels.length, warnings],
      [width * height * 3, ['Premature end of JPEG file']],
    );
  });

  it('rejects an async call from which libjpeg jumps', async () => {
    const decoder = newDecoder();
    await assert.rejects(decoder.startAsync(), /Improper call to JPEG library in state 200/);
    const picture = compress('-progressive');
    decoder.open(picture);
    decoder.readHeader();
    await decoder.startAsync();
    assert.deepEqual(readAll(decoder), pixelsOf(picture));
  });

  it('makes no decoder that could end the process', () =>
    assertNoLeak(() => {
      const refused = { code: 'ERR_HAFT_TYPE' };
      assert.throws(() => new ErrorManager(), refused);
      assert.throws(() => new ErrorManager({ error_exit: null }), refused);
      assert.throws(() => new Decoder(), refused);
      assert.throws(() => new Decoder({}), refused);
      assert.throws(() => new Decoder({ err: null }), refused);
    }));

  it('refuses a row that is too short', () => {
    const decoder = newDecoder();
    decoder.open(compress());
    decoder.readHeader();
    decoder.start();
    assert.throws(() => decoder.readRows([Buffer.alloc(width * 3 - 1)]), {
      code: 'ERR_HAFT_RANGE',
    });
    assert.equal(decoder.output_scanline, 0);
  });

  it('keeps the error manager and the data for as long as it needs them', () =>
    assertNoLeak(() => {
      const decoder = newDecoder();
      const picture = compress();
      const expected = pixelsOf(picture);
      decoder.open(picture);
      picture.fill(0);
      decoder.err.close();
      decoder.readHeader();
      decoder.start();
      assert.deepEqual(readAll(decoder), expected);
      decoder.close();
    }));

  it('lives through damage to any byte, even if the handler returns', async () => {
    const { result } = await runInChild(
      (path, good) => {
        const jpeg = require(path);
        const errors = new jpeg.ErrorManager({ error_exit() {} });
        errors.output_message = () => {};
        const decoder = new jpeg.Decoder({ err: errors });
        const outcomes = new Set();
        for (let at = 0; at < good.length; at++) {
          try {
            decoder.open(good.with(at, 0xff));
            decoder.readHeader();
            decoder.start();
            outcomes.add('started');
          } catch (error) {
            outcomes.add(error.code);
          }
          decoder.abort();
        }
        return outcomes;
      },
      { args: [examplePath('jpeg'), new Uint8Array(compress())] },
    );
    assert.deepEqual(result, new Set(['ERR_HAFT_CALL', 'started']));
  });
});
