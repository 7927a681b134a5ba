'use strict';
// koffi with the least that frees a forgotten object: a class and a FinalizationRegistry.
const { libraryPath } = require('../harness/paths');
const { bind } = require('./ffi/koffi');

const { counter_new, counter_free } = bind(libraryPath('counter'), {
  counter_new: ['pointer', 'int'],
  counter_free: ['void', 'pointer'],
});
const registry = new FinalizationRegistry(counter_free);

class Counter {
  #pointer;

  constructor(base) {
    this.#pointer = counter_new(base);
    registry.register(this, this.#pointer, this);
  }

  close() {
    if (this.#pointer === null) return;
    registry.unregister(this);
    counter_free(this.#pointer);
    this.#pointer = null;
  }
}

module.exports = require('./methods')(Counter);
