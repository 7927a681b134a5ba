'use strict';
// Plays one sequence of steps on haft and on the model, and compares them after each.

const assert = require('node:assert/strict');
const { Thing, c, collect, haft } = require('./kit');
const { Model } = require('./model');

const GATE = 0;

const selfMentioningHook = (handle) => () => (Thing.is(handle) ? 1 : 0);
const ids = (nodes) => nodes.map(({ id }) => id);

class Trial {
  model = new Model();
  /** The program's variables: node to handle. */
  handles = new Map();
  pending = [];
  pendingChild;
  /** The two nodes of the current step. */
  chosen = [];
  freesSeen = c.freedCount();

  /** `seen` gathers the outcomes of each kind of step. */
  constructor(seen) {
    this.seen = seen;
    const probe = new Thing();
    this.lastId = probe.id();
    this.firstId = this.lastId + 1;
    probe.close();
  }

  add(handle, owned, parents) {
    this.handles.set(this.model.add(++this.lastId, owned, parents), handle);
  }

  /** The codes that a call on these nodes may fail with. It must fail if there are any. */
  objections(...nodes) {
    const busy = this.model.busy();
    if (nodes.some((node) => !node.open)) {
      return nodes.some((node) => node.open && busy.has(node)) ? ['CLOSED', 'BUSY'] : ['CLOSED'];
    }
    return nodes.some((node) => busy.has(node)) ? ['BUSY'] : [];
  }

  /** As `objections`, for ending these nodes early. Keeps among them alone may or may not count. */
  objectionsToEnding(nodes) {
    const keepers = this.model.keepersOf(nodes);
    if (keepers.some((keeper) => !nodes.has(keeper))) return { must: ['BUSY'], may: [] };
    return { must: [], may: keepers.length > 0 ? ['BUSY'] : [] };
  }

  /** Makes the call, and if it succeeds passes its result to `then`. Returns the outcome. */
  attempt(must, call, then = () => {}, may = []) {
    let result;
    try {
      result = call();
    } catch (error) {
      const code = error.code?.replace('ERR_HAFT_', '');
      const excused = code === 'BUSY' && this.chosen.some((node) => this.model.onceBusy.has(node));
      if (!excused && ![...must, ...may].includes(code)) throw error;
      return code;
    }
    assert.deepEqual(must, [], 'the call should have been refused');
    then(result);
    return 'ok';
  }

  // Each is given two nodes that the program holds, their handles, and the step.
  operations = {
    create: () => this.add(new Thing(), true, []),
    use: (a, b, x, y) =>
      this.attempt(
        this.objections(a, b),
        () => x.otherId(y),
        (id) => {
          assert.equal(id, b.id);
          x.sumKeptIds();
          assert.equal(x.fire(0), a.hooks ?? 0);
          assert.ok(x.self() === x);
        },
      ),
    child: (a, b, x) =>
      this.attempt(
        this.objections(a),
        () => x.child(),
        (made) => this.add(made, true, [a]),
      ),
    childOfTwo: (a, b, x, y) =>
      this.attempt(
        this.objections(a, b),
        () => x.childWith(y),
        (made) => this.add(made, true, [a, b]),
      ),
    borrow: (a, b, x) =>
      this.attempt(
        this.objections(a),
        () => x.newPart(0),
        (made) => this.add(made, false, [a]),
      ),
    keep: (a, b, x, y) =>
      this.attempt(
        this.objections(a, b),
        () => x.keep(y),
        () => this.model.keep(a, b, false),
      ),
    keepLatest: (a, b, x, y) =>
      this.attempt(
        this.objections(a, b),
        () => x.keepLatest(y),
        () => this.model.keep(a, b, true),
      ),
    keepNothing: (a, b, x) =>
      this.attempt(
        this.objections(a),
        () => x.keepLatest(null),
        () => this.model.keep(a, null, true),
      ),
    hook: (a, b, x) =>
      this.attempt(
        this.objections(a),
        () => x.addHook(selfMentioningHook(x)),
        () => {
          a.hooks = (a.hooks ?? 0) + 1;
        },
      ),
    invalidate: (a, b, x) => {
      const ending = this.model.withDescendants(this.model.childrenOf(a).filter((n) => !n.owned));
      const { must, may } = this.objectionsToEnding(ending);
      const expire = () => this.model.close(ending);
      return this.attempt([...this.objections(a), ...must], () => x.reset(), expire, may);
    },
    consume: (a, b, x, y, { flag: succeeds }) => {
      const children = this.model.childrenOf(b);
      const ending = this.model.withDescendants(children);
      const { must, may } = this.objectionsToEnding(ending);
      must.push(...this.objections(a, b));
      if (!b.owned) must.push('TYPE');
      if (a === b || ending.has(a) || this.model.keepersOf(new Set([b])).length) must.push('BUSY');
      if (must.length === 0 && !succeeds) must.push('CALL');
      const call = () => x.absorb(y, succeeds ? 0 : 1);
      const outcome = this.attempt(must, call, () => this.model.consume(a, b), may);
      if (outcome === 'CALL') this.model.close(children);
      return outcome;
    },
    close: (a, b, x) => {
      x.close();
      this.model.close([a]);
    },
    drop: (a) => {
      this.handles.delete(a);
      a.held = false;
    },
    // Without a turn of the event loop: handles vanish, but no finalizer runs yet.
    collectWithoutFinalizers: () => void gc(),
    callback: (a, b, x, y, { inside }) => {
      const visit = () => {
        this.model.inCalls.push(a);
        this.model.noteBusy();
        for (const step of inside) this.perform(step);
        this.model.inCalls.splice(this.model.inCalls.indexOf(a), 1);
        return 0;
      };
      return this.attempt(this.objections(a), () => x.visit(visit, 1));
    },
    startAsync: (a, b, x, y, { flag: makesChild }) => {
      const child = makesChild && !this.pendingChild;
      const used = child ? [a] : [a, b];
      // A pending call has a stack trace, which would hold the receivers of the calls around it.
      const { stackTraceLimit } = Error;
      Error.stackTraceLimit = 0;
      const call = child ? x.childAsync(GATE) : x.waitWithAsync(y, GATE);
      Error.stackTraceLimit = stackTraceLimit;
      if (used.some((node) => !node.open)) {
        this.pending.push(assert.rejects(call, { code: 'ERR_HAFT_CLOSED' }));
        return 'CLOSED';
      }
      this.model.inAsyncCalls.push(...used);
      if (child) this.pendingChild = { parent: a, call };
      else this.pending.push(call.then((id) => assert.equal(id, a.id)));
    },
  };

