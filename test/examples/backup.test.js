'use strict';

const assert = require('node:assert/strict');
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { inflateSync } = require('node:zlib');
const { runInChild, runNode } = require('../support/child');
const {
  closeAfterEach,
  example,
  examplePath,
  noise,
  program,
  scratchFolder,
} = require('./support');

const { Store } = example('backup/store');

const backup = (args, options) => runNode([examplePath('backup'), ...args], options);
const sha256 = (data) => createHash('sha256').update(data).digest('hex');

describe('the backup example', () => {
  const file = scratchFolder();
  const use = closeAfterEach();

  function write(files) {
    for (const [name, data] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(file(name)), { recursive: true });
      fs.writeFileSync(file(name), data);
    }
  }

  it('stores chunks that node:zlib reads, and restores them', () => {
    const store = use(new Store());
    const chunks = [noise(1000), Buffer.alloc(5000)];
    store.add(Buffer.from('a'), chunks);
    const query = store.prepare('SELECT data FROM chunks ORDER BY rowid');
    for (const chunk of chunks) {
      query.step();
      assert.deepEqual(inflateSync(query.blob(0)), chunk);
    }
    const [stored] = store.files();
    assert.deepEqual([stored.size, stored.sha256], [6000, sha256(Buffer.concat(chunks))]);
    assert.deepEqual([...store.restore(stored)], chunks);
  });

  it('does not list a file whose reading failed part way', () => {
    const store = use(new Store());
    function* failing() {
      yield noise(10);
      throw new Error('bad sector');
    }
    assert.throws(() => store.add(Buffer.from('a'), failing()), /bad sector/);
    assert.deepEqual([...store.files()], []);
  });

  it('backs up large, empty and nested files, and leaves nothing behind', async () => {
    const large = noise(5_500_000);
    write({ 'in/large': large, 'in/empty': '', 'in/a/b/text': 'ab'.repeat(1000) });
    fs.mkdirSync(file('tmp'));
    const before = fs.readdirSync(file(), { recursive: true });
    const env = { TMPDIR: file('tmp'), INIT_CWD: file() };
    const { stdout, stderr } = await backup(['in'], { env, cwd: file('tmp') });
    assert.match(stdout, /5\.5 MB -> +5\.5 MB {2}large\n +2\.0 kB -> +\d\d B {2}a\/b\/text\n/);
    assert.match(stdout, / 0 B -> +0 B {2}empty\n.* in all, 3 files\n/);
    assert.match(stdout, new RegExp(`Restored 3 files.*${sha256(large).slice(0, 16)}`));
    assert.match(stdout, /\n {2}ERR_HAFT_CLOSED: Statement.step.*\n$/);
    assert.equal(stderr, '');
    assert.deepEqual(fs.readdirSync(file(), { recursive: true }), before);
  });

  it('takes an empty folder', async () => {
    assert.match((await backup([file()])).stdout, /0 files\n\nThere is nothing to restore/);
  });

  it('takes any name, and prints it without disturbing the terminal', async () => {
    write({ 'it\'s "żółć" 🗡': '1234', 'two\nlines\x1b[2J': '123' });
    const latin1 = (name) => Buffer.concat([Buffer.from(file()), Buffer.from(name, 'latin1')]);
    fs.mkdirSync(latin1('/caf\xe9'));
    fs.writeFileSync(latin1('/caf\xe9/\xff'), '12');
    fs.writeFileSync(latin1('/caf\xe9/\xfe'), '1');
    const { stdout } = await backup([file()]);
    fs.unlinkSync(latin1('/caf\xe9/\xff'));
    fs.unlinkSync(latin1('/caf\xe9/\xfe'));
    fs.rmdirSync(latin1('/caf\xe9'));
    assert.deepEqual(stdout.match(/(?<=-> +\d+ B {2}).*/g), [
      'it\'s "żółć" 🗡',
      'two\\x0alines\\x1b[2J',
      'caf\\xe9/\\xff',
      'caf\\xe9/\\xfe',
      'in all, 4 files',
    ]);
  });

  it('says what it left out', async () => {
    write({ kept: '1', '.git/HEAD': '2', 'app/node_modules/x/index.js': '3' });
    fs.symlinkSync('.', file('loop'));
    fs.symlinkSync('nowhere', file('dangling'));
    program('mkfifo', [file('pipe')]);
    const { stdout } = await backup([file()]);
    assert.match(stdout, /in all, 1 file\n/);
    assert.deepEqual(stdout.match(/^Left out .*/gm), [
      'Left out history and dependencies: .git, app/node_modules',
      'Left out symbolic links: dangling, loop',
      'Left out pipes, sockets and devices: pipe',
    ]);
  });

  it('names what it could not read, stores the rest, and ends with a failure', async () => {
    write({ open: '1', secret: '2' });
    fs.mkdirSync(file('vault'));
    fs.chmodSync(file(), 0o755);
    for (const name of ['secret', 'vault']) fs.chmodSync(file(name), 0);
    const { stdout } = await runInChild(
      (script, folder) => {
        // Root may read anything, so it becomes nobody once the program is loaded.
        // Some builds of Node refuse process.seteuid.
        const { seteuid } = require('haft')
          .library('c')
          .functions({ seteuid: 'errno int seteuid(uid_t)' });
        const fileSystem = require('node:fs');
        const { readdirSync } = fileSystem;
        fileSystem.readdirSync = (...args) => {
          if (process.geteuid() === 0) seteuid(65_534);
          return readdirSync(...args);
        };
        process.on('exit', () => seteuid(process.getuid()));
        process.argv.splice(1, Infinity, script, folder);
        require(script);
      },
      { args: [examplePath('backup'), file()], status: 1 },
    );
    fs.chmodSync(file('vault'), 0o700);
    assert.deepEqual(stdout.match(/^Could not read .*/gm), [
      'Could not read secret: permission denied',
      'Could not read vault: permission denied',
    ]);
    assert.match(stdout, /Restored 1 file,/);
  });

  it('explains a folder that is missing, is a file, or is one of two', async () => {
    const failure = async (...args) => (await backup(args, { status: 1 })).stderr;
    assert.equal(
      await failure(file('missing')),
      `Cannot back up ${file('missing')}: no such file or directory\n`,
    );
    assert.equal(await failure(__filename), `Cannot back up ${__filename}: not a directory\n`);
    assert.match(await failure('a', 'b'), /Expected one folder, got 2\.\nUsage/);
  });

  it('says what to install when a library is missing', async () => {
    const { stderr } = await runInChild(
      (script) => {
        const haft = require('haft');
        const library = (name, options) => haft.library(`${name}-is-missing`, options);
        require.cache[require.resolve('haft')].exports = { ...haft, library };
        process.argv.splice(1, Infinity, script);
        require(script);
      },
      { args: [examplePath('backup')], status: 1 },
    );
    assert.match(stderr, /sqlite3-is-missing.*apt-get install libsqlite3-0 zlib1g/s);
  });
});
