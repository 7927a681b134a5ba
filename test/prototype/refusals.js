const assert = require('node:assert/strict');
const haft = require('haft');
const { options } = require('./vocabulary');

/** The C library with the types of vocabulary.js, and any others. */
function libraryWith(extraTypes = {}, extraOptions = {}) {
  const classes = {};
  const thunks = Object.fromEntries(
    ['db', 'stmt', 'fd', 'stream'].map((name) => [name, () => classes[name]]),
  );
  const { types, constants } = options(haft, thunks);
  const lib = haft.library('c', { constants, types: { ...types, ...extraTypes }, ...extraOptions });
  classes.db = lib.handle('db', { close: 'void free(db *)' });
  classes.stmt = lib.handle('stmt', { close: 'void free(stmt *)' });
  classes.fd = lib.handle('fd', { typedef: 'int', close: 'int close(fd)' });
  classes.stream = lib.handle('stream', { allocate: true, fields: { n: 'int' } });
  return lib;
}

/** Asserts that `declare` throws ERR_HAFT_DECLARATION with `problem` in its first line. */
function assertRefused(declare, problem) {
  let lines;
  assert.throws(declare, (error) => {
    assert.equal(error.code, 'ERR_HAFT_DECLARATION', error.stack);
    lines = error.message.split('\n');
    assert.ok(lines[0].includes(problem), `expected "${problem}" in: ${error.message}`);
    return true;
  });
  return lines;
}

/**
 * A test for each `[text, problem]`. A `^` in the text is taken out before `declare` gets it, and
 * marks the place that the caret must point to.
 */
function refuses(declare, rows) {
  for (const [marked, problem] of rows) {
    const text = marked.replace('^', '');
    it(`refuses ${JSON.stringify(text)}`, () => {
      const [, quoted, caret] = assertRefused(() => declare(text), problem);
      const line = marked.split(/\r?\n/).find((each) => each.includes('^'));
      const expected = [line.replace('^', '').trimEnd(), `${' '.repeat(line.indexOf('^'))}^`];
      assert.deepEqual(
        [quoted, caret],
        expected.map((each) => `    ${each.replaceAll('\t', ' ')}`),
      );
    });
  }
}

/** A test for each `[declare, problem]`, named by the function's own text. */
function refusesEach(rows) {
  for (const [declare, problem] of rows) {
    const title = declare.toString().replace('() =>', '').replace(/\s+/g, ' ').trim();
    it(`refuses ${title}`, () => {
      assertRefused(declare, problem);
    });
  }
}

module.exports = { assertRefused, libraryWith, refuses, refusesEach };
