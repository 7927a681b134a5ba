'use strict';
// A target is about `haft` unless `of` names another contender, and takes one of four forms:
//   { faster: 2.5, than: 'koffi' }    { atMost: 1.8, times: 'floor' }
//   { atMost: 15, above: 'empty' }    { atMost: 600 }
// With `aim: true` it is reported, but not counted as met or missed.
const { summarise } = require('./measure');

/** The median of `relate` over the rounds, so that a slow spell of the machine falls on both sides. */
function byRound(own, other, relate) {
  const shared = own.rounds.slice(0, other?.rounds.length);
  return summarise(shared.map((sample, round) => relate(sample, other?.rounds[round] ?? 0))).median;
}

function compare({ faster, than, atMost, times, above }, own, other, unit) {
  if (than !== undefined) {
    const wanted = faster === 1 ? `no slower than ${than}` : `${faster}× as fast as ${than}`;
    const value = byRound(own, other, (ours, theirs) => theirs / ours);
    return { wanted, value, unit: '×', met: value >= faster };
  }
  const [wanted, relate, valueUnit] =
    times !== undefined
      ? [`at most ${atMost}× ${times}`, (ours, theirs) => ours / theirs, '×']
      : [
          `at most ${atMost} ${unit}${above ? ` above ${above}` : ''}`,
          (ours, theirs) => ours - theirs,
          unit,
        ];
  const value = byRound(own, other, relate);
  return { wanted, value, unit: valueUnit, met: value <= atMost };
}

/** Judges those of a case's targets whose contenders were measured. */
function judge({ targets, unit }, figures) {
  return targets.flatMap((target) => {
    const { of = 'haft', aim = false } = target;
    const against = target.than ?? target.times ?? target.above;
    const [own, other] = [figures[of], figures[against]];
    if (!own?.rounds || (against !== undefined && !other?.rounds)) return [];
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

module.exports = { byRound, judge };
