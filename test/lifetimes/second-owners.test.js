'use strict';

const assert = require('node:assert/strict');
const { withNodes } = require('./support/with-nodes');

describe('a borrowed handle that is met again through a second owner', () => {
  withNodes('expires when that owner invalidates', ({ Node }) => {
    const head = new Node();
    const [first, third] = [head.next(), head.at(3)];
    assert.equal(first.at(2), third);
    first.clear();
    assert.throws(() => third.use(), { code: 'ERR_HAFT_CLOSED', message: /moved on/ });
    assert.equal(first.use(), 1);
  });

  withNodes('expires when an owner of that owner invalidates', ({ Node }) => {
    const head = new Node();
    const [first, third] = [head.next(), head.at(3)];
    first.next().next();
    first.clear();
    assert.equal(third.closed, true);
  });

  withNodes('expires when that owner was only lent to a callback', ({ Node }) => {
    const head = new Node();
    const second = head.at(2);
    head.lend((first) => Number(first.next() === second));
    assert.equal(second.closed, false);
    head.next().clear();
    assert.equal(second.closed, true);
  });

  withNodes('expires when that owner lent it to a callback', ({ Node }) => {
    const head = new Node();
    const [first, second] = [head.next(), head.at(2)];
    assert.equal(
      first.lend((lent) => Number(lent === second)),
      1,
    );
    first.clear();
    assert.equal(second.closed, true);
  });

  withNodes('expires when that owner was found from it, by a `sibling` method', ({ Node }) => {
    const head = new Node();
    const second = head.at(2);
    const first = second.previousSibling();
    assert.equal(first.next(), second);
    first.clear();
    assert.deepEqual([first.closed, second.closed], [false, true]);
  });

  for (const fate of ['closed', 'collected']) {
    for (const invalidated of ['its owner', 'a new handle of it']) {
      withNodes(
        `expires when the second owner was ${fate}, and ${invalidated} invalidates`,
        async ({ Node, collect }, fate, invalidated) => {
          const head = new Node();
          const [first, third] = [head.next(), head.at(3)];
          (() => {
            const second = first.next();
            second.next();
            if (fate === 'closed') second.close();
          })();
          await collect();
          assert.equal(third.closed, false);
          (invalidated === 'its owner' ? first : head.at(2)).clear();
          assert.equal(third.closed, true);
        },
        fate,
        invalidated,
      );
    }
  }

  withNodes('is still found after thousands of other meetings were forgotten', ({ Node }) => {
    const head = new Node();
    const [first, third] = [head.next(), head.at(3)];
    const second = first.next();
    second.next();
    second.close();
    const [other, search] = [new Node(), new Node()];
    for (let i = 1; i <= 3000; i++) search.find(other.at(i)).close();
    first.clear();
    assert.equal(third.closed, true);
  });

  withNodes('takes its own children and views with it', ({ Node }) => {
    const head = new Node();
    const [first, second] = [head.next(), head.at(2)];
    const [child, bytes] = [second.child(), second.bytes(0, 8)];
    first.next();
    first.clear();
    assert.deepEqual([child.closed, bytes.length], [true, 0]);
  });

  withNodes('stands in the way of that invalidation while it is kept', ({ Node }) => {
    const [head, keeper] = [new Node(), new Node()];
    const [first, second] = [head.next(), head.at(2)];
    keeper.keep(second);
    first.next();
    assert.throws(() => first.clear(), { code: 'ERR_HAFT_BUSY' });
    second.close();
    assert.throws(() => first.clear(), { code: 'ERR_HAFT_BUSY' });
    assert.equal(keeper.use(), 1);
  });

  withNodes('outlives a second owner that merely closes, and does not delay it', (kit) => {
    const [head, search] = [new kit.Node(), new kit.Node()];
    const first = head.next();
    assert.equal(search.find(first), first);
    search.close();
    assert.deepEqual([first.use(), kit.live()], [1, 2]);
  });

  withNodes('is not ended by a handle that lies inside it', ({ Node }) => {
    const head = new Node();
    const first = head.next();
    const second = first.next();
    assert.equal(second.previous(), first);
    second.next().find(first);
    second.clear();
    assert.deepEqual([first.use(), second.use()], [1, 1]);
  });

  withNodes('does not take the invalidated handle with it, if each led to the other', (kit) => {
    const head = new kit.Node();
    const [first, second] = [head.next(), head.at(2)];
    assert.deepEqual([first.next() === second, second.previous() === first], [true, true]);
    first.clear();
    assert.deepEqual([first.closed, second.closed], [false, true]);
  });

  // The tests on Windows have no library but C's own.
  const withLibxml2 = process.platform === 'win32' ? it.skip : withNodes;
  withLibxml2('expires in libxml2 when the element that it lies in gets new content', () => {
    const xml = require('haft').library('xml2', {
      types: { xmlNode: () => Element, xmlAttr: () => Attribute },
    });
    const Attribute = xml.handle('xmlAttr', {});
    const Element = xml.handle('xmlNode', {
      methods: {
        child: 'borrowed xmlNode *xmlFirstElementChild(xmlNode *)',
        attribute: 'borrowed xmlAttr *xmlHasProp(const xmlNode *, const utf8 *)',
        setText: 'void xmlNodeSetContent(invalidates xmlNode *, const utf8 *)',
      },
    });
    const Document = xml.handle('xmlDoc', {
      new: 'owned xmlDoc *xmlParseDoc(const utf8 *)',
      close: 'void xmlFreeDoc(xmlDoc *)',
      methods: {
        root: 'borrowed xmlNode *xmlDocGetRootElement(const xmlDoc *)',
        withId: 'borrowed xmlAttr *xmlGetID(xmlDoc *, const utf8 *)',
      },
    });
    const document = new Document('<book><page xml:id="one"/></book>');
    const id = document.withId('one');
    assert.equal(document.root().child().attribute('id'), id);
    document.root().setText('blank');
    assert.equal(id.closed, true);
  });
});

