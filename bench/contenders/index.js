'use strict';
// A contender is a table from a case's name to the function that sets up its loop. Each is loaded
// only in the process that measures it.

const plainFfi = (adapter) => () => require('./plain-ffi')(require(`./ffi/${adapter}`));

const tables = {
  haft: () => require('./haft'),
  'haft-node-api': () => require('./haft'),
  'haft-64-bytes': () => ({ 'large-buffer': require('./haft').buffer }),
  'empty-call': () => require('./empty-call'),
  'C-alone': () => require('./alone'),
  ObjectWrap: () => require('./objectwrap'),
  'better-sqlite3': () => require('./better-sqlite3'),
  'koffi+registry': () => require('./koffi-registry'),
  koffi: plainFfi('koffi'),
  'koffi+packing': plainFfi('koffi-packing'),
  'ffi-rs': plainFfi('ffi-rs'),
  'node:ffi': plainFfi('node'),
  'bun:ffi': plainFfi('bun'),
  'deno:ffi': plainFfi('deno'),
};

/** The `contenders` of a case. */
const contendersFor = (caseName, names) =>
  Object.fromEntries(names.map((name) => [name, () => tables[name]()[caseName]()]));

module.exports = { contendersFor };
