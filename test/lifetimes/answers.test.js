'use strict';
// A handle that a callback returns is used by C, as an argument of the call is.

const { isolated } = require('./support/isolated');

describe('a handle that a callback returns', () => {
  isolated('is in one thread at a time', async ({ arrival, bind, fails, haft }) => {
    const { Thing, c } = bind({
      types: { shower: haft.callback('object *(void)', { onError: null }) },
      spec: {
        methods: {
          ask: 'int object_ask(object *, shower)',
          askAsync: 'async int object_ask_then_wait(object *, shower, int gate)',
        },
      },
    });
    const [asker, other, given] = [new Thing(), new Thing(), new Thing()];
    const [child, id] = [asker.child(), asker.id()];
    assert.equal(await asker.askAsync(() => child, -1), id);

    const asking = asker.askAsync(() => given, 0);
    await arrival(0);
    fails('BUSY', () => given.id());
    fails('BUSY', () => other.ask(() => given));
    c.openGate(0);
    assert.equal(await asking, id);
    assert.equal(
      other.ask(() => given),
      given.id(),
    );
  });
});
