'use strict';
// Reads the manual, and makes programs of its examples.
//
// The `ts` and `js` blocks of a page, in order, are one ES module, in which `require` works too. Its
// `c` blocks are one addon. A block that is marked `ts heavy` needs a library that only
// test/libraries may use, so it is no part of that module: it is plain JavaScript, and sees only the
// page's first block.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { filesUnder, fromRoot, root } = require('../../scripts/lib/project');

const prelude =
  "import { createRequire as createRequireForPage } from 'node:module';" +
  'const require = createRequireForPage(import.meta.url);';

/** Splits a page into its prose and its fenced blocks. A block knows its line and its heading. */
function split(file) {
  const prose = [];
  const blocks = [];
  let block;
  let heading;
  const lines = fs.readFileSync(fromRoot(file), 'utf8').split(/\r?\n/);
  lines.forEach((line, index) => {
    const fence = /^\s*```(\w*)( heavy)?/.exec(line);
    if (fence && block) {
      block = undefined;
    } else if (fence) {
      block = { language: fence[1], isHeavy: !!fence[2], heading, start: index + 1, lines: [] };
      blocks.push(block);
    } else if (block) {
      block.lines.push(line);
    } else {
      prose.push(line);
      heading = /^#+ (.*)/.exec(line)?.[1] ?? heading;
    }
  });
  assert.equal(block, undefined, `${file} ends inside a code block`);
  return { prose: prose.join('\n'), blocks };
}

/** Each block stands on the lines that it has in the page, so errors give the page's lines. */
function moduleOf(blocks) {
  const code = [];
  for (const { start, lines } of blocks) {
    code.length = start;
    code.push(...lines);
  }
  return prelude + code.join('\n');
}

function readPage(file) {
  const { prose, blocks } = split(file);
  const name = path.basename(file, '.md');
  const scripts = blocks.filter(({ language }) => language === 'ts' || language === 'js');
  const light = scripts.filter(({ isHeavy }) => !isHeavy);
  const addon = blocks.filter(({ language }) => language === 'c').flatMap(({ lines }) => lines);
  const program = light.length > 0 && {
    file,
    name,
    isTyped: light.some(({ language }) => language === 'ts'),
    code: moduleOf(light),
    addon: addon.join('\n'),
  };
  const heavyPrograms = scripts
    .filter(({ isHeavy }) => isHeavy)
    .map((block) => ({
      file,
      name: `${name}-${block.start}`,
      heading: block.heading,
      isTyped: block.language === 'ts',
      code: moduleOf([light[0], block]),
    }));
  return { file, prose, program, heavyPrograms };
}

const pages = ['README.md', ...filesUnder('docs', /\.md$/)].map(readPage);

/** A new folder in which haft and our development packages are installed. */
function makeProject() {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'haft-docs-')));
  const modules = path.join(folder, 'node_modules');
  fs.mkdirSync(modules);
  fs.symlinkSync(root, path.join(modules, 'haft'), 'junction');
  for (const name of fs.readdirSync(fromRoot('node_modules'))) {
    if (name.startsWith('.')) continue;
    fs.symlinkSync(fromRoot('node_modules', name), path.join(modules, name), 'junction');
  }
  return folder;
}

module.exports = {
  pages,
  programs: pages.map(({ program }) => program).filter(Boolean),
  heavyPrograms: pages.flatMap(({ heavyPrograms }) => heavyPrograms),
  makeProject,
};
