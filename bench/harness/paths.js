'use strict';
const path = require('node:path');

const benchFolder = path.join(__dirname, '..');
const projectFolder = path.join(benchFolder, '..');
const generatedFolder = path.join(benchFolder, 'build', 'generated');

/** The checkout whose build is measured. `--checkout` sets the variable, for the children too. */
const checkoutFolder = () => process.env.HAFT_BENCH_CHECKOUT ?? projectFolder;

/** The shared library that is compiled from `<name>.c`. */
const libraryPath = (name) => path.join(generatedFolder, `lib${name}.so`);

/** The addon that the target `name` of binding.gyp builds. */
const addonPath = (name) => path.join(benchFolder, 'build', 'Release', `${name}.node`);

module.exports = {
  benchFolder,
  projectFolder,
  generatedFolder,
  checkoutFolder,
  libraryPath,
  addonPath,
};
