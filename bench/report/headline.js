'use strict';
// The ten comparisons that lead the page. They are chosen here, before any run, and include those
// that haft is least likely to win.
const { isMeasured, speedOver } = require('../harness/figures');
const { quantity } = require('../harness/format');

const HEADLINE = [
  { name: 'method-int', peer: 'koffi', inReadme: true },
  { name: 'string-in', peer: 'koffi' },
  { name: 'callback-once', peer: 'koffi', inReadme: true },
  { name: 'create-close', peer: 'koffi', inReadme: true },
  { name: 'walk', peer: 'koffi', inReadme: true },
  { name: 'sqlite-query', peer: 'better-sqlite3', inReadme: true },
  { name: 'lmdb-get', peer: 'lmdb-js' },
  { name: 'startup', peer: 'koffi' },
  { name: 'method-int', peer: 'bun:ffi', inReadme: true },
  { name: 'method-int', peer: 'deno:ffi' },
];

/** haft beside `peer`, on each runtime that measured both. */
const comparisons = ({ figures }, peer) =>
  Object.entries(figures)
    .filter(([, onRuntime]) => isMeasured(onRuntime.haft) && isMeasured(onRuntime[peer]))
    .map(([runtime, { haft, [peer]: other }]) => ({
      runtime,
      haft,
      other,
      speed: speedOver(haft, other),
    }));

/** Each row with its `title` and its `comparisons`, of which there are none if a contender failed. */
const headlineOf = ({ cases }) =>
  HEADLINE.map((row) => {
    const result = cases.find(({ name }) => name === row.name);
    return { ...row, title: result.title, comparisons: comparisons(result, row.peer) };
  });

/** A ratio of speeds, in bold where haft loses. */
function speedCell({ value }) {
  const text = quantity(value, '×');
  return value < 1 ? `**${text}**` : text;
}

module.exports = { comparisons, headlineOf, speedCell };
