'use strict';
// Every case, in the report's order. A case has a `name`, a `title`, `contenders` and `targets`,
// and its `kind` says what a contender is:
//   loop (the default)  a function that sets up and returns a loop, whose sum must equal
//                       `expected(count)`. One step is `operations` operations
//   probe               a function that runs once in a new process, and returns the figure in `unit`
//   program             the path of a script, timed from start to exit
// It may also have:
//   on, everywhere      where it runs; see entries.js
//   makesGarbage        the collector's work is a part of its cost, so every round counts
//   waits               it waits for another thread, so time off the processor counts
//   longerWarmUp        a factor
//   untimed             the clock plays no part, so it has one pass and shares the machine
//   bound               the contender that no other can beat
//   counted             the contenders whose instructions are published
//   extraWork           what haft does and its peer does not, for the docs if haft is the slower

const nodeOnly = (cases) => cases.map((declared) => ({ on: ['node'], ...declared }));

// Loaded on demand, so that a process loads only the group of the case that it measures.
const groups = {
  Calls: () => require('../cases/calls'),
  Libraries: () => [...require('../cases/sqlite'), ...require('../cases/lmdb')],
  Starting: () => require('../cases/startup'),
  Buffers: () => require('../cases/large-buffers'),
  Typeclasses: () => nodeOnly(require('../typeclass/cases')),
  Memory: () => nodeOnly(require('../cases/scale').memory),
  Growth: () => nodeOnly(require('../cases/scale').growth),
  Shapes: () => nodeOnly(require('../cases/shapes')),
};

/** The groups of a run that names no case. The other two are slow, and test/growth counts their work. */
const USUAL_GROUPS = Object.keys(groups).filter((group) => !['Growth', 'Shapes'].includes(group));

const casesOf = (group) =>
  groups[group]().map((declared) => ({
    group,
    kind: 'loop',
    unit: 'ns',
    operations: 1,
    longerWarmUp: 1,
    targets: [],
    ...declared,
  }));

/** The cases that `wanted` means: a group, a case, or else each case whose name contains it. */
function casesNamed(wanted) {
  const group = Object.keys(groups).find((name) => name.toLowerCase() === wanted);
  if (group) return casesOf(group);
  const loose = USUAL_GROUPS.flatMap(casesOf).filter(({ name }) => name.includes(wanted));
  if (loose.length === 0) throw new Error(`No case matches "${wanted}". See --list.`);
  const exact = loose.filter(({ name }) => name === wanted);
  return exact.length > 0 ? exact : loose;
}

/** The cases that the command line names, each once; without names, the usual ones. */
function selectCases(names) {
  const cases = names.length > 0 ? names.flatMap(casesNamed) : USUAL_GROUPS.flatMap(casesOf);
  return [...new Map(cases.map((benchCase) => [benchCase.name, benchCase])).values()];
}

module.exports = { casesOf, selectCases };
