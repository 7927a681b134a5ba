'use strict';

const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const vm = require('node:vm');

/**
 * Returns a `require` that evaluates JavaScript modules afresh, as Jest does: inside `context`, or in
 * this realm without one. Built-in modules and addons come from this realm.
 */
function freshRequire(from, context) {
  const modules = new Map();
  const requireFrom = (parent) => {
    const real = createRequire(parent);
    return Object.assign((id) => load(real.resolve(id), real), real);
  };
  function load(filename, real) {
    if (!path.isAbsolute(filename) || !filename.endsWith('.js')) return real(filename);
    if (!modules.has(filename)) {
      const module = { exports: {} };
      modules.set(filename, module);
      const scope = {
        module,
        exports: module.exports,
        require: requireFrom(filename),
        __filename: filename,
        __dirname: path.dirname(filename),
      };
      vm.compileFunction(fs.readFileSync(filename, 'utf8'), Object.keys(scope), {
        filename,
        parsingContext: context,
      })(...Object.values(scope));
    }
    return modules.get(filename).exports;
  }
  return requireFrom(from);
}

module.exports = { freshRequire };
