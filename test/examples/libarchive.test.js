'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { closeAfterEach, example, noise, program, scratchFolder } = require('./support');

const { Entry, Reader, Writer } = example('libarchive');

const files = {
  'data.bin': noise(70_000),
  empty: Buffer.alloc(0),
  [`${'long'.repeat(40)}.txt`]: Buffer.from('past the hundred bytes of a tar header'),
  'żółć.txt': Buffer.from('bile'),
};

describe('the libarchive example', () => {
  const file = scratchFolder();
  const use = closeAfterEach();

  function open(archive) {
    const reader = use(new Reader());
    reader.supportTar();
    reader.supportGzip();
    reader.open(archive);
    return reader;
  }

  function tarOfFiles() {
    for (const [name, data] of Object.entries(files)) fs.writeFileSync(file(name), data);
    return program('tar', ['-cz', '-f', '-', '-C', file(), ...Object.keys(files)]);
  }

  it('writes an archive that the tar program extracts', () => {
    const chunks = [];
    const writer = use(new Writer());
    writer.useTar();
    writer.useGzip();
    writer.open((chunk) => {
      chunks.push(chunk);
      return chunk.length;
    });
    const entry = use(new Entry());
    entry.setType('file');
    entry.setPermissions(0o600);
    for (const [name, data] of Object.entries(files)) {
      entry.setPath(name);
      entry.setSize(data.length);
      writer.header(entry);
      assert.equal(writer.write(data), data.length);
    }
    writer.finish();

    program('tar', ['-xz', '-f', '-', '-C', file()], Buffer.concat(chunks));
    const extracted = fs.readdirSync(file()).map((name) => [name, fs.readFileSync(file(name))]);
    assert.deepEqual(Object.fromEntries(extracted), files);
    assert.equal(fs.statSync(file('empty')).mode, 0o100600);
  });

  it('lists and reads an archive that the tar program wrote', () => {
    const reader = open(tarOfFiles());
    const listed = {};
    for (let [found, entry] = reader.next(); found; [found, entry] = reader.next()) {
      assert.equal(entry.type(), 'file');
      listed[entry.path()] = reader.read(entry.size());
    }
    assert.deepEqual(listed, files);
    assert.match(reader.format(), /tar/);
  });

  it("reports failures in libarchive's words", () => {
    assert.throws(() => open(noise(2000)), /Unrecognized archive format/);
    const reader = open(
      program('gzip', [], program('gzip', ['-d'], tarOfFiles()).subarray(0, 999)),
    );
    reader.next();
    assert.throws(() => reader.read(70_000), { code: 'ERR_HAFT_CALL', message: /truncated/i });
  });
});
