'use strict';
// Compiles other people's addons: those that include haft.h.

const { createHash } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { headers } = require('../../scripts/lib/node-headers');
const { fromRoot } = require('../../scripts/lib/project');
const { compile } = require('../support/fixture');

/** The text of haft.h. */
const header = readFileSync(fromRoot('native/include/haft.h'), 'utf8');

const flags = [
  // Fixtures are cached by their source and flags, which would miss a change to the header.
  `-DHEADER_${createHash('sha256').update(header).digest('hex')}`,
  ...['-Wextra', '-Werror', '-I', fromRoot('native/include'), '-isystem', headers],
  ...(process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : ['-Wl,-z,nodelete']),
];

/** Compiles C source text to an addon, and returns its path. */
const compileAddon = (name, source, moreFlags = []) =>
  compile(name, source, [...flags, ...moreFlags]);

module.exports = { compileAddon, header };
