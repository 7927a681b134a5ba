'use strict';
// This folder is a package of its own, so the name 'haft' does not resolve here.
module.exports = require('../lib/index.js');
