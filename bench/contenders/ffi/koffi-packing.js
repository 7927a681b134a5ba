'use strict';
// koffi without its structs: the caller lays the members out in a buffer.
const { packPoint } = require('./shared');

module.exports = { ...require('./koffi'), toPoint: packPoint };