  perform(step) {
    const nodes = [...this.handles.keys()];
    const name = nodes.length > 0 ? step.name : 'create';
    // Mostly open handles, or long sequences would do little but fail.
    const [a, b] = [step.a, step.b].map((choice) => {
      const open = nodes.filter((node) => node.open);
      const from = choice % 8 > 0 && open.length > 0 ? open : nodes;
      return from[(choice >> 3) % from.length];
    });
    this.chosen = [a, b];
    const outcome = this.operations[name](a, b, this.handles.get(a), this.handles.get(b), step);
    this.seen.add(`${name}: ${outcome ?? 'ok'}`);
    this.compare();
  }

  async finishAsync() {
    c.openGate(GATE);
    await Promise.all(this.pending.splice(0));
    if (this.pendingChild) this.add(await this.pendingChild.call, true, [this.pendingChild.parent]);
    this.pendingChild = undefined;
    this.model.inAsyncCalls = [];
    c.shutGate(GATE);
    this.compare();
  }

  async collect() {
    this.model.collect();
    for (let round = 0; round === 0 || (round < 20 && this.overdue().length > 0); round++) {
      await collect(1);
    }
    this.compare();
  }

  newlyFreed() {
    const count = c.freedCount() - this.freesSeen;
    const freed = Array.from({ length: count }, (_, i) => c.freedAt(this.freesSeen + i));
    return freed.filter((id) => id >= this.firstId);
  }

  overdue() {
    const freed = this.newlyFreed();
    return ids(this.model.expectations().due).filter((id) => !freed.includes(id));
  }

  // The fixture itself aborts on a second free, and on an illegal order.
  compare() {
    this.model.noteBusy();
    const freed = this.newlyFreed();
    const { allowed } = this.model.expectations();
    const local = (list) => list.map((id) => id - this.firstId + 1);
    assert.deepEqual(local(this.overdue()), [], 'these should have been freed');
    const early = freed.filter((id) => !ids(allowed).includes(id));
    assert.deepEqual(local(early), [], 'these were freed too early');
    this.freesSeen = c.freedCount();
    this.model.forget(allowed.filter(({ id }) => freed.includes(id)));
    for (const [node, handle] of this.handles) {
      assert.equal(handle.closed, !node.open, `the state of handle ${local([node.id])}`);
    }
  }

  dropAll() {
    for (const node of this.handles.keys()) this.operations.drop(node);
  }

  async run(steps) {
    const before = [c.live(), haft.liveHandles()];
    try {
      for (const step of steps) {
        if (step.name === 'collect' || step.name === 'finishAsync') await this[step.name]();
        else this.perform(step);
      }
      await this.finishAsync();
      this.dropAll();
      await this.collect();
      assert.deepEqual([c.live(), haft.liveHandles()], before);
    } catch (error) {
      // Leaves nothing behind for the shorter sequences that are tried next.
      await this.finishAsync().catch(() => {});
      this.dropAll();
      c.shutGate(GATE);
      await collect();
      throw error;
    }
  }
}

module.exports = { Trial };
