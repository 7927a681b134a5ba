'use strict';
// How figures and verdicts read, on the terminal and in the docs.

/** Three significant digits, without an exponent. */
const number = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

/** Half the distance between the quartiles, as a share of the median. */
function spread({ median, low, high, samples }) {
  if (samples === 1 || median === 0) return '';
  return `±${Math.round((50 * (high - low)) / Math.abs(median))}%`;
}

/** What a target asks, naming its contender unless that is haft. */
const wanted = (target) => (target.of === 'haft' ? '' : `${target.of}: `) + target.wanted;

/** What was measured for a target. */
const measured = ({ value, unit }) =>
  unit === '×' ? `${value.toFixed(2)}×` : `${number(value)} ${unit}`;

/** Whether a target holds. */
const verdict = ({ met, aim }) => (met ? 'met' : 'missed') + (aim ? ' (an aim)' : '');

/** How many of a run's targets hold, aims left out. */
function tally(cases) {
  const targets = cases.flatMap((result) => result.targets).filter(({ aim }) => !aim);
  return `${targets.filter(({ met }) => met).length} of ${targets.length} targets met`;
}

/** One case, for the terminal. */
function caseReport({ name, title, unit, figures, targets }) {
  const rows = Object.entries(figures).map(([contender, figure]) => {
    const shown = figure.error
      ? `FAILED: ${figure.error.replaceAll('\n', '\n      ')}`
      : `${number(figure.median).padStart(9)} ${unit} ${spread(figure)}`;
    return `  ${contender.padEnd(22)}${shown}`;
  });
  const verdicts = targets.map(
    (target) => `  > ${wanted(target)}: ${measured(target)}, ${verdict(target)}`,
  );
  return [`${name}: ${title}`, ...rows, ...verdicts, ''].join('\n');
}

module.exports = { number, spread, wanted, measured, verdict, tally, caseReport };
