'use strict';
// The steps of a trial in which a handle is not a whole parameter or result: it lies in a struct or
// in a field, a callback returns it, or it is a function.

const assert = require('node:assert/strict');
const { lastId } = require('./model-binding');

const crate = (content) => ({ inner: { content } });

function placedOperations(trial) {
  const { model, handles, foreign } = trial;

  /** What stands in the way of a callback of `a` returning `b`, once the call on `a` is running. */
  const whileAsking = (a, find) => {
    model.inCalls.push(a);
    model.noteBusy();
    const found = find();
    model.inCalls.pop();
    return found;
  };

  return {
    useInStruct: (a, b, x, y) =>
      trial.attempt(
        trial.objections(a, b),
        () => x.otherIdIn(crate(y)),
        (id) => assert.equal(id, b.id),
      ),
    keepInStruct: (a, b, x, y) =>
      trial.attempt(
        trial.objections(a, b),
        () => x.keepIn(crate(y)),
        () => model.keep(a, { kept: b }),
      ),
    consumeInStruct: (a, b, x, y, step) =>
      trial.operations.consume(
        a,
        b,
        { absorb: (taken, code) => x.absorbIn(crate(taken), code) },
        y,
        step,
      ),
    offspring: (a, b, x) => {
      const call = () => {
        const { child, part, view } = x.offspring();
        handles.set(model.add(lastId() - 1, true, [a]), child);
        trial.add(part, false, [a]);
        return view;
      };
      return trial.view(a, 'plain', call);
    },
    assign: (a, b, x, y, step) => {
      const [kept, handle] = step.b % 4 > 0 ? [b, y] : [undefined, null];
      return trial.attempt(
        trial.objections(a, kept ?? a),
        () => (x.assigned = handle),
        () => {
          model.keep(a, { kept, setting: 'field' });
          model.hasSafeSideEdge = true;
          assert.ok(x.assigned === handle);
          if (kept && !kept.owned) model.meet(kept, a);
        },
      );
    },
    answer: (a, b, x, y) =>
      trial.attempt(
        [
          ...trial.objections(a),
          ...(b.open ? [] : ['CLOSED']),
          ...(model.busy(trial.started).has(b) ? ['BUSY'] : []),
        ],
        () => x.ask(() => y),
        (id) => assert.equal(id, b.id),
        model.onceBusy.has(b) ? ['BUSY'] : [],
      ),
    answerOwned: (a, b, x, y) => {
      if (b.counted || model.onceBusy.has(b)) return 'skipped';
      const { must, may } = whileAsking(a, () => trial.objectionsToConsuming(b));
      must.push(...trial.objections(a, b));
      if (a === b || model.withDescendants([b]).has(a)) must.push('BUSY');
      return trial.attempt(
        must,
        () => x.askToAbsorb(() => y),
        () => model.consume(a, b),
        may,
      );
    },
    callable: (a, b, x) =>
      trial.attempt(
        trial.objections(a),
        () => x.function(),
        (id) => {
          const node = model.add(undefined, false, [a], { foreign: 'callable', about: -1 });
          foreign.set(node, { id });
        },
      ),
  };
}

module.exports = { placedOperations };
