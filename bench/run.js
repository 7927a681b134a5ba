'use strict';
const { parseArgs } = require('node:util');
const catalogue = require('./harness/catalogue');
const { describeEnvironment } = require('./harness/environment');
const { caseReport, tally } = require('./harness/format');
const { efforts, measure } = require('./harness/measure');
const { host, findRuntimes } = require('./harness/runtimes');
const { setUp, installRuntimes } = require('./harness/setup');
const { judge } = require('./harness/targets');
const { publish } = require('./report/publish');

const USAGE = `Usage: npm run bench -- [NAME...] [options]

  NAME                the case of that name, or else those whose name or group contains it
  --only A,B          only these contenders, such as haft,koffi or haft@bun,bun:ffi
  --quick             one process for each contender, and fewer samples
  --json              print the figures as JSON
  --publish           also write the figures and the chart to docs/performance.md
  --list              list the cases and their contenders
  --install-runtimes  install Node 26, Bun and Deno into bench/runtimes first`;

const FLAGS = ['quick', 'json', 'publish', 'list', 'install-runtimes', 'help'];

function selectCases(names) {
  if (names.length === 0) return catalogue;
  const chosen = names.flatMap((wanted) => {
    const exact = catalogue.filter(({ name }) => name === wanted);
    const loose = catalogue.filter(({ name, group }) =>
      [name, group.toLowerCase()].some((text) => text.includes(wanted)),
    );
    if (loose.length === 0) throw new Error(`No case matches "${wanted}". See --list.`);
    return exact.length > 0 ? exact : loose;
  });
  return catalogue.filter((benchCase) => chosen.includes(benchCase));
}

/** Who runs a case, and where. A runtime's own FFI brings haft on that runtime with it. */
function entriesOf(benchCase, runtimes) {
  return Object.keys(benchCase.contenders).flatMap((contender) => {
    const runtime = runtimes.find(({ peer }) => peer === contender);
    if (!runtime) return [{ name: contender, contender, runtime: host }];
    return [
      { name: `haft@${runtime.name}`, contender: 'haft', runtime },
      { name: contender, contender, runtime },
    ];
  });
}

function selectEntries(cases, runtimes, only) {
  const all = cases.map((benchCase) => entriesOf(benchCase, runtimes));
  const unknown = only?.find((wanted) => !all.flat().some(({ name }) => name === wanted));
  if (unknown !== undefined) throw new Error(`No contender is called "${unknown}". See --list.`);
  return all.map((entries) => entries.filter(({ name }) => only?.includes(name) ?? true));
}

async function main() {
  const { values: options, positionals: names } = parseArgs({
    allowPositionals: true,
    options: {
      only: { type: 'string' },
      ...Object.fromEntries(FLAGS.map((flag) => [flag, { type: 'boolean' }])),
    },
  });
  if (options.help) return console.log(USAGE);
  if (options.publish && (names.length > 0 || options.only || options.quick)) {
    throw new Error('--publish takes a full run: no names, no --only and no --quick.');
  }

  const cases = selectCases(names);
  if (options['install-runtimes']) installRuntimes();
  const runtimes = findRuntimes();
  const entries = selectEntries(cases, runtimes, options.only?.split(','));
  if (options.list) {
    const lines = cases.map(({ name }, i) => `${name}: ${entries[i].map((entry) => entry.name)}`);
    return console.log(lines.join('\n'));
  }
  setUp();

  const print = options.json ? console.error : console.log;
  const effort = options.quick ? efforts.quick : efforts.full;
  const results = [];
  for (const [i, benchCase] of cases.entries()) {
    const installed = entries[i].filter(({ runtime }) => runtime.command);
    if (installed.length === 0) continue;
    const { group, name, title, unit } = benchCase;
    const figures = await measure(benchCase, installed, effort);
    results.push({ group, name, title, unit, figures, targets: judge(benchCase, figures) });
    print(caseReport(results.at(-1)));
  }

  const absent = entries.flat().filter(({ runtime }) => !runtime.command);
  if (absent.length > 0) {
    const list = [...new Set(absent.map(({ runtime }) => runtime.name))].join(', ');
    print(`Not installed, so not measured: ${list}. See --install-runtimes.`);
  }
  print(`${tally(results)}. Medians; ± is half the distance between the quartiles.`);
  if (results.some(({ figures }) => Object.values(figures).some(({ error }) => error))) {
    process.exitCode = 1;
  }
  if (!options.json && !options.publish) return;

  const run = {
    command: ['npm run bench --', ...process.argv.slice(2)].join(' '),
    date: new Date().toISOString().slice(0, 10),
    environment: describeEnvironment(runtimes),
    effort,
    cases: results,
  };
  if (options.json) console.log(JSON.stringify(run, null, 2));
  if (options.publish) publish(run);
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 2;
});
