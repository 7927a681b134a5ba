'use strict';
// What a 64 MB buffer costs wherever JavaScript could run while C has it. C reads only its two
// ends, so a figure shows whether it was copied in and back.
const { repeat, repeatAwaiting, sumOf } = require('../harness/loops');
const { BASE, MEGABYTE, visitor } = require('./inputs');

const MEMORY = { haft: ArrayBuffer, 'haft-shared': SharedArrayBuffer };

/** A case, from `loopOf(counter, data)`. */
function bufferCase(name, title, loopOf) {
  const passing = (Memory) => () => {
    const { Counter } = require('../contenders/haft-counter');
    return loopOf(new Counter(BASE), new Uint8Array(new Memory(64 * MEGABYTE)).fill(7));
  };
  return {
    name,
    title,
    on: ['node'],
    expected: sumOf(() => BASE + 7 + 7),
    contenders: Object.fromEntries(
      Object.entries(MEMORY).map(([contender, Memory]) => [contender, passing(Memory)]),
    ),
  };
}

const listening = [];

module.exports = [
  bufferCase('64mb-plain', 'No callback is kept', (counter, data) =>
    repeat(() => counter.endsWritable(data)),
  ),
  bufferCase('64mb-other', 'Another object of the library keeps a callback', (counter, data) => {
    listening.push(new counter.constructor(BASE));
    listening[0].listen(visitor);
    return repeat(() => counter.endsWritable(data));
  }),
  bufferCase('64mb-own', 'The receiver keeps a callback', (counter, data) => {
    counter.listen(visitor);
    return repeat(() => counter.endsWritable(data));
  }),
  {
    ...bufferCase('64mb-async', 'The call is async', (counter, data) =>
      repeatAwaiting(() => counter.endsAsync(data)),
    ),
    waits: true,
  },
];
