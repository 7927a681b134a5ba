'use strict';
// Plays one sequence of steps on haft and on the model, and compares them after each.

const assert = require('node:assert/strict');
const { collect, graphSteps, haft } = require('./kit');
const { Model } = require('./model');
const { Thing, c, excuseKeepers, giveNotice, lastId } = require('./model-binding');
const { movingOperations, pick } = require('./moves');
const { placedOperations } = require('./places');

const GATE = 0;
/** How many steps the graph may take for each step of a program, on average since its start. */
const WORK_PER_STEP = 30;
/** A lent handle cannot be kept, viewed or used in an async call, so it takes only these steps. */
const STEPS_OF_LENT = /^(use|borrow|keep.*|hook|invalidate|close|drop|callback|lend)$/;

const selfMentioningHook = (handle) => () => (Thing.is(handle) ? 1 : 0);
const seven = () => () => 7;
const isPart = (node) => !node.owned && !node.view && !node.lent && !node.foreign;
const ids = (nodes) => nodes.map(({ id }) => id);

class Trial {
  model = new Model();
  /** The program's variables: node to handle. */
  handles = new Map();
  /** Node to `Buffer`. */
  views = new Map();
  /** Node to a handle of another class. */
  foreign = new Map();
  /** Node to the closed handles that it had before its present one. */
  formerHandles = new Map();
  /** Id to the number of hooks that the object has. */
  hooks = new Map();
  pending = [];
  /** The arguments of the async calls that did not have to queue. */
  started = [];
  pendingChild;
  /** An owner that the collector may have found is in use again, so its handles must be closed. */
  hasRevivedOwner = false;
  /** The two nodes of the current step. */
  chosen = [];
  freesSeen = c.freedCount();
  workAllowed = graphSteps();

  /** `seen` gathers the outcomes of each kind of step. */
  constructor(seen) {
    this.seen = seen;
    excuseKeepers(false);
    // It gives counted objects, and has no other part in the program.
    this.finder = new Thing();
    this.firstId = this.finder.id() + 1;
  }

  add(handle, owned, parents, traits) {
    const node = this.model.add(lastId(), owned, parents, traits);
    this.handles.set(node, handle);
    return node;
  }

  /** C has given the object of a node again. Returns what kind of handle that made. */
  regain(node, handle) {
    const [before, wasOpen] = [this.handles.get(node), node.open];
    if (before) assert.equal(handle === before, wasOpen, 'an open handle is the only one');
    if (before && !wasOpen)
      this.formerHandles.set(node, [...(this.formerHandles.get(node) ?? []), before]);
    this.handles.set(node, handle);
    this.model.reopen(node);
    return wasOpen ? 'same' : 'reopened';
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
    const { model } = this;
    const keepers = model.keepersOf(nodes);
    const lasting = [...nodes].filter((node) => node.view === 'lasting');
    const used = [...model.inCalls, ...this.started, ...model.orphans()];
    const must =
      keepers.some((keeper) => !nodes.has(keeper)) ||
      used.some((node) => nodes.has(node)) ||
      lasting.some((node) => node.held);
    const may =
      keepers.length > 0 ||
      lasting.some((node) => !node.collected) ||
      [...nodes].some((node) => node.owned && model.onceBusy.has(node));
    return { must: must ? ['BUSY'] : [], may: may ? ['BUSY'] : [] };
  }

  /** The same for consuming a node, and the descendants that would end with it. */
  objectionsToConsuming(node) {
    const { model } = this;
    const ending = model.withDescendants(model.childrenOf(node));
    const { must, may } = this.objectionsToEnding(ending);
    if (!node.owned) must.push('TYPE');
    if (model.keepersOf(new Set([node])).length || model.orphans().includes(node))
      must.push('BUSY');
    return { must, may, ending };
  }

