'use strict';
// A destructor of several steps.

const { refusesEach } = require('../prototype/refusals');
const { bind, onHoldings } = require('./holdings');

describe('a list as close', () => {
  onHoldings('runs each step in order, and frees a field unless it is NULL', ({ bind, live }) => {
    const Stream = bind().lib.handle('stream', {
      fields: { buffer: 'ignored void *' },
      new: 'owned stream *stream_new(bool buffered)',
      close: [
        'int stream_stop(stream *)',
        '->buffer',
        'void item_free(void *)',
        'void stream_free(stream *)',
      ],
    });
    const streams = [new Stream(true), new Stream(false)];
    assert.equal(live(), 1);
    for (const stream of streams) stream.close();
  });

  const [free, last] = ['void item_free(void *)', 'void stream_free(T *)'];
  const fields = { buffer: 'ignored void *', own: 'kept unchecked void *', n: 'int' };
  const closing = (close, more) => bind().lib.handle('T', { fields, close, ...more });
  refusesEach([
    [() => closing([]), 'a declaration must be a string'],
    [() => closing(['->buffer', last]), 'come the function that frees it, and the destructor'],
    [() => closing(['->bufer', free, last]), "did you mean 'buffer'?"],
    [() => closing(['->own', free, last]), 'which C alone manages'],
    [() => closing(['checked stream_stop(T *)', last]), "say 'ignored' of this result"],
    [() => closing([last, 'checked stream_stop(consumed T *)']), 'cannot be tried again'],
    [() => closing([last, last], { ref: last }), 'so it is one function'],
  ]);
});
