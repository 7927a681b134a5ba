'use strict';
// Counts the calls that entered native code by a fast crossing, which only the addon can tell. It
// must be loaded before haft.

const { dlopen } = process;
const counters = [];
const listeners = [];

function watch(addon) {
  const { gateOf, dropPlan, countEntered } = addon;
  const gates = new Map();
  let ofDropped = 0;
  addon.gateOf = (id) => {
    const gate = gateOf(id);
    if (gate !== 0) gates.set(id, gate);
    return gate;
  };
  addon.dropPlan = (id) => {
    if (gates.has(id)) ofDropped += countEntered(gates.get(id));
    gates.delete(id);
    dropPlan(id);
  };
  counters.push(() =>
    [...gates.values()].reduce((sum, gate) => sum + countEntered(gate), ofDropped),
  );
  for (const listener of listeners) listener(addon);
}

process.dlopen = (module, ...rest) => {
  dlopen.call(process, module, ...rest);
  if (module.exports.gateOf) watch(module.exports);
};

module.exports = {
  crossed: () => counters.reduce((sum, count) => sum + count(), 0),
  onAddon: (listener) => listeners.push(listener),
};