  /** Makes the call, and if it succeeds passes its result to `then`, which may name the outcome. */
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
    const outcome = then(result);
    return typeof outcome === 'string' ? outcome : 'ok';
  }

  /** Plays the steps of a callback, during a call on these nodes. */
  during(nodes, steps) {
    this.model.inCalls.push(...nodes);
    this.model.noteBusy();
    for (const step of steps) this.perform(step);
    this.model.inCalls.length -= nodes.length;
  }

  view(owner, kind, call, objections = this.objections(owner)) {
    return this.attempt(objections, call, (buffer) => {
      const node = this.model.add(undefined, false, [owner], { view: kind });
      this.views.set(node, buffer);
      // To be able to empty it, its owner holds on to it.
      for (const keeper of kind === 'plain' ? this.model.keepersFor(owner) : [])
        this.model.keeps.push({ keeper, mentions: node });
    });
  }

  // Each is given two nodes that the program holds, their handles, and the step.
  operations = {
    ...movingOperations(this),
    ...placedOperations(this),
    create: () => void this.add(new Thing(), true, []),
    use: (a, b, x, y) =>
      this.attempt(
        this.objections(a, b),
        () => x.otherId(y),
        (id) => {
          assert.equal(id, b.id);
          x.sumKeptIds();
          assert.equal(x.fire(0), this.hooks.get(a.id) ?? 0);
          assert.ok(x.self() === x);
          assert.equal(x.references(), 1);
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
    borrowFromTwo: (a, b, x, y, { flag }) =>
      this.attempt(
        this.objections(a, b),
        () => x.partOfEither(y, (flag ? a : b).id),
        (made) => this.add(made, false, [...new Set([a, b])]),
      ),
    sibling: (a, b, x, y, { flag: owned }) => {
      const parents = a.parents.length > 0 ? a.parents : [a];
      return this.attempt(
        this.objections(a),
        () =>
          owned
            ? x.ownedSibling(parents[0].id, parents[1]?.id ?? 0)
            : x.borrowedSibling(parents.at(-1).id),
        (made) => {
          const node = this.add(made, owned, parents);
          if (owned) this.model.keepKeepersOfParts(node, a);
        },
      );
    },
    counted: (a, b, x, y, { flag: isChild }) =>
      this.attempt(
        isChild ? this.objections(a) : [],
        () => (isChild ? x.countedChild() : Thing.counted()),
        (made) => this.add(made, true, isChild ? [a] : [], { counted: true }),
      ),
    countAgain: (a, b, x, y, step) => {
      const { model } = this;
      const alive = model.pinned(model.surelyWanted);
      const counted = [...alive].filter((node) => node.counted && !model.onceBusy.has(node));
      const closed = counted.filter((node) => !node.open);
      const node = pick(closed.length > 0 ? closed : counted, step.b);
      if (!node) return 'skipped';
      return this.regain(node, this.finder[step.flag ? 'findCounted' : 'findAndRef'](node.id));
    },
    meet: (a, b, x, y, step) => {
      const known = [...this.model.known(this.model.surelyWanted)];
      const canOpen = (node) => node.parents.every((parent) => parent.open);
      const parts = known.filter((n) => isPart(n) && canOpen(n));
      const met = pick(parts, step.b);
      if (!met) return 'skipped';
      return this.attempt(
        this.objections(a),
        () => x.find(met.id),
        (handle) => {
          const reachable = this.model.pinned((node) => node.held);
          const isRevived = (node) => node.owned && !reachable.has(node);
          this.hasRevivedOwner ||= [...this.model.withNeeds([met])].some(isRevived);
          this.model.meet(met, a);
          return this.regain(met, handle);
        },
      );
    },
    // A part that haft has forgotten, through the owners that it had.
    borrowAgain: (a, b, x, y, step) => {
      const { model } = this;
      const known = new Set(ids([...model.known(model.maybeWanted)]));
      const isAtHand = (node) => this.handles.has(node) && this.objections(node).length === 0;
      const isForgotten = (n) => isPart(n) && !n.gone && !known.has(n.id);
      const old = pick(
        model.nodes.filter((node) => isForgotten(node) && node.parents.every(isAtHand)),
        step.b,
      );
      if (!old) return 'skipped';
      this.chosen = old.parents;
      const [first, second = first] = old.parents.map((parent) => this.handles.get(parent));
      return this.attempt(
        [],
        () => first.findWith(second, old.id),
        (made) => this.handles.set(model.add(old.id, false, old.parents), made),
      );
    },
    view: (a, b, x) => this.view(a, 'plain', () => x.view()),
    lastingView: (a, b, x) => this.view(a, 'lasting', () => x.lastingView()),
    dropView: (a, b, x, y, step) => {
      const node = pick([...this.views.keys()], step.b);
      return node ? this.operations.drop(node) : 'skipped';
    },
    keepInSlot: (a, b, x, y, step) => {
      const [kept, handle] = step.b % 4 > 0 ? [b, y] : [undefined, null];
      const [slot, call] = [
        [1, () => x.keepInFirst(handle)],
        [2, () => x.keepInSecond(handle)],
        [1, () => x.keepWithoutKey(1, handle)],
        [1, () => x.keepByKey(1, handle)],
        [2, () => x.keepByKey(2, handle)],
        [3, () => x.keepByKey(3, handle)],
      ][step.a % 6];
      return this.attempt(this.objections(a, kept ?? a), call, () =>
        this.model.keep(a, { kept, setting: slot }),
      );
    },
    keepUntilNotice: (a, b, x, y) =>
      this.attempt(
        this.objections(a, b),
        () => x.keepUntilNotice(y, seven()),
        (number) => {
          const notice = { kept: b, number };
          this.model.notices.push(notice);
          this.model.keep(a, { kept: b, notice });
        },
      ),
    giveNotice: (a, b, x, y, step) => {
      const notice = pick(this.model.notices, step.b);
      if (!notice) return 'skipped';
      const keeps = this.model.keeps.filter((keep) => keep.notice === notice);
      // A callback may be collected together with its keeper.
      const reachable = this.model.pinned(this.model.surelyWanted);
      const calls = keeps.some(({ keeper }) => reachable.has(keeper));
      assert.equal(giveNotice(notice.number, calls), calls ? 7 : 0);
      this.model.giveNotice(notice);
      return keeps.length > 0 ? 'ok' : 'after its keeper';
    },
    keep: (a, b, x, y) =>
      this.attempt(
        this.objections(a, b),
        () => x.keep(y),
        () => this.model.keep(a, { kept: b }),
      ),
    keepLatest: (a, b, x, y) =>
      this.attempt(
        this.objections(a, b),
        () => x.keepLatest(y),
        () => this.model.keep(a, { kept: b, setting: 'latest' }),
      ),
    keepNothing: (a, b, x) =>
      this.attempt(
        this.objections(a),
        () => x.keepLatest(null),
        () => this.model.keep(a, { setting: 'latest' }),
      ),
    hook: (a, b, x) =>
      this.attempt(
        this.objections(a),
        () => x.addHook(selfMentioningHook(x)),
        () => {
          this.hooks.set(a.id, (this.hooks.get(a.id) ?? 0) + 1);
          this.model.keep(a, { mentions: a });
        },
      ),
    invalidate: (a, b, x) => {
      const ending = this.model.invalidatedBy(a);
      if (this.model.mayEndMore(a, ending)) return 'skipped';
      const isQueued = (node) => ending.has(node) && !this.started.includes(node);
      if (this.model.inAsyncCalls.some(isQueued)) return 'skipped';
      const { must, may } = this.objectionsToEnding(ending);
      const expire = () => {
        const own = this.model.withDescendants([a]);
        const endsOthers = [...ending].some((node) => node.open && node.held && !own.has(node));
        this.model.expire(ending);
        return endsOthers ? 'as a second owner' : 'ok';
      };
      return this.attempt([...this.objections(a), ...must], () => x.reset(), expire, may);
    },
    consume: (a, b, x, y, { flag: succeeds }) => {
      if (b.counted) return 'skipped';
      const { must, may, ending } = this.objectionsToConsuming(b);
      must.push(...this.objections(a, b));
      if (a === b || ending.has(a)) must.push('BUSY');
      if (must.length === 0 && !succeeds) must.push('CALL');
      const call = () => x.absorb(y, succeeds ? 0 : 1);
      const outcome = this.attempt(must, call, () => this.model.consume(a, b), may);
      if (outcome === 'CALL') this.model.expire(ending);
      return outcome;
    },
    close: (a, b, x) => {
      x.close();
      this.model.close([a]);
    },
    drop: (a) => {
      const handle = this.handles.get(a) ?? this.foreign.get(a);
      if (this.hasRevivedOwner && handle?.close) this.operations.close(a, a, handle);
      for (const variables of [this.handles, this.foreign, this.views, this.formerHandles])
        variables.delete(a);
      a.held = false;
    },
    // Without a turn of the event loop: handles vanish, but no finalizer runs yet.
    collectWithoutFinalizers: () => void gc(),
    callback: (a, b, x, y, { inside }) => {
      const visit = () => (this.during([a], inside), 0);
      return this.attempt(this.objections(a), () => x.visit(visit, 1));
    },
    lend: (a, b, x, y, { flag, inside }) => {
      const borrow = (handle) => {
        const lent = this.add(handle, false, [], { lent: true, lenders: [a, b] });
        this.during([a, b], inside);
        this.model.expire(this.model.withDescendants([lent]));
        return 0;
      };
      return this.attempt(this.objections(a, b), () => x.lendPart(y, (flag ? a : b).id, borrow));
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
      if (!used.some((node) => this.model.onceBusy.has(node))) this.started.push(...used);
      this.model.inAsyncCalls.push(...used);
      if (child) this.pendingChild = { parent: a, call };
      else this.pending.push(call.then((id) => assert.equal(id, a.id)));
    },
  };

  perform(step) {
    const all = [...this.handles.keys()];
    const lasting = all.filter((node) => !node.lent);
    const name = lasting.length > 0 ? step.name : 'create';
    // Mostly open handles, or long sequences would do little but fail.
    const choose = (nodes, choice) => {
      const open = nodes.filter((node) => node.open);
      const lent = open.filter((node) => node.lent);
      if (choice % 8 > 3 && lent.length > 0) return pick(lent, choice);
      return pick(choice % 8 > 0 && open.length > 0 ? open : nodes, choice);
    };
    const a = choose(STEPS_OF_LENT.test(name) ? all : lasting, step.a);
    const idle = a?.lent
      ? lasting.filter((node) => node.open && !this.model.onceBusy.has(node))
      : [];
    const b = choose(idle.length > 0 ? idle : lasting, step.b);
    this.chosen = [a, b];
    const outcome = this.operations[name](a, b, this.handles.get(a), this.handles.get(b), step);
    this.seen.add(`${a?.lent ? 'lent ' : ''}${name}: ${outcome ?? 'ok'}`);
    this.compare();
  }

  async finishAsync() {
    c.openGate(GATE);
    await Promise.all(this.pending.splice(0));
    if (this.pendingChild) this.add(await this.pendingChild.call, true, [this.pendingChild.parent]);
    this.pendingChild = undefined;
    this.model.inAsyncCalls = [];
    this.started = [];
    c.shutGate(GATE);
    this.compare();
  }

  async collect() {
    const dueViews = () => this.model.nodes.filter((node) => node.view && node.collected).length;
    const before = dueViews();
    this.model.collect();
    // The memory of a buffer is released on another thread, by the next collection at the latest.
    if (dueViews() > before) await collect(2);
    for (let round = 0; round === 0 || (round < 20 && this.overdue().length > 0); round++) {
      await collect(1);
      this.acceptFrees();
    }
    this.compare();
  }

  local(id) {
    return id - this.firstId + 1;
  }

  // The fixture itself aborts on a second free, and if a parent goes before its child.
  acceptFrees() {
    const count = c.freedCount() - this.freesSeen;
    const all = Array.from({ length: count }, () => c.freedAt(this.freesSeen++));
    const freed = all.filter((id) => id >= this.firstId);
    if (freed.length === 0) return;
    const allowed = this.model.allowed();
    const early = freed.filter((id) => !ids(allowed).includes(id)).map((id) => this.local(id));
    assert.deepEqual(early, [], 'these were freed too early');
    const nodes = freed.map((id) => allowed.find((node) => node.id === id));
    for (const [place, node] of nodes.entries()) {
      const late = nodes.slice(place + 1).find((other) => this.model.precedes(other, node));
      assert.ok(!late, `${this.local(node.id)} was freed before ${this.local(late?.id)}`);
    }
    this.model.forget(nodes);
  }

  overdue() {
    return this.model.due().map(({ id }) => this.local(id));
  }

  compare() {
    if (this.model.hasSafeSideEdge) excuseKeepers(true);
    this.model.noteBusy();
    this.acceptFrees();
    assert.deepEqual(this.overdue(), [], 'these should have been freed');
    for (const [node, handle] of [...this.handles, ...this.foreign]) {
      // Only calling a function tells whether it has expired.
      if (node.foreign === 'callable') continue;
      assert.equal(handle.closed, !node.open, `the state of handle ${this.local(node.id)}`);
      for (const former of this.formerHandles.get(node) ?? []) assert.ok(former.closed);
    }
    for (const [node, buffer] of this.views) {
      const expected = node.open || node.view === 'lasting' ? 7 : undefined;
      assert.equal(buffer[0], expected, `a view of handle ${this.local(node.parents[0].id)}`);
    }
    this.workAllowed += WORK_PER_STEP;
    assert.ok(graphSteps() <= this.workAllowed, 'the graph has done too much work');
  }

  letGo() {
    for (const node of [...this.handles.keys(), ...this.foreign.keys(), ...this.views.keys()])
      this.operations.drop(node);
    for (const notice of this.model.notices) {
      giveNotice(notice.number, false);
      this.model.giveNotice(notice);
    }
  }

  async run(steps) {
    const before = [c.live(), haft.liveHandles()];
    try {
      for (const step of steps) {
        if (step.name === 'collect' || step.name === 'finishAsync') await this[step.name]();
        else this.perform(step);
      }
      await this.finishAsync();
      while (this.model.notices.length > 0) this.perform({ name: 'giveNotice', a: 0, b: 0 });
      this.letGo();
      await this.collect();
      assert.deepEqual([c.live(), haft.liveHandles()], before);
      if (steps.some(({ name }) => name === 'keep') && !this.model.hasSafeSideEdge)
        this.seen.add('keepers checked by C');
    } catch (error) {
      // Leaves nothing behind for the shorter sequences that are tried next.
      await this.finishAsync().catch(() => {});
      this.letGo();
      c.shutGate(GATE);
      await collect();
      throw error;
    } finally {
      this.finder.close();
    }
  }
}

module.exports = { Trial };
