'use strict';
// A hierarchy over the fixture's objects, whose `kind` says which subclass each is.

const { library } = require('haft');

/** Binds the hierarchy anew. The `discriminator` is 'kind', a method, or 'kindField'. */
function bindShapes(path, discriminator = 'kind') {
  const lib = library(path, {
    types: { shape: () => Shape, round: () => Round, circle: () => Circle, square: () => Square },
  });
  class Shape extends lib.handle('shape', {
    close: 'int object_free(shape *)',
    discriminator,
    fields: { idField: 'int', kindField: 'int' },
    methods: {
      ofKind: 'owned shape *object_new_kind(int kind)',
      id: 'int object_id(shape *)',
      kind: 'int object_kind(shape *)',
      self: 'borrowed shape *object_self(shape *)',
      part: 'borrowed shape *object_new_part(shape *, int kind)',
      otherId: 'int object_other_id(shape *, shape *other)',
      idAsync: 'async int object_id(shape *)',
      ofKindAsync: 'async owned shape *object_new_kind(int kind)',
    },
  }) {}
  class Round extends lib.handle('round', {
    extends: Shape,
    when: [1, 2],
    new: 'owned round *object_new_kind(int = 1)',
    methods: { roundId: 'int object_id(round *)' },
  }) {}
  class Circle extends lib.handle('circle', {
    extends: Round,
    when: 3,
    new: 'owned circle *object_new_kind(int = 3)',
  }) {
    #radius = 5;
    get radius() {
      return this.#radius;
    }
  }
  class Square extends lib.handle('square', {
    extends: Shape,
    when: 4,
    new: 'owned square *object_new_kind(int = 4)',
    close: 'void object_free_and_clear(square **)',
  }) {}
  return { lib, Shape, Round, Circle, Square };
}

module.exports = { bindShapes };
