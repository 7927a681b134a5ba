/* oxlint-disable typescript/no-unsafe-declaration-merging -- addMethodSyntax adds the methods */
// A module that adds instances to typeclasses that it cannot edit.

import { addMethodSyntax, type MethodSyntax } from 'haft';
import { Equal, Hash, Order, Show, contramap, fromFields } from 'haft/standard';
import { Random, Scale } from './merged-owner.js';

export class Vector {
  constructor(readonly x: number) {}
}

declare module './merged-owner.js' {
  interface RandomInstances {
    vector: Vector;
  }
  interface ScaleInstances {
    vector: [Vector, number];
  }
}
Random.instance(Vector, {
  random: () => new Vector(Random.for(Number).random()),
  jitter: (v) => v,
});
Scale.instance([Vector, Number], { scale: (v, by) => new Vector(v.x * by) });

declare module 'haft/standard' {
  interface ShowInstances {
    vector: Vector;
  }
  interface EqualInstances {
    vector: Vector;
  }
  interface OrderInstances {
    vector: Vector;
  }
}
Show.instance(Vector, fromFields(Show, { x: Number }));
Equal.instance(Vector, fromFields(Equal, { x: Number }));
Hash.instance(Vector, fromFields(Hash, { x: Number }));
Order.instance(
  Vector,
  contramap(Order.for(Number), (v: Vector) => v.x),
);

export interface Vector extends MethodSyntax<typeof Order, Vector> {}
addMethodSyntax(Order, Vector);
