'use strict';
// The cases for a contender that offers the counter as a class.
const { repeat, repeatTurning } = require('../harness/loops');
const { BASE, MEGABYTE, WORDS, POINTS, longText, bytes, digest } = require('../cases/inputs');

module.exports = (Counter) => {
  const counter = new Counter(BASE);
  const passing = (data) => repeat(() => counter.ends(data));
  return {
    'method-int': () => repeat((i) => counter.add(i & 255)),
    'method-doubles': () => repeat((i) => counter.mix(i & 255, (i & 7) + 0.5, 1.5)),
    'string-in': () => repeat((i) => counter.measure(WORDS[i & 3])),
    'string-out': () => repeat((i) => digest(counter.word(i & 3))),
    buffer: () => passing(bytes(64)),
    'large-buffer': () => passing(bytes(MEGABYTE)),
    out: () => repeat((i) => counter.read(i & 255)),
    status: () =>
      repeat((i) => {
        counter.check(BASE + (i & 255));
        return 1;
      }),
    'struct-in': () => repeat((i) => counter.weigh(POINTS[i & 3])),
    'struct-out': () =>
      repeat((i) => {
        const { x, y } = counter.locate(i & 255);
        return x + y;
      }),
    'large-string': () => {
      const text = longText();
      return repeat(() => counter.measure(text));
    },
    'create-close': () =>
      repeatTurning((i) => {
        new Counter(i & 255).close();
        return 1;
      }),
  };
};
