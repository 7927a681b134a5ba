'use strict';
// What first happens after a call has become fast. `warm` fails unless the call has crossed.

const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');

const inChild = (code) => () => runInChild(code, { from: __filename });

describe('after a hundred thousand good calls', () => {
  before(() => fixture('crossings'));

  it(
    'a closed handle is refused, though its index has been used again',
    inChild(() => {
      const { Meter, calls, warm } = require('./kit');
      const meter = new Meter();
      const step = () => meter.add(1);
      const steps = warm(step);
      assert.equal(meter.add(0), steps);
      meter.close();
      const next = new Meter();
      assert.throws(step, { code: 'ERR_HAFT_CLOSED' });
      assert.equal(calls(), steps + 1);
      assert.equal(next.add(0), 0);
    }),
  );

  it(
    'a failure throws its code, and C has run once',
    inChild(() => {
      const { Meter, calls, warm } = require('./kit');
      const meter = new Meter();
      let code = 0;
      const check = () => meter.check(code);
      const errno = () => meter.errno(code);
      const steps = warm(check) + warm(errno);
      code = require('node:os').constants.errno.EACCES;
      assert.throws(check, { code: 'ERR_HAFT_CALL', status: code });
      assert.throws(errno, { code: 'ERR_HAFT_CALL', errno: code });
      assert.equal(calls(), steps + 2);
      code = 0;
      warm(check);
    }),
  );

  it(
    'a failure at the end of the stack is its own error, or the end of the stack',
    inChild(() => {
      const { Meter, calls, warm } = require('./kit');
      const meter = new Meter();
      let code = 0;
      const check = () => meter.check(code);
      warm(check);
      code = 1;
      const seen = new Set();
      const descend = () => {
        try {
          descend();
        } catch {
          // The way back up tries the call with a little more room each time.
        }
        if (seen.has('ERR_HAFT_CALL')) return;
        try {
          check();
        } catch (error) {
          seen.add(error.code ?? error.name);
        }
      };
      descend();
      seen.delete('RangeError');
      assert.deepEqual([...seen], ['ERR_HAFT_CALL']);
      code = 0;
      const before = calls();
      assert.equal(warm(check), calls() - before);
    }),
  );

  it(
    'an `out` number that is too large is refused',
    inChild(() => {
      const { Meter, calls, warm } = require('./kit');
      const meter = new Meter();
      let bits = 40;
      const steps = warm(() => assert.equal(meter.shift(bits), 2 ** 40));
      bits = 60;
      assert.throws(() => meter.shift(bits), { code: 'ERR_HAFT_RANGE' });
      assert.equal(calls(), steps + 1);
    }),
  );

  it(
    'a wrong argument is refused before C runs',
    inChild(() => {
      const { Meter, calls, warm } = require('./kit');
      let [self, value] = [new Meter(), 1];
      const { add } = Meter.prototype;
      const step = () => add.call(self, value);
      const steps = warm(step);
      warm(() => assert.equal(self.mix(0.5, 3), steps + 1.5));
      value = 2 ** 31;
      assert.throws(step, { code: 'ERR_HAFT_RANGE' });
      value = '1';
      assert.throws(step, { code: 'ERR_HAFT_TYPE' });
      [self, value] = [{}, 1];
      assert.throws(step, { code: 'ERR_HAFT_TYPE' });
      assert.equal(calls(), steps);
    }),
  );

  it(
    'a handle with an async call is busy',
    inChild(async () => {
      const { Meter, warm } = require('./kit');
      const meter = new Meter();
      const step = () => meter.add(1);
      const steps = warm(step);
      const pending = meter.addAsync(5);
      assert.throws(step, { code: 'ERR_HAFT_BUSY' });
      assert.equal(await pending, steps + 5);
    }),
  );

  it(
    'a callback runs, and may close the handle; once it is gone, calls cross again',
    inChild(() => {
      const { haft, Meter, listen, expected, warm } = require('./kit');
      let meter = new Meter();
      const step = () => meter.add(1);
      const steps = warm(step);
      listen((value) => (meter.close(), value + 6));
      assert.equal(haft.crossing(), 'node-api');
      assert.equal(step(), steps + 7);
      assert.throws(step, { code: 'ERR_HAFT_CLOSED' });
      listen(null);
      assert.equal(haft.crossing(), expected);
      meter = new Meter();
      assert.equal(warm(step), meter.add(0));
    }),
  );

  it(
    'a callback that was released gets `onError`, with a warning',
    inChild(async () => {
      const { Meter, listenOnce, warm } = require('./kit');
      const meter = new Meter();
      const step = () => meter.add(1);
      const steps = warm(step);
      const warned = require('node:events').once(process, 'warning');
      listenOnce(() => assert.fail('it ran'));
      assert.equal(step(), steps + 1000);
      assert.match((await warned)[0].message, /had been released/);
    }),
  );

  it(
    'every kind of string arrives whole',
    inChild(() => {
      const { Meter, warm } = require('./kit');
      const meter = new Meter();
      const hashOf = (text) =>
        Buffer.from(text).reduce((hash, byte) => (hash * 31 + byte) % 1000003, 0);
      let text;
      const both = () => [meter.hash(text), meter.hashBoth('first', text)];
      // Made from bytes, since V8 passes only such plain strings.
      const ascii = Array.from({ length: 70 }, (_, length) =>
        Buffer.alloc(length, 'abcdef\x7f\x01').toString(),
      );
      const others = [
        '\x80',
        'abcdefghé',
        'aš',
        '\u0100',
        '😀',
        'a'.repeat(2000),
        ascii[30].slice(3),
      ];
      for (const texts of [ascii, others]) {
        text = 'warm';
        warm(both, { crosses: !process.versions.deno });
        for (text of texts)
          assert.deepEqual(both(), [hashOf(text), hashOf('first') - 2 * hashOf(text)]);
      }
      assert.deepEqual([meter.hash(null), meter.hashBoth(null, 'a')], [-1, -1 - 2 * 97]);
      for (const withNul of ['a\0b', 'abcdefghijk\0']) {
        text = 'warm';
        warm(both, { crosses: !process.versions.deno });
        text = withNul;
        assert.throws(both, { code: 'ERR_HAFT_RANGE' });
      }
    }),
  );

  it(
    'every kind of buffer is read and written in place',
    inChild(() => {
      const { Meter, warm } = require('./kit');
      const meter = new Meter();
      const kinds = [
        () => Buffer.from('0123456789').subarray(3, 7),
        () => new Uint8Array(4),
        () => new Uint8Array(new SharedArrayBuffer(8), 4),
        () => new Uint8Array(new ArrayBuffer(4, { maxByteLength: 64 })),
      ];
      const [warmFrom, warmTo] = [Buffer.alloc(4), Buffer.alloc(4)];
      let [from, to] = [warmFrom, warmTo];
      const step = () => meter.copy(from, to);
      for (const make of kinds) {
        [from, to] = [warmFrom, warmTo];
        warm(step);
        [from, to] = [make(), make()];
        from.set([1, 2, 3, 4]);
        assert.equal(step(), 4);
        assert.deepEqual([...to], [3, 4, 5, 6]);
      }
      structuredClone(to.buffer, { transfer: [to.buffer] });
      assert.throws(step, { code: 'ERR_HAFT_TYPE', message: /detached/ });
    }),
  );
});
