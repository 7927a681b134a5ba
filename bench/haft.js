'use strict';
// This folder is a package of its own, so the name 'haft' does not resolve here.
const path = require('node:path');
const { checkoutFolder } = require('./harness/paths');

module.exports = require(path.join(checkoutFolder(), 'lib', 'index.js'));
