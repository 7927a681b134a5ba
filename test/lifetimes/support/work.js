'use strict';
// How many steps the lifetime graph has taken. haft does not export its addon, so this module has
// to be loaded first, and catches it on its way in.

const { dlopen } = process;
let addon;

process.dlopen = function (module, ...rest) {
  dlopen.call(this, module, ...rest);
  if ('graphSteps' in module.exports) addon ??= module.exports;
};

module.exports = { graphSteps: () => addon.graphSteps() };
