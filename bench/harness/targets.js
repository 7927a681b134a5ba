'use strict';
// A target is about `haft` unless `of` names another contender, and takes one of four forms:
//   { faster: 2.5, than: 'koffi' }    { atMost: 1.8, times: 'floor' }
//   { atMost: 15, above: 'empty' }    { atMost: 600 }
// With `aim: true` it is reported, but not counted as met or missed.

function compare({ faster, than, atMost, times, above }, own, other, unit) {
  if (than !== undefined) {
    const wanted = faster === 1 ? `no slower than ${than}` : `${faster}× as fast as ${than}`;
    return { wanted, value: other / own, unit: '×', met: other / own >= faster };
  }
  const [wanted, value, valueUnit] =
    times !== undefined
      ? [`at most ${atMost}× ${times}`, own / other, '×']
      : [`at most ${atMost} ${unit}${above ? ` above ${above}` : ''}`, own - other, unit];
  return { wanted, value, unit: valueUnit, met: value <= atMost };
}

/** Judges, by medians, those of a case's targets whose contenders were measured. */
function judge({ targets, unit }, figures) {
  return targets.flatMap((target) => {
    const { of = 'haft', aim = false } = target;
    const against = target.than ?? target.times ?? target.above;
    const own = figures[of]?.median;
    const other = against === undefined ? 0 : figures[against]?.median;
    if (own === undefined || other === undefined) return [];
    return [
      {
        of,
        against,
        goal: target.faster ?? target.atMost,
        aim,
        ...compare(target, own, other, unit),
      },
    ];
  });
}

module.exports = { judge };
