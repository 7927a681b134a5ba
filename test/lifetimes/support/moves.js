'use strict';
// The steps of a trial in which ownership moves, and those on handles that are values or blocks.

const assert = require('node:assert/strict');
const { lastId } = require('./model-binding');

const pick = (list, choice) => list[(choice >> 3) % list.length];

function movingOperations(trial) {
  const { model, handles, foreign } = trial;

  /** A step on a node of its own choosing, if there is one. */
  const withOneOf = (nodes, step, act) => {
    const node = pick(nodes, step.b);
    if (!node) return 'skipped';
    trial.chosen.push(node);
    return act(node, handles.get(node) ?? foreign.get(node));
  };
  const withForeign = (step, test, act) => withOneOf([...foreign.keys()].filter(test), step, act);

  /** An owned one is an object of its own. A borrowed token only leads to its parent. */
  const addForeign = (kind, owned, parent) => (handle) => {
    const about = owned ? lastId() : parent.id;
    const node = model.add(owned ? about : undefined, owned, [parent], { foreign: kind, about });
    foreign.set(node, handle);
  };

  /** Whether it is a part that lies in one known owner, and that has only ever had one node. */
  const canBeUnlinked = (node) =>
    !node.owned &&
    !node.lent &&
    model.keepersFor(node).length === 1 &&
    model.nodes.filter(({ id }) => id === node.id).length === 1 &&
    ![...model.withDescendants([node])].some((each) => each.view);

  return {
    hold: (a, b, x, y) =>
      trial.attempt(
        trial.objections(a, b),
        () => x.hold(y),
        () => model.keep(a, { kept: b, hold: {} }),
      ),
    release: (a, b, x, y, step) => {
      const isAtHand = ({ hold, receiver, kept }) =>
        hold && handles.has(receiver) && handles.has(kept);
      const held = step.a % 8 > 0 ? pick(model.keeps.filter(isAtHand), step.b) : undefined;
      const { receiver, kept } = held ?? { receiver: a, kept: b };
      trial.chosen = [receiver, kept];
      return trial.attempt(
        trial.objections(receiver, kept),
        () => handles.get(receiver).letGo(handles.get(kept)),
        () => (model.release(receiver, kept) ? 'ok' : 'not held'),
      );
    },
    takeOver: (a, b, x, y, step) =>
      withOneOf([...handles.keys()].filter(canBeUnlinked), step, (node, handle) => {
        const [must, fails] = [trial.objections(node), step.a % 8 === 0];
        return trial.attempt(
          must.length === 0 && fails ? ['CALL'] : must,
          () => handle[step.flag ? 'unlinkAsChild' : 'unlink'](fails ? 1 : 0),
          () => (model.takeOver(node, step.flag), step.flag ? 'as a child' : 'ok'),
        );
      }),
    replace: (a, b, x, y, { flag: moves }) => {
      if (a.counted && moves) return 'skipped';
      const { must, may, ending } = trial.objectionsToConsuming(a);
      const succeed = (successor) => {
        assert.equal(successor === x, !moves, 'only a new address is a new handle');
        if (moves) model.consume(trial.add(successor, true, []), a);
        else model.expire(ending);
        return moves ? 'ok' : 'same';
      };
      return trial.attempt([...must, ...trial.objections(a)], () => x.replace(moves), succeed, may);
    },

    token: (a, b, x, y, { flag: owned }) =>
      trial.attempt(
        trial.objections(a),
        () => (owned ? x.childToken() : x.token()),
        addForeign('token', owned, a),
      ),
    tokenFromCallback: (a, b, x) => {
      const shown = [];
      const call = () => (x.showToken((token) => shown.push(token)), shown.pop());
      return trial.attempt(trial.objections(a), call, addForeign('token', false, a));
    },
    block: (a, b, x) =>
      trial.attempt(trial.objections(a), () => x.childBlock(), addForeign('block', true, a)),
    viewBlock: (a, b, x, y, step) =>
      withForeign(
        step,
        (node) => node.foreign === 'block',
        (node, block) => trial.view(node, 'plain', () => block.view, node.open ? [] : ['CLOSED']),
      ),
    useForeign: (a, b, x, y, step) =>
      withForeign(step, Boolean, (node, handle) =>
        trial.attempt(
          trial.objections(node),
          () => handle.id(),
          (id) => assert.equal(id, node.about),
        ),
      ),
    holdForeign: (a, b, x, y, step) =>
      withForeign(
        step,
        (node) => node.owned,
        (node, handle) =>
          trial.attempt(
            trial.objections(a, node),
            () => (node.foreign === 'block' ? x.keepBlock(handle) : x.keepToken(handle)),
            () => model.keep(a, { kept: node }),
          ),
      ),
    endForeign: (a, b, x, y, step) =>
      withForeign(step, Boolean, (node, handle) =>
        trial.operations[step.flag && handle.close ? 'close' : 'drop'](node, node, handle),
      ),
  };
}

module.exports = { movingOperations, pick };
