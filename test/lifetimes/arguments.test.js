'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('a wrong handle', () => {
  isolated('of another class is refused, with both names', ({ Thing, lib, refused }) => {
    class Stranger extends lib.handle('stranger', {
      new: 'owned stranger *object_new(void)',
      close: 'int object_free(stranger *)',
    }) {}
    const [thing, stranger] = [new Thing(), new Stranger()];
    refused('TYPE', () => thing.otherId(stranger), /other[^]*Thing[^]*Stranger/);
    refused('TYPE', () => Thing.prototype.id.call(stranger));
    assert.deepEqual([Thing.is(stranger), Stranger.is(thing)], [false, false]);
  });

  isolated('of another library with the same C name is refused', ({ Thing, bind, c, refused }) => {
    const namesake = new (bind().Thing)();
    refused('TYPE', () => c.idOf(namesake));
    assert.equal(Thing.is(namesake), false);
  });

  isolated('that is no handle at all is refused', ({ Thing, c, haft, refused }) => {
    const thing = new Thing();
    const foreignExternal = require('node:tls').createSecureContext().context._external;
    // Only Node has one to offer.
    if (!(process.versions.bun ?? process.versions.deno))
      assert.ok(require('node:util').types.isExternal(foreignExternal));
    const impostors = [
      ...[0, 1, Number(haft.unsafeAddress(thing)), haft.unsafeAddress(thing), 'thing', true],
      ...[null, undefined, Symbol('thing'), {}, [], () => {}, Buffer.alloc(8), Thing],
      ...[Thing.prototype, Object.create(Thing.prototype), Object.create(thing)],
      ...[new Proxy(thing, {}), foreignExternal, haft.unsafeCapsule(thing)],
      Object.create(Thing.prototype, Object.getOwnPropertyDescriptors(thing)),
    ];
    for (const impostor of impostors) {
      assert.equal(Thing.is(impostor), false);
      refused('TYPE', () => c.idOf(impostor));
      refused('TYPE', () => thing.sumIds([impostor]));
      refused('TYPE', () => Thing.prototype.id.call(impostor));
      refused('TYPE', () => Thing.prototype.close.call(impostor));
    }
    refused('TYPE', () => haft.unsafeAdoptCapsule(Thing, foreignExternal));
    assert.equal(thing.id(), 1);
  });

  isolated('is what a method gets when it is called on nothing', ({ Thing, refused }) => {
    const thing = new Thing();
    const { id, close } = thing;
    refused('TYPE', () => id(), /Thing/);
    refused('TYPE', () => close());
    refused('TYPE', () => Thing.prototype.closed);
    assert.equal(thing.closed, false);
  });

  isolated('cannot be made by changing a prototype', ({ Thing, bind, c, refused }) => {
    const [thing, namesake] = [new Thing(), new (bind().Thing)()];
    Object.setPrototypeOf(namesake, Thing.prototype);
    Object.setPrototypeOf(thing, null);
    refused('TYPE', () => namesake.id());
    assert.deepEqual([Thing.is(namesake), c.idOf(thing)], [false, 1]);
  });

  isolated('cannot be made by cloning or posting a real one', ({ Thing }) => {
    const thing = new Thing();
    const { port1 } = new MessageChannel();
    assert.throws(() => structuredClone(thing), { name: 'DataCloneError' });
    assert.throws(() => port1.postMessage({ thing }), { name: 'DataCloneError' });
    port1.close();
    assert.equal(thing.id(), 1);
  });
});

