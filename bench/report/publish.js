'use strict';
// Writes one run's tables and chart into the docs. For a run that was saved with `--json`:
//   node bench/report/publish.js RUN.json
const fs = require('node:fs');
const path = require('node:path');
const { projectFolder } = require('../harness/paths');
const { drawChart } = require('./chart');
const { writeTables } = require('./tables');

const CHART = 'performance.svg';
const GENERATED = /(?<=<!-- figures: .* -->\n)[^]*(?=<!-- end of figures -->)/;

/** Replaces the generated part of docs/performance.md, and the chart beside it. */
function publish(run) {
  const failed = run.cases.find(({ figures }) => Object.values(figures).some(({ error }) => error));
  if (failed) throw new Error(`Not published: a contender of ${failed.name} failed.`);
  const page = path.join(projectFolder, 'docs', 'performance.md');
  const text = fs.readFileSync(page, 'utf8');
  if (!GENERATED.test(text)) throw new Error(`${page} has lost the markers around its figures.`);
  fs.writeFileSync(
    page,
    text.replace(GENERATED, () => `\n${writeTables(run, CHART)}\n\n`),
  );
  fs.writeFileSync(path.join(projectFolder, 'docs', CHART), drawChart(run.cases));
}

if (require.main === module) publish(JSON.parse(fs.readFileSync(process.argv[2] ?? 0, 'utf8')));

module.exports = { publish };
