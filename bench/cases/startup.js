'use strict';
const path = require('node:path');
const { generatedFolder } = require('../harness/paths');

const declaring = (name) => path.join(generatedFolder, `declare-${name}.js`);

module.exports = [
  {
    name: 'startup',
    title: 'Start, load, declare 300 functions and call one',
    kind: 'program',
    unit: 'ms',
    contenders: { haft: declaring('haft'), koffi: declaring('koffi'), empty: declaring('nothing') },
    targets: [
      { atMost: 15, above: 'empty' },
      { faster: 1, than: 'koffi' },
    ],
  },
];
