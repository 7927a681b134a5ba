'use strict';
// What every contender is given. Inputs change from step to step, so that nothing is a constant.

/** The counter's base, which its functions add to their results. */
const BASE = 3;
/** How often C calls back in one call. */
const VISITS = 200;
/** The length of the list that is walked. */
const NODES = 1000;
const MEGABYTE = 2 ** 20;

/** Made from bytes, so that they are flat like strings that were read, and not interned. */
const WORDS = ['identifier', 'created_at', 'a short string', 'Hello, world!'].map((word) =>
  Buffer.from(word).toString(),
);
const POINTS = [0, 1, 2, 3].map((i) => ({ x: i + 0.5, y: i + 0.25 }));

const longText = () => Buffer.alloc(MEGABYTE, 'a').toString();
const bytes = (length) => Buffer.alloc(length, 7);
const visitor = (value) => value & 3;

/** Uses a string, as a caller would. */
const digest = (text) => text.length + text.charCodeAt(0);

module.exports = { BASE, VISITS, NODES, MEGABYTE, WORDS, POINTS, longText, bytes, visitor, digest };
