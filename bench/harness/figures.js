'use strict';
// From samples to figures. A figure has a `value`, and the value that each pass alone would give.

/** Noise only adds time, so the fastest rounds show the machine when nothing interferes. */
const QUANTILE = 0.05;

const quantile = (samples, fraction) =>
  samples.toSorted((a, b) => a - b)[Math.floor((samples.length - 1) * fraction)];

const median = (samples) => quantile(samples, 0.5);
const lowQuantile = (samples) => quantile(samples, QUANTILE);
const mean = (samples) => samples.reduce((sum, sample) => sum + sample, 0) / samples.length;

/**
 * How slow the machine was in each round of each pass, as a multiple of its calm rounds. It is judged
 * by all the entrants of a round together. A quantile of each one's own samples is not enough: a
 * short fast spell may reach one entrant's quantile and not another's.
 */
function slownessOf(entrants) {
  const raw = entrants[0].passes.map((samples, pass) =>
    samples.map((_, round) =>
      Math.exp(mean(entrants.map(({ passes }) => Math.log(passes[pass][round])))),
    ),
  );
  const calm = lowQuantile(raw.flat());
  return raw.map((rounds) => rounds.map((slowness) => slowness / calm));
}

function estimateBy(statistic, passes) {
  const estimate = (samples) => Number(statistic(samples).toPrecision(5));
  return { value: estimate(passes.flat()), passes: passes.map(estimate) };
}

/** The figures of entrants that took turns on one runtime, by contender. */
function figuresOfRivals({ makesGarbage, untimed }, entrants) {
  const sound = entrants.filter(({ error }) => !error);
  const rounds = Math.max(...sound.map(({ passes }) => passes.flat().length));
  const inEveryRound = sound.filter(({ passes }) => passes.flat().length === rounds);

  function estimate(entrant) {
    // Any quantile would leave out the few rounds in which the collector ran.
    if (makesGarbage || untimed) return estimateBy(mean, entrant.passes);
    if (!inEveryRound.includes(entrant)) return estimateBy(lowQuantile, entrant.passes);
    const slowness = slownessOf(inEveryRound);
    const corrected = entrant.passes.map((samples, pass) =>
      samples.map((sample, round) => sample / slowness[pass][round]),
    );
    return estimateBy(median, corrected);
  }

  return Object.fromEntries(
    entrants.map((entrant) => {
      const { contender, error, crossing, instructions } = entrant;
      return [contender, error ? { error } : { ...estimate(entrant), crossing, instructions }];
    }),
  );
}

/** The figures of a case's entrants, by runtime and then by contender. */
function figuresOf(benchCase, entrants) {
  const on = (name) => entrants.filter(({ runtime }) => runtime.name === name);
  const names = [...new Set(entrants.map(({ runtime }) => runtime.name))];
  return Object.fromEntries(names.map((name) => [name, figuresOfRivals(benchCase, on(name))]));
}

const isMeasured = (figure) => figure?.value !== undefined;

/** The figure that `relate` makes of two others, pass by pass too. */
const combine = (first, second, relate) => ({
  value: relate(first.value, second.value),
  passes: first.passes.map((value, pass) => relate(value, second.passes[pass])),
});

/** How many times as fast as `peer` `own` is. */
const speedOver = (own, peer) => combine(own, peer, (ours, theirs) => theirs / ours);

/** Whether some contender came out ahead of the case's `bound`, which only noise can cause. */
const beatsBound = ({ bound }, figures) =>
  Object.values(figures).some((onRuntime) =>
    Object.values(onRuntime).some(({ value }) => value < onRuntime[bound]?.value),
  );

/** Whether a contender of a case's result failed. */
const hasFailure = ({ figures }) =>
  Object.values(figures)
    .flatMap(Object.values)
    .some(({ error }) => error);

module.exports = { QUANTILE, hasFailure, figuresOf, isMeasured, combine, speedOver, beatsBound };
