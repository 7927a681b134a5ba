'use strict';
// Runs the manual. The `ts` and `js` blocks of a page, in order, are one ES module, in which
// `require` works too. A page with any `ts` block is type-checked as a whole. Its `c` blocks are
// one addon, which the module finds as ./addon.node.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { filesUnder, fromRoot, root } = require('../scripts/lib/project');
const { binOf } = require('../scripts/lib/run');
const { compileAddon } = require('./interop/addon');
const { runNode, runTool } = require('./support/child');

const prelude =
  "import { createRequire as createRequireForPage } from 'node:module';" +
  'const require = createRequireForPage(import.meta.url);';

/** Splits a page. `code` has blank lines where the prose was, so errors give the page's lines. */
function readPage(file) {
  const languages = new Set();
  const prose = [];
  const addon = [];
  let block;
  const lines = fs.readFileSync(fromRoot(file), 'utf8').split(/\r?\n/);
  const code = lines.map((line) => {
    const fence = /^\s*```(\w*)/.exec(line);
    if (fence) block = block === undefined ? fence[1] : undefined;
    else if (block === undefined) prose.push(line);
    else if (block === 'c') addon.push(line);
    if (fence || (block !== 'ts' && block !== 'js')) return '';
    languages.add(block);
    return line;
  });
  assert.equal(block, undefined, `${file} ends inside a code block`);
  const name = path.basename(file, '.md');
  return {
    file,
    name,
    languages,
    prose: prose.join('\n'),
    code: prelude + code.join('\n'),
    addon: addon.join('\n'),
  };
}

const pages = ['README.md', ...filesUnder('docs', /\.md$/)].map(readPage);

/** A project that has haft and our development packages installed, and each page as a module. */
function makeProject(programs) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'haft-docs-')));
  const modules = path.join(folder, 'node_modules');
  fs.mkdirSync(modules);
  fs.symlinkSync(root, path.join(modules, 'haft'), 'junction');
  for (const name of fs.readdirSync(fromRoot('node_modules'))) {
    if (name.startsWith('.')) continue;
    fs.symlinkSync(fromRoot('node_modules', name), path.join(modules, name), 'junction');
  }
  for (const { name, languages, code } of programs) {
    fs.writeFileSync(path.join(folder, name + (languages.has('ts') ? '.mts' : '.mjs')), code);
  }
  const compilerOptions = {
    target: 'es2022',
    module: 'node20',
    types: ['node'],
    strict: true,
    skipLibCheck: true,
    inlineSourceMap: true,
  };
  fs.writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  return folder;
}

describe('the manual', () => {
  const programs = pages.filter(({ languages }) => languages.size > 0);
  let folder;
  let diagnostics;

  before(async () => {
    folder = makeProject(programs);
    const tsc = [binOf('typescript', 'tsc'), '--pretty', 'false'];
    const { stdout, stderr, status } = await runTool(tsc, { cwd: folder, status: 'any' });
    diagnostics = stdout.split(/^(?=\S)/m).filter(Boolean);
    const elsewhere = diagnostics.filter((text) => !/^[^/]+\.mts\(/.test(text));
    assert.deepEqual(elsewhere, []);
    assert.equal(status === 0, diagnostics.length === 0, stderr);
  });

  after(() => fs.rmSync(folder, { recursive: true, force: true }));

  function run(module) {
    const cwd = fs.mkdtempSync(path.join(folder, 'run-'));
    return runNode([path.join(folder, module)], { cwd, flags: ['--enable-source-maps'] });
  }

  for (const { file, name, languages, addon } of programs) {
    if (languages.has('ts')) {
      it(`type-checks: ${file}`, () => {
        const errors = diagnostics.filter((text) => text.startsWith(`${name}.mts(`));
        assert.ok(errors.length === 0, errors.join('').replaceAll(`${name}.mts`, file));
      });
    }
    it(`runs: ${file}`, () => {
      if (addon) fs.copyFileSync(compileAddon(name, addon), path.join(folder, 'addon.node'));
      return run(`${name}.mjs`);
    });
  }

  it('has a tutorial that runs uncompiled, as it says', () => {
    const { code } = pages.find(({ name }) => name === 'tutorial');
    fs.writeFileSync(path.join(folder, 'tour.mjs'), code);
    return run('tour.mjs');
  });

  it('links only to files and headings that exist', () => {
    const anchorsOf = ({ prose }) =>
      [...prose.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = pages.flatMap(({ file, prose }) =>
      [...prose.replace(/`[^`]*`/g, '').matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)]
        .filter(([, target, anchor]) => {
          const linked = target ? path.posix.join(path.posix.dirname(file), target) : file;
          const page = pages.find((other) => other.file === linked);
          if (page && anchor) return !anchorsOf(page).includes(anchor);
          return !fs.existsSync(fromRoot(linked));
        })
        .map(([link]) => `${file}: ${link.slice(1)}`),
    );
    assert.deepEqual(broken, []);
  });
});
