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
  for (const [title, check] of [
    ["have the C compiler's size, alignment and offsets", 'layout'],
    ['pass by value both ways, among other arguments', 'value'],
    ['pass by pointer, as out and inout, and in arrays', 'pointer'],
    ['reach callbacks by value and by pointer', 'callback'],
    ['come back from callbacks by value, by pointer and as out', 'returned'],
  ]) {
    itChecks(title, 'structs', 'checkStructs', 'plain', check);
  }

  for (const [title, family] of [
    ['packed and aligned', 'packed'],
    ['full of bit-fields', 'bitFields'],
    ['full of pointers and tagged unions', 'pointers'],
    ['a mixture of those', 'mixed'],
    ['ended by a flexible array', 'flexible'],
  ]) {
    itChecks(`do all that when they are ${title}`, 'structs', 'checkStructs', family);
  }
});
