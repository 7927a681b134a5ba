'use strict';
// Declarations of real libraries whose names and shapes mislead, as `haft gen` writes them.
const assert = require('node:assert/strict');
const { declarationsIn, haft } = require('../cli/support');

/** The module for some names of a header, and its declarations. */
async function generate(args, ...names) {
  const only = names.flatMap((name) => ['--only', name]);
  const { stdout: text } = await haft(['gen', ...args, ...only], { timeout: 120_000 });
  return { text, found: declarationsIn(text) };
}

const destructorsIn = (found) =>
  [...found].filter(([, { key, active }]) => active && key === 'close').map(([name]) => name);

describe('haft gen where a guess would be dangerous', function () {
  this.timeout(300_000);

  it('never deletes a branch of libgit2, nor reads past a line of a diff', async () => {
    const args = ['git2.h', '-l', 'git2', '--pkg-config', 'libgit2'];
    const { text, found } = await generate(
      args,
      'git_branch_create',
      'git_branch_delete',
      'git_diff_line',
    );
    assert.equal(found.get('git_branch_delete').active, false);
    assert.ok(destructorsIn(found).includes('git_reference_free'));
    assert.match(
      found.get('git_branch_create').prototype,
      /out owned onsuccess git_reference \*\*out, parent git_repository/,
    );
    assert.match(text, /content_len: 'size_t = length\(content\)'/);
  });

  it('frees a frame of libavcodec, and gives it no Buffer to free', async () => {
    const args = ['libavcodec/avcodec.h', '-l', 'avcodec', '--pkg-config', 'libavcodec'];
    const { found } = await generate(args, 'av_frame_alloc', 'av_packet_from_data');
    assert.ok(destructorsIn(found).includes('av_frame_free'));
    assert.ok(!destructorsIn(found).includes('av_frame_unref'));
    const { active, prototype } = found.get('av_packet_from_data');
    assert.equal(active, false);
    assert.match(prototype, /\?\?\? uint8_t \*data/);
  });

  it("asks for the size of an output of libsodium's, whose length C only writes", async () => {
    const { found } = await generate(['sodium.h', '-l', 'sodium'], 'crypto_sign');
    const { active, prototype } = found.get('crypto_sign');
    assert.equal(active, false);
    assert.match(prototype, /unsigned char sm\[\?\?\?\]/);
  });

  it("gives libcurl's write callback its data, and hides its user data", async () => {
    const args = ['curl/curl.h', '-l', 'curl', '--pkg-config', 'libcurl'];
    const { text } = await generate(args, 'curl_write_callback');
    assert.ok(
      text.includes(
        '(void buffer[size * nitems], size_t size, size_t nitems, void *outstream = context)',
      ),
    );
  });

  it('passes an array into gdk-pixbuf, and fails its callback with false', async () => {
    const args = [
      'gdk-pixbuf/gdk-pixbuf.h',
      '-l',
      'gdk_pixbuf-2.0',
      '--pkg-config',
      'gdk-pixbuf-2.0',
    ];
    const { text, found } = await generate(
      args,
      'gdk_pixbuf_new_from_xpm_data',
      'gdk_pixbuf_save_to_callbackv',
    );
    const { active, prototype } = found.get('gdk_pixbuf_new_from_xpm_data');
    assert.deepEqual(
      [active, prototype],
      [true, 'owned GdkPixbuf *gdk_pixbuf_new_from_xpm_data(const char **data)'],
    );
    assert.match(text, /GdkPixbufSaveFunc: callback\('gboolean .*\s+onError: 0\b/);
    assert.match(text, /class Pixbuf .*\s+extends: GObject/);
  });
});
