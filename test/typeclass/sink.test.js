const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const { mkdtempSync, readFileSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { gunzipSync } = require('node:zlib');
const { runNode } = require('../support/child');

const example = join(__dirname, '../../build/examples/sink.js');
const sha256 = (data) => createHash('sha256').update(data).digest('hex');

describe('examples/sink', () => {
  let folder;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'haft-sink-'))));
  afterEach(() => rmSync(folder, { recursive: true }));

  it('writes the same bytes to a file, a gzip file, a digest and an array', () => {
    const { File, GzipFile, Sha256, tee } = require(example);
    const chunks = [Buffer.from('first '), Buffer.alloc(0), Buffer.alloc(200_000, 'second')];
    const all = Buffer.concat(chunks);
    const [plain, packed] = [join(folder, 'plain'), join(folder, 'packed.gz')];
    const [file, gzip, digest, array] = [
      new File(plain, 'wb'),
      new GzipFile(packed, 'wb'),
      new Sha256(),
      [],
    ];

    tee(chunks, [file, array, gzip, digest]);
    assert.deepEqual(readFileSync(plain), all);
    assert.deepEqual(Buffer.concat(array), all);
    assert.equal(digest.finish().toString('hex'), sha256(all));
    for (const handle of [file, gzip, digest]) handle.close();
    assert.deepEqual(gunzipSync(readFileSync(packed)), all);
    assert.throws(() => tee(chunks, [file]), { code: 'ERR_HAFT_CLOSED' });
  });

  it('notices a sink that takes too little', () => {
    const { File, tee } = require(example);
    const readOnly = new File(__filename, 'rb');
    assert.throws(() => tee([Buffer.of(1)], [[], readOnly]), /Sink 1 did not take all the bytes/);
    readOnly.close();
  });

  it('runs as a program', async () => {
    const content = readFileSync(__filename);
    const output = join(folder, 'copy');
    const { stdout } = await runNode([example, __filename, output]);
    assert.equal(stdout.trim(), `${sha256(content)}  ${content.length} bytes`);
    assert.deepEqual(
      [readFileSync(output), gunzipSync(readFileSync(`${output}.gz`))],
      [content, content],
    );
  });
});
