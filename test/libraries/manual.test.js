'use strict';
// Runs the examples of the manual that need a heavy library. test/docs.test.js type-checks them.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { runNode } = require('../support/child');
const { heavyPrograms, makeProject } = require('../support/manual');

describe("the manual's examples on heavy libraries", () => {
  let folder;

  before(() => {
    assert.notEqual(heavyPrograms.length, 0);
    folder = makeProject();
  });

  after(() => fs.rmSync(folder, { recursive: true, force: true }));

  for (const { file, name, heading, code } of heavyPrograms) {
    it(`runs: ${file}: ${heading}`, () => {
      const module = path.join(folder, `${name}.mjs`);
      fs.writeFileSync(module, code);
      return runNode([module], { cwd: folder });
    });
  }
});
