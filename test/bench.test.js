'use strict';
// The benchmark's arithmetic, on made-up samples. Nothing here is timed.
const assert = require('node:assert/strict');
const { beatsBound, figuresOf } = require('../bench/harness/figures');
const { judge } = require('../bench/harness/targets');

const ROUNDS = 100;

/** An entrant with one pass, whose cost doubles in the rounds that are not `isCalm`. */
const entrant = (contender, cost, isCalm) => ({
  contender,
  runtime: { name: 'node' },
  passes: [Array.from({ length: ROUNDS }, (_, round) => (isCalm(round) ? cost : 2 * cost))],
});

describe("the benchmark's figures", () => {
  // The spell ends between the turns of one round, so it reaches one entrant's quantile only.
  for (const calmRounds of [4, 49]) {
    it(`keep their ratio when a calm spell ends after ${calmRounds} rounds and a half`, () => {
      const { node } = figuresOf({}, [
        entrant('haft', 120, (round) => round <= calmRounds),
        entrant('C-alone', 100, (round) => round < calmRounds),
      ]);
      assert.equal((node.haft.value / node['C-alone'].value).toFixed(2), '1.20');
    });
  }

  it('are those of the calm machine, although most rounds are slow', () => {
    const isCalm = (round) => round < 10;
    const { node } = figuresOf({}, [entrant('haft', 120, isCalm), entrant('koffi', 300, isCalm)]);
    assert.deepEqual([node.haft.value, node.koffi.value], [120, 300]);
  });

  it("include the collector's rare rounds in a case that makes garbage", () => {
    const { node } = figuresOf({ makesGarbage: true }, [
      entrant('haft', 100, (round) => round >= 10),
    ]);
    assert.equal(node.haft.value, 110);
  });

  it('are doubted when a binding is ahead of C alone', () => {
    const figures = (value) => ({ node: { haft: { value }, 'C-alone': { value: 100 } } });
    assert.equal(beatsBound({ bound: 'C-alone' }, figures(99)), true);
    assert.equal(beatsBound({ bound: 'C-alone' }, figures(101)), false);
  });

  it('are judged against a target on each runtime that measured both sides', () => {
    const figure = (value) => ({ value, passes: [value] });
    const verdicts = judge(
      { unit: 'ns', targets: [{ faster: 5, than: 'koffi' }] },
      {
        node: { haft: figure(10), koffi: figure(50) },
        node26: { haft: figure(10), koffi: figure(40) },
        bun: { haft: figure(10) },
      },
    );
    assert.deepEqual(
      verdicts.map(({ runtime, value, met }) => [runtime, value, met]),
      [
        ['node', 5, true],
        ['node26', 4, false],
      ],
    );
  });
});
