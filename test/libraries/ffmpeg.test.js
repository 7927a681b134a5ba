'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const {
  assertNoLeak,
  closeAfterEach,
  example,
  itIsDeclarationsAlone,
  noise,
  program,
  scratchFolder,
} = require('./support');

const ffmpeg = example('ffmpeg');
const { AVERROR_EOF, Decoder, Frame, Input, IoBuffer, Packet, Picture, Scaler, Source } = ffmpeg;
const { Unopened, setLogLevel, setOption } = ffmpeg;

const command = (line, input) => program('ffmpeg', ['-v', 'error', ...line.split(' ')], input);

/** A reader and a seeker of some bytes. */
function accessTo(data) {
  let position = 0;
  const read = (room) => {
    if (position >= data.length) return AVERROR_EOF;
    const count = data.copy(room, 0, position);
    position += count;
    return count;
  };
  const seek = (offset, whence) => {
    if (whence === 'size') return data.length;
    return (position = Number(offset) + { set: 0, current: position, end: data.length }[whence]);
  };
  return [read, seek];
}

/** The rows of a plane, without their padding. */
const rowsOf = (plane, stride, width, height) =>
  Array.from({ length: height }, (_, y) =>
    Buffer.from(plane.subarray(y * stride, y * stride + width)),
  );

