'use strict';
// The binding of fixtures/ticker.c.

const haft = require('haft');
const { fixture } = require('../support/fixture');
const { tools } = require('./support');

module.exports = () => {
  const lib = haft.library(fixture('ticker'), {
    types: {
      listener: haft.callback('void (int)', { keepAlive: true }),
      quiet: haft.callback('void (int)'),
    },
  });
  const Ticker = lib.handle('ticker', {
    new: 'owned ticker *ticker_new(kept nullable listener)',
    close: 'void ticker_free(ticker *)',
    methods: {
      listen: 'void ticker_listen(ticker *, kept latest nullable listener)',
      listenQuietly: 'void ticker_listen(ticker *, kept quiet)',
      absorb: 'void ticker_absorb(ticker *, consumed ticker *)',
      tickLater: 'void tick_later(kept listener, void (*)(void *) = release)',
    },
  });
  /** Prints a line, and acts, only if something else keeps the process alive for a while. */
  const ifAlive = (action) => setTimeout(() => (console.log('alive'), action()), 300).unref();
  return { ...tools(__filename), haft, Ticker, ifAlive };
};
