'use strict';
// The rest of a run's part of docs/performance.md: every figure, and every target.
const { NODES } = require('../harness/entries');
const { QUANTILE } = require('../harness/figures');
const { number, quantity, tally } = require('../harness/format');
const { table, paragraphs, unique } = require('./markdown');

const inGroups = ({ cases }, ...groups) => cases.filter(({ group }) => groups.includes(group));

function cell(figure, unit) {
  if (!figure) return '';
  return figure.error ? 'failed' : quantity(figure.value, unit);
}

const contendersOf = (cases, runtime) =>
  unique(cases.flatMap(({ figures }) => Object.keys(figures[runtime] ?? {})));

/** A row for each case, and a column for each contender. */
function wideTable(
  cases,
  runtime,
  { first = 'case', columns = contendersOf(cases, runtime) } = {},
) {
  const rows = cases
    .filter(({ figures }) => figures[runtime])
    .map(({ title, unit, figures }) => [
      title,
      ...columns.map((name) => cell(figures[runtime][name], unit)),
    ]);
  return table([first, ...columns], rows);
}

/** A row for each contender of each case, and a column for each Node that ran any of them. */
function longTable(run, cases, isShown = () => true) {
  const runtimes = NODES.filter((name) => contendersOf(cases, name).some(isShown));
  const rows = cases.flatMap((result) =>
    contendersOf([result], 'node')
      .filter(isShown)
      .map((contender, i) => [
        i === 0 ? result.title : '',
        contender,
        ...runtimes.map((name) => cell(result.figures[name]?.[contender], result.unit)),
      ]),
  );
  return table(
    ['case', 'contender', ...runtimes.map((name) => run.environment.runtimes[name].label)],
    rows,
  );
}

const writeBuffers = (run) =>
  paragraphs(
    '## The cost of a large buffer',
    'JavaScript can shrink or transfer a buffer at any time, so haft [copies it](grammar.md#when-a-buffer-is-copied) ' +
      'where JavaScript could run while C uses it. This is one call with a writable buffer of 64 MB, of which C reads two bytes. ' +
      '`haft-shared` passes a view of a `SharedArrayBuffer`.',
    wideTable(inGroups(run, 'Buffers'), 'node', { first: 'when' }),
  );

/** Which crossing `haft` had at the end of its warm-up: the usual one, and the cases that had another. */
function crossingsOn({ cases }, runtime) {
  const titlesOf = new Map();
  for (const { group, title, figures } of cases) {
    const crossing = figures[runtime]?.haft?.crossing;
    if (!crossing || !['Calls', 'Libraries'].includes(group)) continue;
    titlesOf.set(crossing, [...(titlesOf.get(crossing) ?? []), `"${title}"`]);
  }
  const [usual, ...others] = [...titlesOf].toSorted(([, a], [, b]) => b.length - a.length);
  const exceptions = others.map(([name, titles]) => `, but \`${name}\` in ${titles.join(', ')}`);
  return usual && `For \`haft\`, \`crossing()\` gave \`${usual[0]}\`${exceptions.join('')}.`;
}

function writeRuntime(run, runtime) {
  const calls = inGroups(run, 'Calls');
  const isCommon = (name) => calls.filter(({ figures }) => figures[runtime]?.[name]).length > 1;
  const contenders = contendersOf(calls, runtime);
  const rare = contenders.filter((name) => !isCommon(name));
  const starting = inGroups(run, 'Starting').filter(({ figures }) => figures[runtime]);
  return [
    `### On ${run.environment.runtimes[runtime].label}`,
    crossingsOn(run, runtime),
    wideTable(calls, runtime, { columns: contenders.filter(isCommon) }),
    rare.length > 0 && longTable(run, calls, (name) => rare.includes(name)),
    wideTable(inGroups(run, 'Libraries'), runtime),
    starting.length > 0 && wideTable(starting, runtime),
  ];
}

function instructionTable({ cases }) {
  const rows = cases.flatMap(({ title, unit, figures }) =>
    Object.entries(figures.node)
      .filter(([, { instructions }]) => instructions)
      .map(([contender, figure], i) => [
        i === 0 ? title : '',
        contender,
        cell(figure, unit),
        number(figure.instructions),
      ]),
  );
  return table(['case', 'contender', 'time', 'instructions'], rows);
}

function writeFigures(run) {
  const { passes, rounds, roundMs, garbageRoundMs, starts } = run.method;
  const averaged = run.cases
    .filter(({ makesGarbage }) => makesGarbage)
    .map(({ title }) => `"${title}"`);
  return paragraphs(
    '## Every figure',
    `Less is better, and a time is for one operation. Each rests on ${passes} ${passes === 1 ? 'pass' : 'passes'} of ${rounds} rounds of about ${roundMs} ms, ` +
      `or of ${starts} starts, and is [corrected](#measuring-on-a-noisy-machine) to the machine's speed in its fastest ${100 * QUANTILE}% of them.`,
    `These cases make garbage, and have the uncorrected mean of rounds of ${garbageRoundMs} ms: ${averaged.join(', ')}.`,
    Object.keys(run.environment.runtimes).map((runtime) => writeRuntime(run, runtime)),
    '### Instructions',
    `These are counted on ${run.environment.runtimes.node.label}, and do not depend on what else the machine is doing.`,
    instructionTable(run),
    '### Typeclasses',
    longTable(run, inGroups(run, 'Typeclasses')),
    '### Memory',
    longTable(run, inGroups(run, 'Memory')),
  );
}

function verdictCell(target) {
  if (!target) return '';
  const text = quantity(target.value, target.unit);
  return target.met ? text : `**${text}, missed**`;
}

function targetTable({ cases, environment }, runtimes) {
  const rows = cases.flatMap(({ title, targets }) => {
    const here = targets.filter(({ runtime }) => runtimes.includes(runtime));
    return unique(here.map(({ wanted }) => wanted)).map((wanted, i) => [
      i === 0 ? title : '',
      wanted,
      ...runtimes.map((name) =>
        verdictCell(here.find((target) => target.wanted === wanted && target.runtime === name)),
      ),
    ]);
  });
  return table(
    ['case', 'target', ...runtimes.map((name) => environment.runtimes[name].label)],
    rows,
  );
}

const writeTargets = (run) =>
  paragraphs(
    '## Targets',
    `These are the project's own goals: ${tally(run.cases)}, counting each runtime apart.`,
    targetTable(run, NODES),
    targetTable(run, ['bun', 'deno']),
  );

module.exports = { writeBuffers, writeFigures, writeTargets };
