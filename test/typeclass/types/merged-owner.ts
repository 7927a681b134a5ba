// A module that declares typeclasses, and lets others add to their types.

import { factory, method, typeclass } from 'haft';
import type { A, B } from 'haft';

export interface RandomInstances {}
export const Random = typeclass('Random', {
  random: factory<() => A>(),
  jitter: method<(value: A) => A>(),
})
  .instance(Number, { random: Math.random, jitter: (n) => n + Math.random() })
  .withInstances<RandomInstances>();

export interface ScaleInstances {}
export const Scale = typeclass(
  'Scale',
  { scale: method<(value: A, by: B) => A>() },
  { parameters: 2 },
).withInstances<ScaleInstances>();
