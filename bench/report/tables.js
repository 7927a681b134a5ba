'use strict';
// A run's figures, as the Markdown of docs/performance.md.
const { number, spread, wanted, measured, verdict, tally } = require('../harness/format');

const onOtherRuntime = (name) => /[@:]/.test(name);
const unique = (list) => [...new Set(list)];

const table = (header, rows) =>
  [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

const cell = (figure, unit) =>
  figure ? `${number(figure.median)} ${unit} ${spread(figure)}`.trim() : '';

/** A contender has a column if most cases have it, and is otherwise named in the last one. */
function figureTable(cases, isShown) {
  const namesOf = ({ figures }) => Object.keys(figures).filter(isShown);
  const shown = cases.filter((result) => namesOf(result).length > 0);
  const names = unique(shown.flatMap(namesOf));
  const isCommon = (name) => shown.filter(({ figures }) => figures[name]).length > shown.length / 2;
  const common = names.filter(isCommon);
  const columns = common.length > 1 ? common : [];
  const hasOthers = columns.length < names.length;
  const rows = shown.map((result) => {
    const cellOf = (name) => cell(result.figures[name], result.unit);
    const others = namesOf(result).filter((name) => !columns.includes(name));
    const listed = others.map((name) => `${name}: ${cellOf(name)}`).join('; ');
    return [result.title, ...columns.map(cellOf), ...(hasOthers ? [listed] : [])];
  });
  const last = columns.length > 0 ? 'others' : 'figures';
  return table(['case', ...columns, ...(hasOthers ? [last] : [])], rows);
}

function targetTable(cases) {
  const rows = cases.flatMap(({ title, targets }) =>
    targets.map((target, i) => [
      i === 0 ? title : '',
      wanted(target),
      measured(target),
      target.met ? verdict(target) : `**${verdict(target)}**`,
    ]),
  );
  return table(['case', 'target', 'measured', 'verdict'], rows);
}

function provenance({ command, date, environment }) {
  const { processor, cores, memoryGiB, system, compiler, versions } = environment;
  const listed = Object.entries(versions).map((pair) => pair.join(' '));
  return [
    `Measured on ${date} by \`${command}\`, on ${processor} (${cores} cores, ${memoryGiB} GiB), ` +
      `${system}, with ${compiler}.`,
    `Versions: ${listed.join(', ')}.`,
  ].join('\n');
}

/** The generated part of the page. */
function writeTables(run, chartFile) {
  const { cases } = run;
  const groups = unique(cases.map(({ group }) => group)).flatMap((name) => [
    `### ${name}`,
    figureTable(
      cases.filter(({ group }) => group === name),
      (contender) => !onOtherRuntime(contender),
    ),
  ]);
  const runtimes = cases.some(({ figures }) => Object.keys(figures).some(onOtherRuntime))
    ? ["### Against each runtime's own FFI", figureTable(cases, onOtherRuntime)]
    : [];
  return [
    `![How many times as fast as koffi haft is, for each case](${chartFile})`,
    provenance(run),
    '## Figures',
    'Less is better. Each is a median; ± is half the distance between the quartiles.',
    ...groups,
    ...runtimes,
    '## Targets',
    `${tally(cases)}. An aim is not counted.`,
    targetTable(cases),
  ].join('\n\n');
}

module.exports = { writeTables };
