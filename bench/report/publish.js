'use strict';
// Writes one run's figures into docs/performance.md, its chart and the README. To write them again
// from the run that `--publish` saved:
//   node bench/report/publish.js bench/build/published.json
const fs = require('node:fs');
const path = require('node:path');
const { projectFolder } = require('../harness/paths');
const { drawChart } = require('./chart');
const { writeBuffers, writeFigures, writeTargets } = require('./details');
const { headlineOf } = require('./headline');
const { paragraphs } = require('./markdown');
const {
  writeHeadline,
  writeLosses,
  writeProvenance,
  writeReadme,
  writeWarnings,
} = require('./summary');

const CHART = 'performance.svg';
const GENERATED = /(?<=<!-- figures: .* -->\n)[^]*(?=<!-- end of figures -->)/;

const writePage = (run) =>
  paragraphs(
    writeHeadline(run, CHART),
    writeProvenance(run),
    writeWarnings(run),
    writeLosses(run),
    writeBuffers(run),
    writeFigures(run),
    writeTargets(run),
  );

const PAGES = { 'docs/performance.md': writePage, 'README.md': writeReadme };

const read = (file) => fs.readFileSync(path.join(projectFolder, file), 'utf8');
const write = (file, text) => fs.writeFileSync(path.join(projectFolder, file), text);

function checkMarkers() {
  const unmarked = Object.keys(PAGES).find((file) => !GENERATED.test(read(file)));
  if (unmarked) throw new Error(`${unmarked} has lost the markers around its figures.`);
}

/** Throws, before any time is spent, if figures from these runtimes could not be published. */
function checkPages(runtimes) {
  checkMarkers();
  const tested = read('docs/platforms.md');
  for (const { brand, version } of runtimes.filter((runtime) => runtime.brand !== 'Node')) {
    const named = `${brand} ${version.replace(/\.\d+$/, '')}`;
    if (!tested.includes(named)) {
      throw new Error(
        `docs/platforms.md does not name ${named}, which scripts/lib/runtimes.js chooses.`,
      );
    }
  }
}

function publish(run) {
  checkMarkers();
  for (const [file, writeFor] of Object.entries(PAGES)) {
    write(
      file,
      read(file).replace(GENERATED, () => `\n${writeFor(run)}\n\n`),
    );
  }
  write(`docs/${CHART}`, drawChart(headlineOf(run), run.environment.runtimes));
}

if (require.main === module) publish(JSON.parse(fs.readFileSync(process.argv[2] ?? 0, 'utf8')));

module.exports = { checkPages, publish };
