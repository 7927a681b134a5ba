'use strict';
// The chart of the headline. Its scale is logarithmic, so that a loss looks as large as a like win.
const { quantity } = require('../harness/format');

const [WIDTH, LABELS, MARGIN, TOP, ROW, BAR] = [860, 330, 110, 60, 42, 14];
const [INK, MUTED, GRID, FASTER, SLOWER] = ['#1f2328', '#59636e', '#d8dee4', '#2a78d6', '#d9730d'];

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const round = (value) => (typeof value === 'number' ? Math.round(value * 10) / 10 : value);

function element(name, attributes, content = '') {
  const list = Object.entries(attributes).map(([key, value]) => `${key}="${round(value)}"`);
  return `<${name} ${list.join(' ')}>${content}</${name}>`;
}

const text = (x, y, content, attributes) =>
  element('text', { x, y, fill: INK, ...attributes }, escape(content));
const box = (x, y, width, height, fill) => element('rect', { x, y, width, height, fill });

/** The powers of two that span the speeds, and where a speed lies on the page. */
function scaleOf(speeds) {
  const least = Math.min(-1, Math.floor(Math.log2(Math.min(...speeds))));
  const most = Math.max(1, Math.ceil(Math.log2(Math.max(...speeds))));
  const perPower = (WIDTH - LABELS - 2 * MARGIN) / (most - least);
  return {
    ticks: Array.from({ length: most - least + 1 }, (_, i) => 2 ** (least + i)),
    xOf: (speed) => LABELS + MARGIN + (Math.log2(speed) - least) * perPower,
  };
}

function bar(xOf, y, speed, runtimeLabel) {
  const [even, end] = [xOf(1), xOf(speed)];
  const wins = speed >= 1;
  const label = `${quantity(speed, '×')} on ${runtimeLabel}`;
  return [
    box(Math.min(even, end), y, Math.abs(end - even), BAR - 2, wins ? FASTER : SLOWER),
    text(end + (wins ? 6 : -6), y + BAR - 4, label, {
      'font-size': 11,
      'text-anchor': wins ? 'start' : 'end',
    }),
  ];
}

/** The SVG for the rows of `headlineOf`, with a bar for each runtime. */
function drawChart(rows, runtimes) {
  const { ticks, xOf } = scaleOf(
    rows.flatMap((row) => row.comparisons.map(({ speed }) => speed.value)),
  );
  const bottom = TOP + rows.length * ROW;
  const height = bottom + 32;

  const grid = ticks.flatMap((speed) => [
    box(xOf(speed) - 0.5, TOP, 1, bottom - TOP, speed === 1 ? MUTED : GRID),
    text(xOf(speed), bottom + 18, speed < 1 ? `1/${1 / speed}` : `${speed}×`, {
      fill: MUTED,
      'text-anchor': 'middle',
    }),
  ]);
  const bars = rows.flatMap(({ title, peer, comparisons }, i) => {
    const middle = TOP + (i + 0.5) * ROW;
    const top = middle - (comparisons.length * BAR) / 2;
    return [
      text(16, middle - 2, title),
      text(16, middle + 13, `against ${peer}`, { fill: MUTED, 'font-size': 11 }),
      ...comparisons.flatMap(({ runtime, speed }, n) =>
        bar(xOf, top + n * BAR, speed.value, runtimes[runtime].label),
      ),
    ];
  });
  const parts = [
    box(0, 0, WIDTH, height, 'white'),
    text(16, 26, 'How many times as fast as its peer haft is', {
      'font-size': 16,
      'font-weight': 600,
    }),
    text(xOf(1) - 8, TOP - 8, 'haft is slower', { fill: SLOWER, 'text-anchor': 'end' }),
    text(xOf(1) + 8, TOP - 8, 'haft is faster', { fill: FASTER }),
    ...grid,
    ...bars,
  ];
  const frame = {
    xmlns: 'http://www.w3.org/2000/svg',
    viewBox: `0 0 ${WIDTH} ${height}`,
    width: WIDTH,
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': 13,
  };
  return `${element('svg', frame, `\n${parts.join('\n')}\n`)}\n`;
}

module.exports = { drawChart };
