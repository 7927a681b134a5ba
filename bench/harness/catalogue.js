'use strict';
// Every case, in the report's order. A case has a `name`, a `title`, `contenders` and `targets`,
// and its `kind` says what a contender is:
//   loop (the default)  a function that sets up and returns a loop, whose sum must equal
//                       `expected(count)`. One step is `operations` operations
//   probe               a function that runs once in a new process, and returns the figure in `unit`
//   program             the path of a script, timed from start to exit

const groups = {
  Calls: require('../cases/calls'),
  SQLite: require('../cases/sqlite'),
  Starting: require('../cases/startup'),
  Typeclasses: require('../typeclass/cases'),
  Scale: [...require('../cases/scale'), ...require('../cases/shapes')],
};

module.exports = Object.entries(groups).flatMap(([group, cases]) =>
  cases.map((declared) => ({
    group,
    kind: 'loop',
    unit: 'ns',
    operations: 1,
    targets: [],
    ...declared,
  })),
);
