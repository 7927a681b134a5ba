'use strict';

const assert = require('node:assert/strict');
const { isolated } = require('./support/isolated');

describe('a declared subclass', () => {
  isolated('inherits methods, fields and the destructor, and passes for its parent', (kit) => {
    const { Shape, Round, Circle, Square } = require('./shapes').bindShapes(kit.path);
    const [circle, square] = [new Circle(), new Square()];
    assert.deepEqual([circle.roundId(), circle.idField, square.otherId(circle)], [1, 1, 1]);
    for (const [Class, expected] of [
      [Shape, true],
      [Round, true],
      [Circle, true],
      [Square, false],
    ]) {
      assert.deepEqual([Class.is(circle), circle instanceof Class], [expected, expected]);
    }
    circle.close();
    square.close();
    assert.deepEqual([kit.freed(), Circle.is(circle)], [[1, 2], true]);
  });

  isolated('is not stood in for by its parent or its sibling', ({ path, refused }) => {
    const { Shape, Round, Square } = require('./shapes').bindShapes(path);
    for (const other of [Shape.ofKind(0), new Square()]) {
      refused('TYPE', () => Round.prototype.roundId.call(other), /Round/);
    }
  });

  isolated('is the same handle when C returns it as its parent', ({ path }) => {
    const circle = new (require('./shapes').bindShapes(path).Circle)();
    assert.ok(circle.self() === circle);
  });

  for (const discriminator of ['kind', 'kindField']) {
    isolated(
      `is chosen for a result by a ${discriminator === 'kind' ? 'method' : 'field'}`,
      async ({ path, c }, discriminator) => {
        const { Shape } = require('./shapes').bindShapes(path, discriminator);
        const kinds = [0, 1, 2, 3, 4, 99];
        const names = ['Shape', 'Round', 'Round', 'Circle', 'Square', 'Shape'];
        const owned = kinds.map((kind) => Shape.ofKind(kind));
        const borrowed = kinds.map((kind) => owned[0].part(kind));
        const awaited = await Promise.all(kinds.map((kind) => Shape.ofKindAsync(kind)));
        for (const shapes of [owned, borrowed, awaited]) {
          assert.deepEqual(
            shapes.map((shape) => shape.constructor.name),
            names,
          );
          assert.deepEqual([shapes[3].radius, shapes[3].roundId()], [5, shapes[3].id()]);
        }
        for (const shape of [...owned, ...awaited]) shape.close();
        assert.equal(c.live(), 0);
      },
      { args: [discriminator] },
    );
  }

  isolated('is reached by a checked downcast', ({ path, haft, refused }) => {
    const { Shape, Round, Square } = require('./shapes').bindShapes(path);
    const shape = Shape.ofKind(3);
    assert.ok(haft.downcast(shape, Round) === shape);
    refused('TYPE', () => haft.downcast(shape, Square), /Square/);
    refused('TYPE', () => haft.downcast({}, Square));
    refused('TYPE', () => haft.downcast(shape, Date));
  });

  isolated('does not inherit a constructor that makes its parent', ({ Thing, lib, refused }) => {
    const Special = lib.handle('special', { extends: Thing });
    refused('TYPE', () => new Special());
  });

  isolated('is not what the static factory of its parent makes of another object', (kit) => {
    const { Round, Square } = require('./shapes').bindShapes(kit.path);
    let made;
    try {
      made = Round.ofKind(4);
    } catch (error) {
      assert.equal(error.code, 'ERR_HAFT_TYPE');
    }
    assert.ok(made === undefined || (Square.is(made) && !Round.is(made)));
  });

  isolated('tells its declaration, with what it inherits, without an instance', (kit) => {
    const { Shape, Round } = require('./shapes').bindShapes(kit.path);
    const declared = kit.haft.declarationOf(class extends Round {});
    assert.deepEqual(
      [declared.cName, declared.extends, declared.new, declared.close],
      ['round', Shape, 'owned round *object_new_kind(int = 1)', 'int object_free(shape *)'],
    );
    assert.equal(declared.methods.roundId, 'int object_id(round *)');
    assert.equal(declared.methods.id, 'int object_id(shape *)');
    assert.deepEqual(Object.keys(declared.statics), ['ofKind', 'ofKindAsync']);
    assert.deepEqual({ ...declared.fields }, { idField: 'int', kindField: 'int' });
    kit.fails('TYPE', () => kit.haft.declarationOf(Date));
    assert.equal(kit.c.entries(), 0);
  });
});

