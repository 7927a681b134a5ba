'use strict';
// Generated calls against compiled C. modes.test.js runs them again through libffi alone.

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');

function itChecks(title, module, name, ...args) {
  it(title, async () => {
    const { result: count } = await runInChild(
      (file, check, ...rest) => require(file)[check](...rest),
      { args: [`./generated/${module}`, name, ...args], from: __filename },
    );
    assert.ok(count >= 100, `only ${count} were checked`);
  });
}

describe('generated signatures of 0 to 16 arguments', () => {
  itChecks('reach C and come back, at once and async', 'signatures', 'checkFunctions');
  itChecks('reach C as the extra arguments of variadics', 'signatures', 'checkVariadics');
  itChecks('reach JavaScript and come back as callbacks', 'signatures', 'checkCallbacks');
});

describe('generated structs and unions', () => {
  itChecks(
    "have the C compiler's size, alignment and offsets",
    'structs',
    'checkStructs',
    'layout',
  );
  itChecks('pass by value both ways, among other arguments', 'structs', 'checkStructs', 'value');
  itChecks(
    'pass by pointer, as out and inout, and in arrays',
    'structs',
    'checkStructs',
    'pointer',
  );
  itChecks('reach callbacks by value and by pointer', 'structs', 'checkStructs', 'callback');
});
