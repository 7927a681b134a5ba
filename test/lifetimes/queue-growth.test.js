'use strict';
// Each shape makes about `n` operations, and may take only so many steps for each.

const { isolated } = require('./support/isolated');

const SIZE = 1500;
const STEPS_EACH = 100;

const methods = {
  sumIdsAsync: 'async int object_sum_ids(object *, object **others, int = length(others))',
  // C ignores the last two arguments, but the call holds them.
  visitHolding:
    'int object_visit(object *, visitor, void * = context, int times, object **others, int = length(others))',
};

const shapes = {
  'queued calls that each merge a family': async ({ Thing, many }) => {
    const keeper = new Thing();
    const parts = many(() => keeper.child());
    await Promise.all(parts.map((part) => part.keepAsync(new Thing())));
  },
  'a long queue that is merged again and again': async ({ Thing, many }) => {
    const things = many(() => new Thing());
    const calls = things.slice(1).map((thing, i) => thing.keepAsync(things[i]));
    await Promise.all([...calls, ...many(() => things[0].waitWithAsync(things.at(-1), -1))]);
  },
  'calls on an array of handles, each of them busy': async ({ Thing, many }) => {
    const [thing, things] = [new Thing(), many(() => new Thing())];
    const calls = things.map((each) => each.idAsync());
    await Promise.all([...calls, thing.sumIdsAsync(things), thing.sumIdsAsync(things)]);
  },
  'callbacks that use the handles which their call holds': ({ Thing, many }) => {
    const things = many(() => new Thing());
    new Thing().visitHolding((value) => things[value - 1].reentrantId(), things.length, things);
  },
  'disposals in as many families': async ({ Thing, many }) => {
    const things = many(() => new Thing());
    await Promise.all(things.flatMap((thing) => [thing.idAsync(), thing[Symbol.asyncDispose]()]));
  },
  'disposals in one family': async ({ Thing, many }) => {
    const parent = new Thing();
    const things = many(() => parent.child());
    await Promise.all(things.flatMap((thing) => [thing.idAsync(), thing[Symbol.asyncDispose]()]));
  },
  'holders of one family, and calls that wait for them': async ({ Thing, haft, many }) => {
    const thing = new Thing();
    const hold = () => haft.exclusive(thing, () => thing.idAsync());
    await Promise.all(many(() => [hold(), haft.idle(thing)]).flat());
  },
  'one holder of many families': async ({ Thing, haft, many }) => {
    const things = many(() => new Thing());
    await haft.exclusive(things, () => Promise.all(things.map((thing) => thing.idAsync())));
  },
};

describe('the work of the queues stays in proportion', () => {
  for (const [title, shape] of Object.entries(shapes)) {
    isolated(
      `for ${title}`,
      `async ({ bind, graphSteps, haft }) => {
        const { Thing } = bind({ spec: { methods: ${JSON.stringify(methods)} } });
        const before = graphSteps();
        await (${shape})({ Thing, haft, many: (make) => Array.from({ length: ${SIZE} }, make) });
        const each = (graphSteps() - before) / ${SIZE};
        assert.ok(each >= 1 && each <= ${STEPS_EACH}, each + ' steps for each');
      }`,
    );
  }
});
