'use strict';
// The addon, and how many steps its lifetime graph has taken. haft does not export it, so this module
// has to be loaded first, and catches it on its way in.

const { dlopen } = process;
let addon;

process.dlopen = function (module, ...rest) {
  dlopen.call(this, module, ...rest);
  if ('graphSteps' in module.exports) addon ??= module.exports;
};

module.exports = { addon: () => addon, graphSteps: () => addon.graphSteps() };
