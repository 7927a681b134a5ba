'use strict';
// What a run comes to: the top of docs/performance.md, and the README's figures.
const { NODES } = require('../harness/entries');
const { hasFailure } = require('../harness/figures');
const { quantity, range } = require('../harness/format');
const { comparisons, headlineOf, speedCell } = require('./headline');
const { table, paragraphs, unique } = require('./markdown');

/** Contenders that nobody could use in haft's place. */
const isPeer = (contender) => !/^(haft|empty-|C-alone)/.test(contender);

const machineOf = ({ processor, cores, system }) => `${processor} (${cores} cores), ${system}`;

/** A row for each of the headline's, with `cellsOf` its first comparison. */
const headlineRows = (rows, cellsOf) =>
  rows.map(({ title, peer, comparisons: [first] }) => [
    title,
    peer,
    ...(first ? cellsOf(first) : ['failed']),
  ]);

function writeHeadline(run, chartFile) {
  const { runtimes } = run.environment;
  const rows = headlineRows(headlineOf(run), ({ haft, other, speed }) => [
    quantity(haft.value, 'ns'),
    quantity(other.value, 'ns'),
    speedCell(speed),
    range(speed, '×'),
  ]);
  return paragraphs(
    `![How many times as fast as its peer haft is, in the ten cases of the table](${chartFile})`,
    table(['case', 'peer', "haft's time", "peer's time", "haft's speed", 'in single passes'], rows),
    `The table is for ${runtimes.node.label}, except in the rows of Bun and Deno. A speed of 2× means half the peer's time, ` +
      'and losses are in bold. The last column shows how far the ratio moved while it was measured.',
  );
}

function writeProvenance({ command, date, seconds, environment }) {
  const { memoryGiB, compiler, runtimes, versions } = environment;
  const listed = [
    ...Object.values(runtimes).map(({ brand, version }) => `${brand} ${version}`),
    ...Object.entries(versions).map((pair) => pair.join(' ')),
  ];
  return (
    `Measured on ${date} by \`${command}\`, in ${seconds} seconds, on ${machineOf(environment)}, ` +
    `with ${memoryGiB} GiB and ${compiler}.\nVersions: ${listed.join(', ')}.`
  );
}

/** A warning for each case whose figures are not all there, or cannot all be right. */
const writeWarnings = ({ cases }) =>
  cases.flatMap((result) => [
    result.doubtful &&
      `**In "${result.title}", a contender came out ahead of \`${result.bound}\`. The machine was too noisy for that case.**`,
    hasFailure(result) &&
      `**In "${result.title}", a contender failed, so its figure and its targets are missing.**`,
  ]);

function lossesOnNode(result) {
  const peers = unique(NODES.flatMap((runtime) => Object.keys(result.figures[runtime] ?? {})));
  return peers.filter(isPeer).flatMap((peer) => {
    const speeds = NODES.map(
      (name) => comparisons(result, peer).find(({ runtime }) => runtime === name)?.speed,
    );
    if (!speeds.some((speed) => speed?.value < 1)) return [];
    const cells = speeds.map((speed) => (speed ? speedCell(speed) : ''));
    return [[result.title, peer, ...cells, result.extraWork ?? '']];
  });
}

function lossesTo(peer, { cases }) {
  const speeds = cases
    .flatMap((result) => comparisons(result, peer))
    .map(({ speed }) => speed.value);
  if (speeds.length === 0) return `Nothing could be compared with \`${peer}\`.`;
  const [least, most] = [Math.min(...speeds), Math.max(...speeds)].map((speed) =>
    quantity(speed, '×'),
  );
  const lost = speeds.filter((speed) => speed < 1).length;
  return `Against \`${peer}\`, haft is slower in ${lost} of ${speeds.length} cases, and its speed is from ${least} to ${most}.`;
}

function writeLosses(run) {
  const labels = NODES.map((name) => run.environment.runtimes[name].label);
  const rows = run.cases.flatMap(lossesOnNode);
  return paragraphs(
    '## Where haft is slower',
    "These are all the cases in which a peer on Node was faster, with haft's speed beside it.",
    table(['case', 'peer', ...labels, 'what more haft does'], rows),
    ['bun:ffi', 'deno:ffi'].map((peer) => lossesTo(peer, run)).join('\n'),
  );
}

function writeReadme(run) {
  const { environment } = run;
  const rows = headlineOf(run).filter(({ inReadme }) => inReadme);
  return paragraphs(
    table(
      ['case', 'against', "haft's speed"],
      headlineRows(rows, ({ speed }) => [speedCell(speed)]),
    ),
    `haft has every check on, and its losses are in bold. Measured with ${environment.runtimes.node.label} ` +
      `and Bun ${environment.runtimes.bun.version} on ${machineOf(environment)}.`,
  );
}

module.exports = { writeHeadline, writeProvenance, writeWarnings, writeLosses, writeReadme };
