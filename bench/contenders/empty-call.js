'use strict';
// An empty Node-API call, the least that a call through Node-API can cost. JavaScript works out the result itself.
const { repeat } = require('../harness/loops');
const { addonPath } = require('../harness/paths');
const { BASE } = require('../cases/inputs');

const { empty } = require(addonPath('objectwrap'));

module.exports = {
  'method-int': () =>
    repeat((i) => {
      empty();
      return BASE + (i & 255);
    }),
  'method-doubles': () =>
    repeat((i) => {
      empty();
      return BASE + (i & 255) + ((i & 7) + 0.5) * 1.5;
    }),
  status: () =>
    repeat(() => {
      empty();
      return 1;
    }),
};
