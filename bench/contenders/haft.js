'use strict';
// haft as its docs show it, with every check on.
const path = require('node:path');
const { repeat, repeatAwaiting, repeatTurning } = require('../harness/loops');
const { generatedFolder } = require('../harness/paths');
const { BASE, VISITS, NODES, visitor } = require('../cases/inputs');
const { Counter } = require('./haft-counter');

const generated = (name) => require(path.join(generatedFolder, name));
const counter = new Counter(BASE);

module.exports = {
  ...require('./methods')(Counter),
  ...require('./haft-sqlite'),
  'many-methods': () => {
    const step = generated('call-methods.js')(generated('declare-haft.js'));
    return repeat((i) => step(i & 3));
  },
  callback: () => repeat(() => counter.visit(VISITS, visitor)),
  'callback-once': () => repeat((i) => counter.visit(1, (value) => value + (i & 255))),
  'callback-kept': () => {
    counter.listen(visitor);
    return repeat((i) => counter.notify(i & 255));
  },
  walk: () => {
    const { List } = require('./haft-list');
    return repeatTurning(() => {
      const list = new List(NODES);
      let sum = 0;
      for (let node = list.first(); node !== null; node = node.next()) sum += node.value();
      list.close();
      return sum;
    }, 1);
  },
  async: () => repeatAwaiting((i) => counter.addAsync(i & 255)),
};