describe('the FFmpeg example', () => {
  const file = scratchFolder();
  const use = closeAfterEach();
  itIsDeclarationsAlone('ffmpeg', {
    headers: ['libavformat/avformat.h', 'libavcodec/avcodec.h', 'libswscale/swscale.h'],
    packages: ['libavformat', 'libavcodec', 'libavutil', 'libswscale'],
  });

  let video;
  before(() => {
    setLogLevel(-8);
    video = command('-f lavfi -i testsrc=64x48:5:duration=1 -c:v ffv1 -pix_fmt yuv420p -f nut -');
  });

  function open([read, seek], options = null) {
    const unopened = use(new Unopened());
    const source = new Source(new IoBuffer(512), read, seek);
    unopened.pb = source;
    source.close(); // The input keeps it.
    const [input, unused] = unopened.open('', options);
    assert.deepEqual([unopened.closed, input.constructor], [true, Input]);
    return [use(input), unused && use(unused)];
  }

  function decoderOf(input) {
    input.findStreamInfo();
    const [index, codec] = input.bestStream('video');
    const decoder = use(new Decoder(codec));
    decoder.configure(input.streams[index].codecpar);
    assert.equal(decoder.open(setOption(null, 'threads', '1')), null);
    return decoder;
  }

  async function* framesOf(input, read = 'read') {
    const [decoder, packet, frame] = [decoderOf(input), use(new Packet()), use(new Frame())];
    for (let more = true; more; packet.clear()) {
      more = await input[read](packet);
      decoder.send(more ? packet : null);
      while (decoder.receive(frame)) yield frame;
    }
  }

  for (const read of ['read', 'readAsync']) {
    it(`decodes and scales as the ffmpeg command does, with ${read}`, async () => {
      const [input] = open(accessTo(video));
      const [scaler, picture] = [use(new Scaler(64, 48, 'yuv420p', 41, 27)), use(new Picture())];
      const rows = [];
      for await (const frame of framesOf(input, read)) {
        assert.deepEqual([frame.width, frame.height, frame.format], [64, 48, 'yuv420p']);
        scaler.scale(picture, frame);
        const { y, u, v, linesize } = picture;
        rows.push(...rowsOf(y, linesize[0], 41, 27));
        rows.push(...rowsOf(u, linesize[1], 21, 14), ...rowsOf(v, linesize[2], 21, 14));
      }
      const expected = command('-i - -vf scale=41:27:flags=bicubic -f rawvideo -', video);
      assert.equal(expected.length, 5 * (41 * 27 + 2 * 21 * 14));
      assert.deepEqual(Buffer.concat(rows), expected);
    });
  }

  it('opens with a dictionary, and gives back the options that nobody took', async () => {
    const gray = noise(6 * 4 * 2);
    fs.writeFileSync(file('frames.yuv'), gray);
    let options = setOption(null, 'video_size', '6x4');
    options = setOption(setOption(options, 'pixel_format', 'gray'), 'misspelt', 'yes');
    const [input, unused] = use(new Unopened()).open(file('frames.yuv'), options);
    use(input);
    assert.equal(options.closed, true);
    assert.deepEqual(
      [unused.count(), unused.get('misspelt')],
      [1, { key: 'misspelt', value: 'yes' }],
    );
    assert.equal(setOption(unused, 'misspelt', null), null);
    assert.equal(unused.closed, true);

    const rows = [];
    for await (const frame of framesOf(input))
      rows.push(...rowsOf(frame.plane, frame.linesize[0], 6, 4));
    assert.deepEqual(Buffer.concat(rows), gray);
  });

  it('seeks through JavaScript to an index at the end of the file', async () => {
    command(`-i - -c:v rawvideo -pix_fmt rgb24 ${file('late.mov')}`, video);
    const [input] = open(accessTo(fs.readFileSync(file('late.mov'))));
    const rows = [];
    for await (const frame of framesOf(input))
      rows.push(...rowsOf(frame.plane, frame.linesize[0], 192, 48));
    assert.deepEqual(Buffer.concat(rows), command(`-i ${file('late.mov')} -f rawvideo -`));
    assert.deepEqual(
      [input.streams[0].nb_frames, input.streams[0].avg_frame_rate],
      [5n, { num: 5, den: 1 }],
    );
  });

  it('frees all when opening fails, or when the reader throws', () =>
    assertNoLeak(() => {
      const options = setOption(null, 'probesize', '2048');
      assert.throws(() => open(accessTo(Buffer.alloc(100)), options), {
        code: 'ERR_HAFT_CALL',
        message: /Invalid data found/,
      });
      options.close();
      assert.throws(() => open([() => assert.fail('unplugged')]), /unplugged/);
    }));

  it('frees a container that was never opened, and its source once', () =>
    assertNoLeak(() => {
      const [unopened, source] = [new Unopened(), new Source(new IoBuffer(512), () => AVERROR_EOF)];
      unopened.pb = source;
      unopened.close();
      source.close();
    }));

  it('refuses a reader that claims more than its buffer holds', () => {
    assert.throws(() => open([(room) => room.length + 1]), { code: 'ERR_HAFT_RANGE' });
  });

  it('empties a plane when its frame is refilled or closed', async () => {
    const [input] = open(accessTo(video));
    const frames = framesOf(input);
    const { value: frame } = await frames.next();
    const picture = use(new Picture());
    assert.equal(picture.y, null);
    use(new Scaler(64, 48, 'yuv420p', 8, 8)).scale(picture, frame);
    const [decoded, scaled] = [frame.plane, picture.u];
    assert.deepEqual(
      [decoded.length, scaled.length],
      [frame.linesize[0] * 48, picture.linesize[1] * 4],
    );
    await frames.next();
    picture.close();
    assert.deepEqual([decoded.length, scaled.length], [0, 0]);
  });

  it('expires the streams with their input, and does not take a frame for a picture', () => {
    const [input] = open(accessTo(video));
    const [stream] = input.streams;
    const { codecpar } = stream;
    assert.equal(codecpar.codec_type, 'video');
    input.close();
    assert.throws(() => stream.index, { code: 'ERR_HAFT_CLOSED' });
    assert.throws(() => codecpar.codec_type, { code: 'ERR_HAFT_CLOSED' });
    const frame = use(new Frame());
    assert.throws(() => use(new Scaler(8, 8, 'gray8', 4, 4)).scale(frame, frame), {
      code: 'ERR_HAFT_TYPE',
    });
  });
});