describe("a user's subclass", () => {
  isolated('has its fields and private members when C returns it', ({ bind }) => {
    const extend = (Base) =>
      class extends Base {
        #secret = this.id() * 10;
        notes = [];
        secret() {
          return this.#secret;
        }
      };
    const parent = new (bind({ extend }).Thing)();
    const [child, part] = [parent.child(), parent.part()];
    assert.deepEqual(
      [parent.secret(), child.secret(), part.secret(), child.notes],
      [10, 20, 30, []],
    );
    assert.equal(
      parent.lend((lent) => lent.secret()),
      40,
    );
  });

  isolated('is what a static factory called on it makes', async ({ Thing }) => {
    class Special extends Thing {
      #mark = true;
      static marked = (value) => value.#mark;
    }
    for (const made of [Special.make(), Special.open(0), await Special.makeAsync(-1)]) {
      assert.ok(Special.marked(made) && Special.is(made) && Thing.is(made));
      assert.equal(made.child().constructor, Thing);
    }
    assert.equal(Special.is(Thing.make()), false);
  });

  isolated('is not what a factory makes when it is called on something else', (kit) => {
    for (const receiver of [undefined, {}, Date, kit.bind().Thing]) {
      assert.equal(kit.Thing.make.call(receiver).constructor, kit.Thing);
    }
  });

  isolated('may be an abstract base with template methods, or a mixin', ({ Thing }) => {
    class Described extends Thing {
      constructor() {
        if (new.target === Described) throw new TypeError('abstract');
        super();
      }
      describe() {
        return `${this.noun()} ${this.id()}`;
      }
    }
    const Counting = (Base) =>
      class extends Base {
        #calls = 0;
        id() {
          this.#calls++;
          return super.id();
        }
        get calls() {
          return this.#calls;
        }
      };
    class Widget extends Counting(Described) {
      noun() {
        return 'widget';
      }
    }
    const [built, made] = [new Widget(), Widget.make()];
    assert.deepEqual([built.describe(), made.describe(), made.calls], ['widget 1', 'widget 2', 1]);
    assert.throws(() => new Described(), /abstract/);
  });

  isolated('has its own close() called by disposal', async ({ Thing, freed }) => {
    let calls = 0;
    class Flushing extends Thing {
      close() {
        calls++;
        super.close();
      }
    }
    new Flushing()[Symbol.dispose]();
    await new Flushing()[Symbol.asyncDispose]();
    assert.deepEqual([calls, freed()], [2, [1, 2]]);
  });

  isolated('cannot construct a class that has no `new`', ({ path, refused }) => {
    const { Shape } = require('./shapes').bindShapes(path);
    refused('TYPE', () => new Shape());
    refused('TYPE', () => new (class extends Shape {})());
  });
});

describe('a constructor that runs for a result', () => {
  for (const when of ['before', 'after']) {
    isolated(
      `releases the object if it throws ${when} super(), and the error explains the rule`,
      ({ Thing, haft, freed }, when) => {
        const mine = new Error('needs a name');
        class Named extends Thing {
          constructor(name) {
            if (!name && when === 'before') throw mine;
            super();
            if (!name) throw mine;
          }
        }
        assert.throws(() => Named.make(), { message: /no arguments/, cause: mine });
        assert.deepEqual([freed(), haft.liveHandles()], [[1], {}]);
        assert.equal(new Named('next').id(), 2);
      },
      { args: [when] },
    );
  }

  isolated('releases every result of the call if it throws for one', ({ bind, c }) => {
    let count = 0;
    const extend = (Base) =>
      class extends Base {
        field = ++count === 2 && assert.fail('mine');
      };
    assert.throws(() => bind({ extend }).Thing.openTwo(true));
    assert.equal(c.live(), 0);
  });

  isolated('releases the object if it returns something else', ({ Thing, c }) => {
    for (const callsSuper of [false, true]) {
      class Odd extends Thing {
        // oxlint-disable-next-line constructor-super -- leaving it out is the mistake under test
        constructor() {
          if (callsSuper) super();
          return {};
        }
      }
      assert.throws(() => Odd.make(), { code: /^ERR_HAFT_/ });
      assert.equal(c.live(), 0);
    }
  });

  isolated('adopts the pointer once, and only for the expected class', ({ Thing }) => {
    let depth = 0;
    class Nested extends Thing {
      constructor() {
        const outermost = depth++ === 0;
        const before = outermost ? [new Thing(), Thing.make()] : [];
        super();
        this.others = outermost ? [...before, new Nested(), Nested.make()] : [];
      }
    }
    const made = Nested.make();
    assert.deepEqual(
      [made, ...made.others].map((thing) => thing.id()),
      [1, 2, 3, 4, 5],
    );
  });

  isolated('may close the parent, or the handle itself', ({ bind, c }) => {
    let [early, late] = [];
    const extend = (Base) =>
      class extends Base {
        constructor() {
          early?.();
          super();
          late?.(this);
        }
      };
    const { Thing } = bind({ extend });
    for (const moment of ['early', 'late', 'itself']) {
      [early, late] = [];
      const parent = new Thing();
      if (moment === 'early') early = () => parent.close();
      else late = (self) => (moment === 'late' ? parent : self).close();
      assert.equal(parent.child().closed, true);
      parent.close();
      assert.equal(c.live(), 0);
    }
  });

  isolated('leaves a handle made by hand to the collector if it throws', async (kit) => {
    class Failing extends kit.Thing {
      field = assert.fail('mine');
    }
    kit.dropping(() => assert.throws(() => new Failing(), /mine/));
    await kit.collectUntil(() => kit.c.freedCount() === 1);
  });
});
