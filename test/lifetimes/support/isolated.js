'use strict';

const assert = require('node:assert/strict');
const { runInChild } = require('../../support/child');
const { fixture } = require('../../support/fixture');

const REPORT_ON_BUN = `require('bun:ffi')
  .dlopen(process.env.HAFT_OBJECTS_LIBRARY, { objects_report_at_quick_exit: {} })
  .symbols.objects_report_at_quick_exit();`;

/**
 * Runs `body(kit, ...args)` in a child process (see kit.js), and resolves as `runInChild` does.
 * Beyond what `body` asserts, the fixture must not abort, no warning may go unclaimed, and by the time
 * the fixture shuts down every object must have been freed, but for `live` of them. `freedAtExit` is
 * the expected order of all frees by then. Other options are those of `runInChild`.
 */
async function runIsolated(body, { live = 0, freedAtExit, flags = [], env, ...options } = {}) {
  const run = await runInChild(
    `${process.versions.bun ? REPORT_ON_BUN : ''}
     const kit = require('./kit');
     kit.c.reportAtExit();
     const result = await (${body})(kit, ...args);
     assert.deepEqual(await kit.takeWarnings(), []);
     return result;`,
    {
      ...options,
      from: __filename,
      // A function that is being optimized on another thread keeps its variables alive meanwhile.
      flags: ['--expose-gc', '--no-concurrent-recompilation', ...flags],
      env: { HAFT_DEBUG: '', HAFT_OBJECTS_LIBRARY: fixture('objects'), ...env },
    },
  );
  const report = /^objects\.c at exit: (.*)$/m.exec(run.stdout);
  assert.ok(report, `the fixture never shut down\n${run.stderr}`);
  const census = JSON.parse(report[1]);
  assert.equal(census.live, live, `${census.live} objects were never freed\n${run.stderr}`);
  if (freedAtExit) assert.deepEqual(census.freed, freedAtExit);
  return run;
}

/** Declares a test that `runIsolated` runs. `check` is given what that resolves to. */
function isolated(title, body, { check, ...options } = {}) {
  it(title, async function () {
    if (options.timeout) this.timeout(options.timeout + 10_000);
    const run = await runIsolated(body, options);
    check?.(run);
  });
}

module.exports = { isolated, runIsolated };
