'use strict';
// The other end of runInChild: reads a job from standard input, and replies on descriptor 3.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const v8 = require('node:v8');
const vm = require('node:vm');

const { source, args, from } = v8.deserialize(fs.readFileSync(0));
const scope = { assert, require: createRequire(from), __dirname: path.dirname(from) };
const job = vm.compileFunction(`'use strict'; return (${source});`, Object.keys(scope), {
  filename: 'function-in-child.js',
})(...Object.values(scope));

// A rejection is left unhandled, so that Node prints it and ends with status 1.
void Promise.resolve(job(...args)).then((result) => fs.writeFileSync(3, v8.serialize(result)));