describe('a wrong value', () => {
  isolated('is refused for an integer: out of range, a fraction, NaN, a string', (kit) => {
    const { c, refused } = kit;
    for (const [echo, min, max] of [
      [c.uint8, 0, 255],
      [c.int, -(2 ** 31), 2 ** 31 - 1],
      [c.unsigned, 0, 2 ** 32 - 1],
    ]) {
      assert.deepEqual([echo(min), echo(max)], [min, max]);
      for (const value of [min - 1, max + 1, 0.5, NaN, Infinity])
        refused('RANGE', () => echo(value));
      for (const value of ['1', true, null, [1], Object(1), { valueOf: () => 1 }]) {
        refused('TYPE', () => echo(value));
      }
    }
  });

  isolated('is never a rounded 64-bit integer, in either direction', ({ c, fails, refused }) => {
    for (const value of [2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)]) {
      assert.equal(c.int64(value), value);
    }
    assert.equal(c.uint64(2n ** 64n - 1n), 2n ** 64n - 1n);
    assert.equal(c.size(Number.MAX_SAFE_INTEGER), Number.MAX_SAFE_INTEGER);
    for (const value of [2 ** 53, 2n ** 63n, -(2n ** 63n) - 1n])
      refused('RANGE', () => c.int64(value));
    for (const value of [-1, -1n, 2n ** 64n]) refused('RANGE', () => c.uint64(value));
    fails('RANGE', () => c.size(2n ** 53n + 1n));
  });

  isolated('is refused for a string: a NUL inside, or null', ({ c, refused }) => {
    refused('RANGE', () => c.measure('a\0b'), /NUL/);
    refused('RANGE', () => c.measure(`${'é'.repeat(100_000)}\0`), /NUL/);
    for (const value of [null, 1, Buffer.from('a')]) refused('TYPE', () => c.measure(value));
    assert.equal(c.measure('é'), 2);
  });

  isolated('is refused for a buffer: too short, detached, or too long to say', (kit) => {
    const { c, refused, transfer } = kit;
    const detached = new Uint8Array(32);
    transfer(detached);
    refused('RANGE', () => c.sumKey(new Uint8Array(31)));
    refused('RANGE', () => c.sumBytes(new Uint8Array(256)));
    refused('RANGE', () => c.sumBytes(new Uint32Array(64)));
    const before = c.entries();
    for (const sum of [c.sumKey, c.sumBytes]) {
      for (const value of [detached, detached.buffer]) {
        assert.throws(() => sum(value), { code: /^ERR_HAFT_(TYPE|RANGE)$/ });
      }
    }
    assert.equal(c.entries(), before);
    assert.equal(c.sumBytes(new Uint8Array(255).fill(1)), 255);
  });

  isolated('cannot be hidden behind a false length', ({ c, refused }) => {
    const short = new Uint8Array(4).fill(1);
    Object.defineProperties(short, { length: { value: 32 }, byteLength: { value: 32 } });
    refused('RANGE', () => c.sumKey(short));
    assert.equal(c.sumBytes(short), 4);
  });

  isolated('is what a missing argument is', ({ Thing, c, refused }) => {
    const thing = new Thing();
    for (const call of [c.int, c.int64, c.measure, c.sumKey, c.idOf, c.call]) refused('TYPE', call);
    refused('TYPE', () => thing.note(), /note/);
    refused('TYPE', () => thing.keepLatest());
    refused('TYPE', () => thing.visit(() => 0));
    assert.equal(thing.note(1, 'extra', thing), 1);
  });
});

describe('a getter that runs while arguments are read', () => {
  isolated('may close the receiver or its parent', ({ Thing, c, fails }) => {
    for (const victim of ['child', 'parent']) {
      const parent = new Thing();
      const things = { parent, child: parent.child() };
      const point = {
        get x() {
          things[victim].close();
          new Thing();
          return 1;
        },
        y: 2,
      };
      fails('CLOSED', () => things.child.addPoint(point));
      assert.ok(c.freedCount() > 0);
    }
  });

  isolated('may close an element that was already read', ({ Thing, fails }) => {
    const [thing, first, second] = [new Thing(), new Thing(), new Thing()];
    const others = Object.defineProperty([first], 1, { get: () => (first.close(), second) });
    fails('CLOSED', () => thing.sumIds(others));
  });

  isolated('may make calls of its own, also to the same method', ({ Thing, c }) => {
    const [thing, other] = [new Thing(), new Thing()];
    const point = {
      x: 10,
      get y() {
        c.int(12345);
        return other.addPoint({ x: 100, y: 1000 });
      },
    };
    assert.equal(thing.addPoint(point), 1 + 10 + 1102);
  });

  isolated('may take away a buffer that was already read', ({ lib, transfer }) => {
    // The callee ignores its third argument.
    const { sum } = lib.functions({
      sum: 'int sum_bytes(const void *data, uint8_t = length(data), const point *)',
    });
    const bytes = new Uint8Array(200).fill(1);
    const point = {
      x: 0,
      get y() {
        new Uint8Array(transfer(bytes)).fill(2);
        return 0;
      },
    };
    let outcome;
    try {
      outcome = sum(bytes, point);
    } catch (error) {
      outcome = error.code;
    }
    assert.ok([200, 'ERR_HAFT_TYPE', 'ERR_HAFT_RANGE'].includes(outcome), `got ${outcome}`);
  });
});
