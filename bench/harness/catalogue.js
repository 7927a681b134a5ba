'use strict';
// Every case, in the report's order. A case has a `name`, a `title`, `contenders` and `targets`,
// and its `kind` says what a contender is:
//   loop (the default)  a function that sets up and returns a loop, whose sum must equal
//                       `expected(count)`. One step is `operations` operations
//   probe               a function that runs once in a new process, and returns the figure in `unit`
//   program             the path of a script, timed from start to exit
const fs = require('node:fs');
const path = require('node:path');
const { benchFolder } = require('./paths');

const groups = [
  ['Calls', 'cases/calls.js'],
  ['SQLite', 'cases/sqlite.js'],
  ['Starting', 'cases/startup.js'],
  ['Typeclasses', 'typeclass/cases.js'],
  ['Scale', 'cases/scale.js'],
].filter(([, file]) => fs.existsSync(path.join(benchFolder, file)));

module.exports = groups.flatMap(([group, file]) =>
  require(path.join(benchFolder, file)).map((declared) => ({
    group,
    kind: 'loop',
    unit: 'ns',
    operations: 1,
    targets: [],
    ...declared,
  })),
);
