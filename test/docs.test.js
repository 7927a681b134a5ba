'use strict';
// Runs the manual's examples (test/support/manual.js says how they become programs), and follows its
// links. A program with any `ts` block is type-checked as a whole. It finds its page's addon as
// ./addon.node.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { fromRoot } = require('../scripts/lib/project');
const { binOf } = require('../scripts/lib/run');
const { compileAddon } = require('./interop/addon');
const { runNode, runTool } = require('./support/child');
const { heavyPrograms, makeProject, pages, programs } = require('./support/manual');

const compilerOptions = {
  target: 'es2022',
  module: 'node20',
  types: ['node'],
  strict: true,
  skipLibCheck: true,
  inlineSourceMap: true,
};

const anchorOf = (title) =>
  title
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

describe('the manual', () => {
  const allPrograms = [...programs, ...heavyPrograms];
  let folder;
  let diagnostics;

  before(async () => {
    folder = makeProject();
    for (const { name, isTyped, code } of allPrograms) {
      fs.writeFileSync(path.join(folder, name + (isTyped ? '.mts' : '.mjs')), code);
    }
    fs.writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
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

  for (const { file, name, heading } of allPrograms.filter(({ isTyped }) => isTyped)) {
    it(`type-checks: ${file}${heading ? `: ${heading}` : ''}`, () => {
      const errors = diagnostics.filter((text) => text.startsWith(`${name}.mts(`));
      assert.ok(errors.length === 0, errors.join('').replaceAll(`${name}.mts`, file));
    });
  }

  for (const { file, name, addon } of programs) {
    it(`runs: ${file}`, () => {
      if (addon) fs.copyFileSync(compileAddon(name, addon), path.join(folder, 'addon.node'));
      return run(`${name}.mjs`);
    });
  }

  it('has a tutorial that runs uncompiled, as it says', () => {
    const { code } = programs.find(({ name }) => name === 'tutorial');
    fs.writeFileSync(path.join(folder, 'tour.mjs'), code);
    return run('tour.mjs');
  });

  it('links only to files and headings that exist', () => {
    const anchorsOf = ({ prose }) =>
      [...prose.matchAll(/^#+ (.*)/gm)].map(([, title]) => anchorOf(title));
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

  it('lists every page in the README', () => {
    const [readme, ...others] = pages;
    const unlisted = others.filter(({ file }) => !readme.prose.includes(`](${file}) |`));
    assert.deepEqual(
      unlisted.map(({ file }) => file),
      [],
    );
  });

  it("has every recipe in the cookbook's index", () => {
    const { prose } = pages.find(({ file }) => file === 'docs/cookbook.md');
    const index = prose.slice(0, prose.indexOf('\n## '));
    const recipes = [...prose.matchAll(/^### (.*)/gm)].map(([, title]) => anchorOf(title));
    assert.deepEqual(
      recipes.filter((anchor) => !index.includes(`](#${anchor})`)),
      [],
    );
  });
});
