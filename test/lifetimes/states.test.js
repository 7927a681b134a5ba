'use strict';
// Every operation on a handle in every state.

const assert = require('node:assert/strict');
const { runIsolated } = require('./support/isolated');

// What a usable, owned handle gives. Each state below lists how it differs.
const usable = {
  call: 'ok',
  argument: 'ok',
  element: 'ok',
  field: 'ok',
  reentrant: 'ok',
  threadsafe: 'ok',
  async: 'ok',
  makeChild: 'ok',
  borrow: 'ok',
  view: 'ok',
  callback: 'ok',
  keep: 'ok',
  beKept: 'ok',
  invalidate: 'ok',
  consume: 'ok',
  address: 'ok',
  guard: true,
  inspect: 'ok',
  closed: false,
  close: true,
  dispose: true,
  asyncDispose: true,
};
const calls = Object.keys(usable).slice(0, Object.keys(usable).indexOf('address'));
const all = (outcome) => Object.fromEntries(calls.map((operation) => [operation, outcome]));
const gone = { ...all('CLOSED'), address: 'CLOSED', closed: true };
const held = { ...all('BUSY'), async: 'ok' };
const inCallback = { ...held, reentrant: 'ok' };

const states = {
  owned: {},
  'a child': {},
  'a parent': {},
  'a keeper': {},
  promoted: {},
  'open after a failed consume': {},
  kept: { consume: 'BUSY' },
  borrowed: { consume: 'TYPE' },
  static: { consume: 'TYPE', close: false, dispose: false, asyncDispose: false },
  lent: { consume: 'TYPE', beKept: 'TYPE', async: 'CLOSED', view: 'TYPE' },
  closed: gone,
  'closed with its parent': gone,
  'closed but kept': gone,
  'closed in its callback': gone,
  'closed under an async call': gone,
  consumed: gone,
  'expired with its owner': gone,
  invalidated: gone,
  'lent no longer': gone,
  'in its callback': inCallback,
  "in a relative's callback": inCallback,
  "in a relative's reentrant callback": {},
  'in an async call': { ...held, threadsafe: 'ok' },
  "in a relative's async call": { ...held, threadsafe: 'ok' },
};

async function tryEveryOperation({ bind, haft, c: { live }, collectUntil }, state) {
  const { Thing, c } = bind({ spec: { fields: { number: 'int' } } });
  const operations = {
    call: (it) => void it.id(),
    argument: (it) => void new Thing().otherId(it),
    element: (it) => void new Thing().sumIds([it]),
    field: (it) => void it.number,
    reentrant: (it) => void it.reentrantId(),
    threadsafe: (it) => void it.peek(),
    async: (it) => it.idAsync().then(() => {}),
    makeChild: (it) => void it.child(),
    borrow: (it) => void it.self(),
    view: (it) => void it.view(),
    callback: (it) => void it.visit(() => 0, 1),
    keep: (it) => void (it.keepLatest(new Thing()), it.keepLatest(null)),
    beKept: (it) => void new Thing().keep(it),
    invalidate: (it) => it.reset(),
    consume: (it) => c.swallow(it, 0),
    address: (it) => void haft.unsafeAddress(it),
    guard: (it) => Thing.is(it),
    inspect: (it) => void require('node:util').inspect(it),
    closed: (it) => it.closed,
    close: (it) => (it.close(), it.closed),
    dispose: (it) => (it[Symbol.dispose](), it.closed),
    asyncDispose: (it) => it[Symbol.asyncDispose]().then(() => it.closed),
  };

  // Each is given a new owned handle, and calls `run` with a handle in its state.
  const during = (visit, action) => visit(() => (action(), 0), 1);
  const setups = {
    owned: (it, run) => run(it),
    'a child': (it, run) => run(it.child()),
    'a parent': (it, run) => run(it, it.child()),
    'a keeper': (it, run) => run(c.keeping(it)),
    promoted: (it, run) => run(it.part(), it.detachPart()),
    'open after a failed consume': (it, run) =>
      run(
        it,
        assert.throws(() => c.swallow(it, 1)),
      ),
    kept: (it, run) => run(it, c.keeping(it)),
    borrowed: (it, run) => run(it.part()),
    static: (it, run) => run(Thing.forever()),
    lent: (it, run) => it.lend((lent) => (run(lent), 0)),
    closed: (it, run) => run(it, it.close()),
    'closed with its parent': (it, run) => run(it.child(), it.close()),
    'closed but kept': (it, run) => run(it, c.keeping(it), it.close()),
    'closed in its callback': (it, run) => during(it.visit.bind(it), () => run(it, it.close())),
    'closed under an async call': (it, run) => run(it, it.idAsync(), it.close()),
    consumed: (it, run) => run(it, c.swallow(it, 0)),
    'expired with its owner': (it, run) => run(it.part(), it.close()),
    invalidated: (it, run) => run(it.part(), it.reset()),
    'lent no longer'(it, run) {
      let escaped;
      it.lend((lent) => ((escaped = lent), 0));
      run(escaped);
    },
    'in its callback': (it, run) => during(it.visit.bind(it), () => run(it)),
    "in a relative's callback"(it, run) {
      const child = it.child();
      during(it.visit.bind(it), () => run(child));
    },
    "in a relative's reentrant callback"(it, run) {
      const child = it.child();
      during(it.visitFreely.bind(it), () => run(child));
    },
    'in an async call': (it, run) => run(it, it.idAsync()),
    "in a relative's async call": (it, run) => run(it.child(), it.idAsync()),
  };

  const outcomes = {};
  for (const [name, operation] of Object.entries(operations)) {
    let outcome;
    setups[state](new Thing(), (it) => (outcome = (async () => operation(it))()));
    outcomes[name] = await outcome.then(
      (value) => value ?? 'ok',
      (error) => error.code?.replace('ERR_HAFT_', '') ?? error.stack,
    );
  }
  if (state !== 'static') await collectUntil(() => live() === 0);
  return outcomes;
}

describe('every operation on a handle that is', () => {
  for (const [state, differences] of Object.entries(states)) {
    it(state, async () => {
      const { result } = await runIsolated(tryEveryOperation, { args: [state] });
      assert.deepEqual(result, { ...usable, ...differences });
    });
  }
});
