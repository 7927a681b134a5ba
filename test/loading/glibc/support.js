'use strict';

const { runInChild } = require('../../support/child');
const { compile } = require('../../support/fixture');

/** Compiles C++ to a shared library. */
const compileCxx = (name, source) => compile(name, source, ['-lstdc++'], { language: 'c++' });

/** Runs `int check(void)` of a library in a new process, as `runInChild` would. */
function checkInChild(file, options) {
  const body = (name) => require('haft').library(name).functions({ f: 'int check(void)' }).f();
  return runInChild(body, { ...options, args: [file] });
}

module.exports = { checkInChild, compileCxx };
