'use strict';
const path = require('node:path');
const { generatedFolder } = require('../harness/paths');

const declaring = (name) => path.join(generatedFolder, `declare-${name}.js`);

module.exports = [
  {
    name: 'startup',
    title: 'Start, declare 300 functions and call one',
    kind: 'program',
    extraWork: 'It parses and checks the prototypes in JavaScript.',
    contenders: {
      haft: declaring('haft'),
      'haft-no-bytecode': declaring('haft'),
      koffi: declaring('koffi'),
      'empty-program': declaring('nothing'),
    },
    targets: [
      { atMost: 15e6, above: 'empty-program' },
      { faster: 1, than: 'koffi' },
    ],
  },
];
