'use strict';
// The chart: how many times as fast as koffi haft is in each case, beside the target.

const { byRound } = require('../harness/targets');
const [WIDTH, LABELS, RIGHT, TOP, ROW, BAR] = [860, 400, 24, 72, 26, 14];
const [INK, MUTED, GRID] = ['#1f2328', '#59636e', '#d8dee4'];
const [MET, MISSED, PLAIN] = ['#2a78d6', '#d9730d', '#9aa4af'];

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const round = (value) => (typeof value === 'number' ? Math.round(value * 10) / 10 : value);

function element(name, attributes, content = '') {
  const list = Object.entries(attributes).map(([key, value]) => `${key}="${round(value)}"`);
  return `<${name} ${list.join(' ')}>${content}</${name}>`;
}

const text = (x, y, content, attributes) =>
  element('text', { x, y, fill: INK, ...attributes }, escape(content));
const upright = (x, y1, y2, stroke, width = 1) =>
  element('line', { x1: x, x2: x, y1, y2, stroke, 'stroke-width': width });
const box = (x, y, width, height, fill) => element('rect', { x, y, width, height, fill });

function legend() {
  return [
    box(16, 41, 12, 12, MET),
    text(34, 52, 'target met', { fill: MUTED }),
    box(120, 41, 12, 12, MISSED),
    text(138, 52, 'target missed', { fill: MUTED }),
    box(244, 41, 12, 12, PLAIN),
    text(262, 52, 'no target against koffi', { fill: MUTED }),
    upright(428, 38, 56, INK, 2),
    text(436, 52, 'target', { fill: MUTED }),
  ];
}

/** The SVG for a run's cases. */
function drawChart(cases) {
  const bars = cases
    .filter(({ figures }) => figures.haft && figures.koffi)
    .map(({ title, figures, targets }) => ({
      title,
      value: byRound(figures.haft, figures.koffi, (ours, theirs) => theirs / ours),
      target: targets.find(({ against }) => against === 'koffi'),
    }));
  const most = Math.max(...bars.flatMap(({ value, target }) => [value, target?.goal ?? 1]));
  const step = Math.ceil(most / 8);
  const xOf = (ratio) => LABELS + (ratio / most) * (WIDTH - LABELS - RIGHT);
  const bottom = TOP + bars.length * ROW;
  const height = bottom + 32;

  const ticks = Array.from({ length: Math.floor(most / step) + 1 }, (_, i) => i * step);
  const grid = [...new Set([...ticks, 1])].flatMap((ratio) => [
    upright(xOf(ratio), TOP, bottom, ratio === 1 ? MUTED : GRID),
    text(xOf(ratio), bottom + 18, ratio === 1 ? 'koffi' : `${ratio}×`, {
      fill: MUTED,
      'text-anchor': 'middle',
    }),
  ]);
  const rows = bars.flatMap(({ title, value, target }, i) => {
    const middle = TOP + (i + 0.5) * ROW;
    const colour = target ? (target.met ? MET : MISSED) : PLAIN;
    return [
      text(LABELS - 66, middle + 4, title, { 'text-anchor': 'end' }),
      text(LABELS - 8, middle + 4, `${value.toFixed(2)}×`, {
        'text-anchor': 'end',
        'font-weight': 600,
      }),
      box(LABELS, middle - BAR / 2, xOf(value) - LABELS, BAR, colour),
      ...(target ? [upright(xOf(target.goal), middle - 10, middle + 10, INK, 2)] : []),
    ];
  });
  const parts = [
    box(0, 0, WIDTH, height, 'white'),
    text(16, 26, 'How many times as fast as koffi haft is', {
      'font-size': 16,
      'font-weight': 600,
    }),
    ...legend(),
    ...grid,
    ...rows,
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
