'use strict';
// `haft gen` on the headers of real libraries.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { runInChild } = require('../support/child');
const manuals = require('./ownership');
const { compileStrictly, countsIn, declarationsIn, folderWith, haft } = require('./support');

const LIBRARIES = {
  sqlite3: ['sqlite3.h'],
  z: ['zlib.h'],
  zstd: ['zstd.h'],
  cairo: ['cairo.h', '--pkg-config', 'cairo'],
  archive: ['archive.h'],
  expat: ['expat.h'],
  yaml: ['yaml.h'],
  xml2: ['libxml/tree.h', '--pkg-config', 'libxml-2.0'],
};

/** Constructors and destructors that come along with the classes of other headers. */
const FROM_ELSEWHERE = /^(?:fopen|fclose|xmlOutputBufferClose|xmlFree(?:Parser|Enum|Element)\w+)$/;

const sumOf = (rows, pattern) =>
  Object.entries(rows).reduce((sum, [label, count]) => sum + (pattern.test(label) ? count : 0), 0);

describe('haft gen on real libraries', function () {
  this.timeout(600_000);
  const modules = {};
  let cwd;

  /** Answers the question over a function, by filling the blank and removing the slashes. */
  const answer = (name, word) => (line) =>
    line.includes(`${name}(`) && line.includes('???')
      ? line.replace('// ', '').replace('??? ', word && `${word} `)
      : line;
  const rewrite = (from, to) => (line) => (line.includes(': ') ? line.replace(from, to) : line);
  const EDITS = {
    sqlite3: [
      answer('sqlite3_exec', 'owned'),
      answer('sqlite3_expanded_sql', 'owned'),
      answer('sqlite3_db_handle', 'borrowed'),
      rewrite("'int sqlite3_bind_int(", "'status sqlite3_bind_int("),
    ],
    zstd: [],
    cairo: [answer('cairo_pop_group', 'owned'), answer('cairo_surface_finish', '')],
  };

  before(async () => {
    cwd = folderWith();
    for (const [name, args] of Object.entries(LIBRARIES)) {
      const { stdout: text, stderr } = await haft(['gen', ...args, '--library', name]);
      modules[name] = { text, counts: countsIn(stderr), declarations: declarationsIn(text) };
      fs.writeFileSync(path.join(cwd, `${name}.ts`), text);
    }
    for (const [name, edits] of Object.entries(EDITS)) {
      const lines = modules[name].text.split('\n');
      const edited = lines.map((line) => edits.reduce((text, edit) => edit(text), line));
      modules[name].editedLines = edited.filter((line, index) => line !== lines[index]).length;
      fs.writeFileSync(path.join(cwd, `${name}-edited.ts`), edited.join('\n'));
    }
    fs.copyFileSync(path.join(__dirname, 'jobs.ts'), path.join(cwd, 'jobs.ts'));
    await compileStrictly(cwd, [...Object.keys(LIBRARIES).map((name) => `${name}.ts`), 'jobs.ts']);
  });

  const run = async (job) => {
    const file = path.join(cwd, 'jobs.js');
    return (await runInChild((file, job) => require(file)[job](), { args: [file, job] })).result;
  };

  it('writes modules that compile under strict, and load as they are', async () => {
    const files = Object.keys(LIBRARIES).map((name) => path.join(cwd, `${name}.js`));
    const { result } = await runInChild(
      (files) => files.map((file) => Object.keys(require(file))),
      { args: [files] },
    );
    const classes = [
      'Stmt',
      'GzFile',
      'CCtx',
      'Surface',
      'ArchiveRead',
      'Parser',
      'Emitter',
      'Doc',
    ];
    classes.forEach((name, index) => assert.ok(result[index].includes(name), name));
  });

  it('writes modules that pass check', async () => {
    const files = Object.keys(LIBRARIES).map((name) => `${name}.ts`);
    const flags = Object.values(LIBRARIES).flatMap((args) => ['--header', ...args]);
    const { stderr } = await haft(['check', ...files, ...flags], { cwd });
    assert.match(stderr, /^Checked \d{3,} symbols: 0 mismatches, 0 warnings/);
  });

  it('accounts for every function, in the summary and in the module', () => {
    for (const { counts, declarations } of Object.values(modules)) {
      const { total, bound, 'bound, with a guess': guessed } = counts.functions;
      // These are active, although JavaScript cannot get their handles yet.
      const unusable = sumOf(counts.functions, /its handle|takes a handle/);
      const own = [...declarations].filter(([name]) => !FROM_ELSEWHERE.test(name));
      assert.equal(own.length, total);
      const active = own.filter(([, each]) => each.active).length;
      assert.equal(active, bound + guessed + unusable);
    }
  });

  for (const name of Object.keys(EDITS)) {
    it(`binds 85% of ${name}, or lacks only one word`, () => {
      const { functions } = modules[name].counts;
      const exported = functions.total - (functions['left: not exported by the library'] ?? 0);
      const ready = sumOf(functions, /^bound|^waiting/);
      assert.ok(ready >= 0.85 * exported, `${ready} of ${exported}`);
      assert.equal(modules[name].editedLines, EDITS[name].length);
    });
  }

  describe('guesses as the manuals say', () => {
    const all = () =>
      new Map(Object.values(modules).flatMap(({ declarations }) => [...declarations]));
    const activeWhere = (test) =>
      [...all()].filter(([, each]) => each.active && test(each)).map(([name]) => name);

    for (const word of ['owned', 'borrowed', 'static']) {
      it(`what is ${word}`, () => {
        const guessed = activeWhere(({ prototype }) =>
          new RegExp(`(?:^|out )${word} `).test(prototype),
        );
        assert.deepEqual(new Set(guessed), new Set(manuals[word]));
        // An attribute states who owns the result of `fopen`.
        for (const name of guessed)
          assert.ok(all().get(name).guessed || name === 'fopen', `${name} is not marked`);
      });
    }

    for (const key of ['close', 'ref']) {
      it(`what is a class's ${key}`, () => {
        assert.deepEqual(new Set(activeWhere((each) => each.key === key)), new Set(manuals[key]));
      });
    }

    it('and asks where a name misleads', () => {
      for (const name of [...manuals.notOwned, ...manuals.consuming]) {
        assert.equal(all().get(name).active, false, name);
      }
    });
  });

  it('queries a database', async () => {
    assert.deepEqual(await run('queryDatabase'), {
      rows: [['ZOË', 31, [1, 0, 2]]],
      sql: 'select shout(name), age, photo from people where age > 30',
      sameDatabase: true,
      syntaxError: 'near "nonsense": syntax error',
      rangeError: 'ERR_HAFT_CALL',
      afterClose: 'ERR_HAFT_CLOSED',
    });
  });

  it('compresses in one call, and decompresses as a stream', async () => {
    const { smaller, restored, error } = await run('compress');
    assert.deepEqual({ smaller, restored }, { smaller: true, restored: true });
    assert.match(error, /Unknown frame descriptor/);
  });

  it('draws a picture', async () => {
    const { png, ...rest } = await run('draw');
    assert.deepEqual(rest, { extents: [4, 2, 14, 7], sameTarget: true, status: 'surfaceFinished' });
    assert.deepEqual(png, { width: 20, height: 10, inside: [255, 0, 0], outside: [0, 0, 0] });
  });

  it('parses XML and YAML, and reads back a gzip file, with no edit at all', async () => {
    assert.deepEqual(await run('parseXml'), ['a', 'id', '1', 'b', 'text']);
    assert.deepEqual(await run('parseYaml'), [
      'streamStartEvent',
      'documentStartEvent',
      'scalarEvent',
    ]);
    assert.equal(await run('gzip'), 'zipped');
  });

  it("shows the header's comments and parameter names in the editor", () => {
    const ts = require('typescript-5.9');
    const file = path.join(cwd, 'jobs.ts');
    const service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.Node20, types: [] }),
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getScriptFileNames: () => [file],
      getScriptVersion: () => '1',
      getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name)),
    });
    const at = fs.readFileSync(file, 'utf8').indexOf('prepareV2(');
    const { displayParts, documentation, tags } = service.getQuickInfoAtPosition(file, at);
    assert.match(ts.displayPartsToString(displayParts), /\(zSql: string\)/);
    assert.match(ts.displayPartsToString(documentation), /Compiling An SQL Statement/);
    assert.deepEqual(
      tags.map(({ name, text }) => `${name} ${ts.displayPartsToString(text).trim()}`),
      ['param zSql SQL statement, UTF-8 encoded', 'see `sqlite3_prepare_v2`'],
    );
  });
});
