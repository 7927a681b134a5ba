// What the type of a handle records about its class, in a property that only the compiler sees.

/** `InstanceOf<() => typeof Database>` and `InstanceOf<typeof Database>` are `Database`. */
export type InstanceOf<Entry> = Entry extends () => infer Class
  ? InstanceOf<Class>
  : Entry extends abstract new (...args: never) => infer Instance
    ? Instance
    : Entry extends { prototype: infer Instance }
      ? Instance
      : unknown;

/** `Brand<'FILE'>` keeps apart classes whose methods are alike. A subclass adds to its parent's. */
export type Brand<Names extends string, Value = true> = Names[] extends unknown
  ? {
      /** For the compiler only: there is no such property at run time. */
      readonly '~haft': { readonly [Name in Names]: Value };
    }
  : never;

/** `MarksOf<File>` is `'FILE' | 'int fclose(FILE *)'`: the names in its brand. */
export type MarksOf<Instance> = Instance extends { '~haft': infer Marked } ? keyof Marked : never;

/** `HiddenStar<GzFile>` is `'*'` for a class with a `typedef`, and `''` for any other. */
export type HiddenStar<Instance> = Instance extends { '~haft': { '(typedef)': true } } ? '*' : '';

/**
 * `Level<Shape>` is `'^'`, and `Level<Circle>` is `'^^'` if `Circle` has `extends: Shape`. A class
 * with `extends` is branded with its parent under the parent's level, so with each of its ancestors.
 */
export type Level<Instance, Tried extends string = '^'> =
  Tried extends MarksOf<Instance> ? Level<Instance, `${Tried}^`> : Tried;

/** `AncestorNamed<Circle, 'shape'>` is `Shape`, and `AncestorNamed<Circle, 'circle'>` is `Circle`. */
export type AncestorNamed<Instance, Name extends string, At extends string = '^'> =
  Instance extends Brand<At, infer Ancestor>
    ? Ancestor extends Brand<Name>
      ? Ancestor
      : AncestorNamed<Instance, Name, `${At}^`>
    : Instance;
