'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { selectCases } = require('./harness/catalogue');
const { entriesOf } = require('./harness/entries');
const { describeEnvironment } = require('./harness/environment');
const { hasFailure } = require('./harness/figures');
const { caseReport, tally } = require('./harness/format');
const { METHOD } = require('./harness/measure');
const { benchFolder } = require('./harness/paths');
const { runCases } = require('./harness/run-cases');
const { RUNTIME_NAMES, findRuntime } = require('./harness/runtimes');
const { setUp } = require('./harness/setup');
const { setUpCounting } = require('./instructions/count');
const { checkPages, publish } = require('./report/publish');

const USAGE = `Usage: npm run bench -- [NAME...] [options]

  NAME             a group, a case, or else each case whose name contains it
  --on A,B         these runtimes, of ${RUNTIME_NAMES.join(', ')}, or "all". The default is node
  --only A,B       only these contenders, such as haft,koffi
  --checkout DIR   measure the haft that is built in DIR
  --quick          one pass in place of ${METHOD.passes}
  --instructions   also count instructions on Node, with Valgrind
  --json           print the figures as JSON
  --list           list the cases and their contenders
  --set-up         install and build what the run needs, and stop
  --publish        measure on every runtime, and rewrite the figures in the docs and the README`;

const VALUES = ['on', 'only', 'checkout'];
const FLAGS = ['quick', 'instructions', 'json', 'list', 'set-up', 'publish', 'help'];
/** The time for a published run's passes. A slow machine gets fewer of them. */
const PUBLISHED_SECONDS = 330;
const SAVED_RUN = path.join(benchFolder, 'build', 'published.json');

function readArguments() {
  const { values: options, positionals: names } = parseArgs({
    allowPositionals: true,
    options: Object.fromEntries([
      ...VALUES.map((name) => [name, { type: 'string' }]),
      ...FLAGS.map((name) => [name, { type: 'boolean' }]),
    ]),
  });
  const narrowing = [...VALUES, 'quick', 'instructions'];
  if (options.publish && (names.length > 0 || narrowing.some((name) => name in options))) {
    throw new Error(`--publish takes a full run: no names, and no --${narrowing.join(', --')}.`);
  }
  if (options.publish && process.env.HAFT_CROSSING) {
    throw new Error('--publish measures the crossing that users get. Unset HAFT_CROSSING.');
  }
  return { options, names };
}

function useCheckout(folder) {
  if (!fs.existsSync(path.join(folder, 'lib', 'index.js'))) {
    throw new Error(`${folder} is no built checkout of haft: it has no lib/index.js.`);
  }
  process.env.HAFT_BENCH_CHECKOUT = path.resolve(folder);
}

/** Each case with its entries, leaving out the cases that have none. */
function planOf(cases, runtimes, only) {
  const all = cases.map((benchCase) => ({ benchCase, entries: entriesOf(benchCase, runtimes) }));
  const present = all.flatMap(({ entries }) => entries.map(({ contender }) => contender));
  const absent = only?.find((wanted) => !present.includes(wanted));
  if (absent !== undefined) {
    throw new Error(`These cases have no "${absent}" on these runtimes. See --list and --on.`);
  }
  if (present.length === 0) throw new Error('These cases do not run on these runtimes.');
  const isWanted = ({ contender }) => only?.includes(contender) ?? true;
  return all
    .map(({ benchCase, entries }) => ({ benchCase, entries: entries.filter(isWanted) }))
    .filter(({ entries }) => entries.length > 0);
}

const isPublishedCount = ({ counted }, { contender, runtime }) =>
  runtime.name === 'node' && counted?.includes(contender);

async function main() {
  const { options, names } = readArguments();
  if (options.help) return console.log(USAGE);
  const cases = selectCases(names);
  if (options.list) {
    for (const { group, name, contenders } of cases) {
      console.log(`${group.toLowerCase()} ${name}: ${Object.keys(contenders).join(', ')}`);
    }
    return;
  }

  if (options.checkout) useCheckout(options.checkout);
  const on = options.publish || options.on === 'all' ? RUNTIME_NAMES : options.on?.split(',');
  const runtimes = (on ?? ['node']).map(findRuntime);
  const plan = planOf(cases, runtimes, options.only?.split(','));
  setUp(runtimes);
  if (options.instructions || options.publish) setUpCounting();
  if (options.publish) checkPages(runtimes);
  if (options['set-up']) return;

  const start = performance.now();
  const { passes, results } = await runCases(plan, {
    passes: options.quick ? 1 : METHOD.passes,
    limitSeconds: options.publish ? PUBLISHED_SECONDS : Infinity,
    isCounted: options.publish ? isPublishedCount : () => options.instructions,
  });
  const seconds = Math.round((performance.now() - start) / 1000);

  const print = options.json ? console.error : console.log;
  for (const result of results) print(caseReport(result));
  print(`${tally(results)}, in ${seconds} s. In brackets is the range of the single passes.`);
  if (results.some(hasFailure)) process.exitCode = 1;
  if (!options.json && !options.publish) return;

  const run = {
    command: ['npm run bench --', ...process.argv.slice(2)].join(' '),
    date: new Date().toISOString().slice(0, 10),
    seconds,
    environment: describeEnvironment(runtimes),
    method: { ...METHOD, passes },
    cases: results,
  };
  if (options.json) console.log(JSON.stringify(run, null, 2));
  if (options.publish) {
    fs.writeFileSync(SAVED_RUN, JSON.stringify(run, null, 2));
    publish(run);
  }
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 2;
});
