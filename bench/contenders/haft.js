'use strict';
// haft as its docs show it, with every check on.
const path = require('node:path');
const { repeat, repeatAwaiting } = require('../harness/loops');
const { generatedFolder } = require('../harness/paths');
const { BASE, VISITS, visitor } = require('../cases/inputs');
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
  'callback-kept': () => {
    counter.listen(visitor);
    return repeat((i) => counter.notify(i & 255));
  },
  async: () => repeatAwaiting((i) => counter.addAsync(i & 255)),
};
