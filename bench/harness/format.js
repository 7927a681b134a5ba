'use strict';
// How figures and verdicts read, on the terminal and in the docs.

/** Three significant digits, without an exponent. */
const number = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

/** A value with its unit. Times are kept in nanoseconds, and shown in the unit that suits them. */
function quantity(value, unit) {
  // A narrow loss must not read as a draw.
  if (unit === '×' && value >= 0.995 && value < 1) return '0.99×';
  if (unit === '×') return `${value.toFixed(value < 10 ? 2 : 1)}×`;
  if (unit === 'ns' && Math.abs(value) >= 1e6) return `${number(value / 1e6)} ms`;
  if (unit === 'ns' && Math.abs(value) >= 1e4) return `${number(value / 1e3)} µs`;
  return `${number(value)} ${unit}`;
}

/** The least and the most that a single pass gave, if there were several. */
function range({ passes }, unit) {
  if (passes.length < 2) return '';
  return `${quantity(Math.min(...passes), unit)} to ${quantity(Math.max(...passes), unit)}`;
}

/** How many of a run's targets hold. */
function tally(cases) {
  const targets = cases.flatMap((result) => result.targets);
  return `${targets.filter(({ met }) => met).length} of ${targets.length} targets met`;
}

const withRange = (figure, unit) =>
  quantity(figure.value, unit) + (figure.passes.length > 1 ? ` (${range(figure, unit)})` : '');

function figureLine(contender, figure, unit) {
  const { error, instructions, crossing } = figure;
  const parts = error
    ? [`FAILED: ${error.replaceAll('\n', '\n      ')}`]
    : [withRange(figure, unit), instructions && `${number(instructions)} instructions`, crossing];
  return `  ${contender.padEnd(17)} ${parts.filter(Boolean).join(', ')}`;
}

/** One case, for the terminal. */
function caseReport({ name, title, unit, figures, targets, doubtful }) {
  const lines = Object.entries(figures).flatMap(([runtime, onRuntime]) => [
    `${name} on ${runtime}: ${title}`,
    ...Object.entries(onRuntime).map(([contender, figure]) => figureLine(contender, figure, unit)),
    ...targets
      .filter((target) => target.runtime === runtime)
      .map((target) => {
        const verdict = target.met ? 'met' : 'missed';
        return `  > ${target.wanted}: ${withRange(target, target.unit)}, ${verdict}`;
      }),
  ]);
  const doubt = doubtful ? ['  ! The order of these figures is impossible. Measure again.'] : [];
  return [...lines, ...doubt, ''].join('\n');
}

module.exports = { number, quantity, range, tally, caseReport };
