'use strict';
// A target is about `haft` unless `of` names another contender, and takes one of four forms:
//   { faster: 2.5, than: 'koffi' }            { atMost: 1.1, times: 'C-alone' }
//   { atMost: 25, above: '1M' }               { atMost: 400 }
// It is judged on each runtime that measured the contenders that it names.
const { combine, isMeasured, speedOver } = require('./figures');
const { quantity } = require('./format');

function wording({ faster, than, atMost, times, above }, unit) {
  if (than) return faster === 1 ? `no slower than ${than}` : `${faster}× the speed of ${than}`;
  if (times) return `at most ${atMost}× the cost of ${times}`;
  return `at most ${quantity(atMost, unit)}${above ? ` above ${above}` : ''}`;
}

function outcome({ than, times, above }, own, other) {
  if (than) return speedOver(own, other);
  if (times) return combine(own, other, (ours, theirs) => ours / theirs);
  if (above) return combine(own, other, (ours, theirs) => ours - theirs);
  return { value: own.value, passes: own.passes };
}

/** The verdicts on a case's targets. */
function judge({ targets, unit }, figures) {
  return targets.flatMap((target) =>
    Object.entries(figures).flatMap(([runtime, onRuntime]) => {
      const { of = 'haft', faster, than, atMost, times, above } = target;
      const against = than ?? times ?? above;
      const [own, other] = [onRuntime[of], onRuntime[against]];
      if (!isMeasured(own) || (against && !isMeasured(other))) return [];
      const measured = outcome(target, own, other);
      return {
        runtime,
        wanted: (of === 'haft' ? '' : `${of}: `) + wording(target, unit),
        unit: than || times ? '×' : unit,
        ...measured,
        met: than ? measured.value >= faster : measured.value <= atMost,
      };
    }),
  );
}

module.exports = { judge };