describe('a counted object that has had several handles', () => {
  for (const handles of [2, 3, 50]) {
    withNodes(
      `guards a kept part from handle number ${handles}`,
      ({ Node, Counted }, handles) => {
        const [holder, keeper] = [new Node(), new Node()];
        let counted = new Counted();
        holder.keepCounted(counted);
        keeper.keep(counted.next());
        const earlier = [];
        while (earlier.push(counted) < handles) {
          counted.close();
          counted = holder.keptCounted();
        }
        assert.throws(() => counted.clear(), { code: 'ERR_HAFT_BUSY' });
        assert.deepEqual([keeper.use(), counted.references()], [1, 1]);
        assert.equal(earlier.filter((each) => each.closed).length, handles - 1);
      },
      handles,
    );
  }

  withNodes('still has the callbacks that an earlier handle was given', async (kit) => {
    const holder = new kit.Node();
    (() => {
      const first = new kit.Counted();
      holder.keepCounted(first);
      first.set(1, () => 7);
      first.close();
    })();
    const second = holder.keptCounted();
    holder.close();
    await kit.collect();
    assert.equal(second.run(1), 7);
  });

  withNodes('outlives the parent of an earlier handle, and delays its destructor', (kit) => {
    const [parent, holder] = [new kit.Node(), new kit.Node()];
    const first = parent.counted();
    holder.keepCounted(first);
    first.close();
    const second = holder.keptCounted();
    for (const each of [holder, parent]) each.close();
    assert.deepEqual([second.references(), kit.live()], [1, 2]);
    second.close();
    assert.equal(kit.live(), 0);
  });

  withNodes(
    'is one object to two handles that are open at once',
    async ({ lib, collect, live }) => {
      const { address } = lib.functions({ address: 'uintptr_t node_new(void)' });
      const Shared = lib.handle('shared', {
        new: 'owned shared *node_ref(uintptr_t)',
        ref: 'shared *node_ref(shared *)',
        close: 'void node_free(shared *)',
        methods: {
          next: 'borrowed node *node_next(shared *)',
          clear: 'void node_clear(invalidates shared *)',
          set: 'void node_set(shared *, int, kept handler)',
          run: 'int node_run(shared *, int)',
        },
      });
      const object = address();
      const [first, second] = [new Shared(object), new Shared(object)];
      const part = first.next();
      second.clear();
      assert.equal(part.closed, true);
      first.set(0, () => 7);
      first.close();
      await collect();
      assert.deepEqual([second.run(0), live()], [7, 1]);
    },
  );
});
