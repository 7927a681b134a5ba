'use strict';
// Runs one contender's loop under callgrind, and has it count the last STEPS steps:
//   child.js GROUP CASE CONTENDER STEPS
const assert = require('node:assert/strict');
const { library } = require('../haft');
const { casesOf } = require('../harness/catalogue');
const { libraryPath } = require('../harness/paths');

/** Many short runs get the whole function optimised, not only the loop that is running. */
const WARM_UP_RUNS = 200;

async function main([group, caseName, contenderName, stepsText]) {
  const benchCase = casesOf(group).find(({ name }) => name === caseName);
  // Not through koffi: on Node 20, another addon keeps haft from its fast crossing.
  const { counting_start, counting_zero, counting_dump } = library(
    libraryPath('counting'),
  ).functions({
    counting_start: 'void counting_start(void)',
    counting_zero: 'void counting_zero(void)',
    counting_dump: 'void counting_dump(void)',
  });
  const steps = Number(stepsText);
  const loop = await benchCase.contenders[contenderName]();
  const stepsInRun = Math.ceil((2 * steps * benchCase.longerWarmUp) / WARM_UP_RUNS);
  for (let done = 0; done < 2 * steps * benchCase.longerWarmUp; done += stepsInRun) {
    await loop(stepsInRun);
  }
  counting_start();
  await loop(stepsInRun);
  counting_zero();
  const sum = await loop(steps);
  counting_dump();
  assert.equal(sum, benchCase.expected(steps));
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error);
  process.exit(1);
});
