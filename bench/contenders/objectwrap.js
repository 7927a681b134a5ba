'use strict';
const { addonPath } = require('../harness/paths');

module.exports = require('./methods')(require(addonPath('objectwrap')).Counter);
