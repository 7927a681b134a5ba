// Structs and unions as plain objects. A member's type is worked out only when it is asked for, which
// is what lets a struct point to its own kind.

import type { Measures } from './parse.js';
import type { IsMany, NumberKind, Resolved, ResolveText, Scalar, Scope } from './resolve.js';
import type { ByteGroup, Memory, Scalars, TextGroup } from './scalars.js';
import type { Accepted, Direction, OrNull, Received, ValueScope } from './values.js';

/** `Flat<{ a: 1 } & { b?: 2 }>` is `{ a: 1; b?: 2 }`. */
export type Flat<Parts> = Parts extends unknown ? { [Key in keyof Parts]: Parts[Key] } : never;

/** `Nested<number, ['2', '3'], 'out'>` is `number[][]`. */
type Nested<Value, Sizes, Way> = Sizes extends [unknown, ...infer Rest]
  ? Way extends 'in'
    ? readonly Nested<Value, Rest, Way>[]
    : Nested<Value, Rest, Way>[]
  : Value;

/** `MeasuredIn<{ p: 'int *'; n: 'int = length(p)' }, S>` is `'p'`. */
export type MeasuredIn<Members, S extends Scope> = Measures<
  ResolveText<Members[keyof Members], S>['fixed']
>;

/** `IsTied<{ p: 'int *'; n: 'int = length(p)' }, 'p', T, S>` is `true`; an array's length is its own. */
type IsTied<Members, Key, T extends Resolved, S extends Scope> = [T['stars'], T['sizes']] extends [
  `*${string}`,
  [],
]
  ? Key extends MeasuredIn<Members, S>
    ? true
    : false
  : false;

/** `Pointed<T, false, S>` is `number` for `in int *`, and `Int32Array` for `unchecked int *`. */
type Pointed<T extends Resolved, HasLength, S extends ValueScope> = 'in' extends T['words']
  ? [T['meaning']['kind'], T['stars'], HasLength] extends [NumberKind, '*', false]
    ? T['meaning'] extends Scalar<ByteGroup>
      ? OrNull<Memory, T>
      : Accepted<T, '', false, S>
    : Accepted<
        T,
        T['stars'],
        IsMany<T, HasLength>,
        S,
        T['stars'] extends '*' ? true : T['constant']
      >
  : Accepted<T, T['stars'], IsMany<T, HasLength>, S>;

/** `ElementIn<T, false, false, S>` is `string` for `char *`, which as an argument is a buffer. */
type ElementIn<T extends Resolved, HasLength, Loose, S extends ValueScope> = [
  T['meaning'],
  T['stars'],
] extends [Scalar<infer Group extends TextGroup | 'wide'>, '*']
  ? [Group, HasLength] extends ['wide', true]
    ? Exclude<Pointed<T, true, S>, string>
    : OrNull<string, T>
  : [Loose, T['meaning']['kind'], T['levels']] extends [true, 'struct', '']
    ? Accepted<T, '', false, S, false, T['meaning'] & { init: true }>
    : Pointed<T, HasLength, S>;

/** `Contents<List, S>` is the meanings of the members of `List`. */
type Contents<Meaning, S extends Scope> = Meaning extends { members: infer Members }
  ? ResolveText<Members[keyof Members], S>['meaning']
  : never;

/** `Reachable<List, S>` is the same to any depth, with `List` itself. */
export type Reachable<Next, S extends Scope, Seen = never> = [Next] extends [Seen]
  ? Seen
  : Reachable<Contents<Next, S>, S, Seen | Next>;

/** `Linking<ResolveText<'node *', S>, S>` is marked as a link, if `node` leads back to itself. */
type Linking<T extends Resolved, S extends Scope> = [T['meaning']['kind'], T['stars']] extends [
  'struct' | 'union',
  `*${string}`,
]
  ? T['meaning'] extends Reachable<Contents<T['meaning'], S>, S>
    ? T & { meaning: { linked: T['meaning'] } }
    : T
  : T;

/** `Element<T, false, 'out', false, S>` is `number` for `double[6]`. */
type Element<T extends Resolved, HasLength, Way, Loose, S extends ValueScope> = Way extends 'in'
  ? ElementIn<T, HasLength, Loose, S>
  : Received<T, T['stars'], HasLength, S>;

/**
 * `Member<{ m: 'double[6]' }, 'm', 'out', S>` is `number[]`: also a field or a variable. It is `Loose`
 * in a struct with `init`, whose defaults reach into the structs that it holds by value.
 */
export type Member<
  Members,
  Key extends keyof Members,
  Way extends Direction,
  S extends ValueScope,
  Loose = false,
  T extends Resolved = ResolveText<Members[Key], S>,
> = T extends { meaning: Scalar<infer Group extends keyof Scalars>; stars: '' }
  ? T['sizes'] extends [unknown, ...infer Outer]
    ? Group extends TextGroup
      ? Nested<string, Outer, Way>
      : Nested<Scalars[Group][Way], T['sizes'], Way>
    : Scalars[Group][Way]
  : Nested<Element<Linking<T, S>, IsTied<Members, Key, T, S>, Way, Loose, S>, T['sizes'], Way>;

/** `Presence<ResolveText<'int = 3', S>>` is `'hidden'`. Coming out, what is optional is there. */
type Presence<T extends Resolved> = T extends { fixed: ''; words: infer Words }
  ? 'ignored' extends Words
    ? 'hidden'
    : 'optional' extends Words
      ? 'optional'
      : 'needed'
  : 'hidden';

/** `KeysThatAre<{ a: 'int'; b: 'optional int' }, 'optional', S>` is `'b'`. */
type KeysThatAre<Members, Wanted, S extends Scope> = {
  [Key in keyof Members]: Presence<ResolveText<Members[Key], S>> extends Wanted ? Key : never;
}[keyof Members];

/** `Visible<{ a: 'int'; b: 'ignored int' }, S>` is `'a'`. */
type Visible<Members, S extends Scope> = KeysThatAre<Members, 'needed' | 'optional', S>;

/** `ObjectOf<{ x: 'int'; y: 'int' }, 'x' | 'y', 'x', 'in', S>` is `{ x: number; y?: number }`. */
type ObjectOf<
  Members,
  Shown,
  Needed,
  Way extends Direction,
  S extends ValueScope,
  Loose = false,
> = [Shown] extends [Needed]
  ? { -readonly [Key in keyof Members as Key & Shown]: Member<Members, Key, Way, S, Loose> }
  : Flat<
      {
        -readonly [Key in keyof Members as Key & Shown & Needed]: Member<
          Members,
          Key,
          Way,
          S,
          Loose
        >;
      } & {
        -readonly [Key in keyof Members as Key & Exclude<Shown, Needed>]?:
          Member<Members, Key, Way, S, Loose> | (Way extends 'in' ? undefined : never);
      }
    >;

/** The meaning of a union with a tag. */
interface Tagged<Tag = string> {
  members: unknown;
  tag: Tag;
  when: unknown;
}

/** `Codes<readonly ['string', 7]>` is `'string' | 7`. */
type Codes<Listed> = Listed extends readonly (infer Code)[] ? Code : Listed;

/** `Names<readonly ['string', 7]>` is `'string'`: the codes that the compiler can narrow by. */
type Names<Listed> = Extract<Codes<Listed>, string | boolean>;

/** One state of a tagged union: the values of its tag, and the members that may or must be there. */
interface Variant<Code = unknown, Shown = unknown, Needed = unknown> {
  code: Code;
  shown: Shown;
  needed: Needed;
}

/**
 * `Variants<{ i: 'integer' }, 'integer' | number, 'out'>` has one for each member that a name selects,
 * and one for all other codes. A number cannot be excluded from `number`, so that one is less exact.
 */
type Variants<When, Code, Way, Other = Exclude<Code, Names<When[keyof When]>>> =
  | {
      [Key in keyof When]: [Names<When[Key]>] extends [never]
        ? never
        : Variant<Names<When[Key]>, Key, Key>;
    }[keyof When]
  | ([Other] extends [never]
      ? never
      : Variant<Other, Way extends 'in' ? keyof When : Numbered<When>, never>);

/** `Numbered<{ i: 'integer'; s: ['string', 7] }>` is `'s'`. */
type Numbered<When> = {
  [Key in keyof When]: Codes<When[Key]> extends string | boolean ? never : Key;
}[keyof When];

/** `Live<U, Variant<'integer', 'i', 'i'>, 'out', S>` is `{ i: number }`. */
type Live<
  U extends Tagged,
  V extends Variant,
  Way extends Direction,
  S extends ValueScope,
> = ObjectOf<U['members'], V['shown'] & Visible<U['members'], S>, V['needed'], Way, S>;

/** `Entry<'kind', 1, false>` is `{ kind: 1 }`. */
type Entry<Key, Value, Optional> = Optional extends true
  ? { [_ in Key & string]?: Value | undefined }
  : { [_ in Key & string]: Value };

/** `WithOwnTag<U, V, 'out', S>` is `{ kind: 'integer'; i: number }` for that variant. */
type WithOwnTag<
  U extends Tagged,
  V,
  Way extends Direction,
  S extends ValueScope,
> = V extends Variant ? Flat<Entry<U['tag'], V['code'], false> & Live<U, V, Way, S>> : never;

/** `BesideTag<'value', U, V, 'kind' | 'value', 'out', S>` is `{ kind: 'integer' } & { value: { i: number } }`. */
type BesideTag<Key, U extends Tagged, V, Needed, Way extends Direction, S extends ValueScope> =
  | (V extends Variant
      ? Entry<U['tag'], V['code'], false> &
          Entry<
            Key,
            Live<U, V, Way, S>,
            [(Key & Needed) | V['needed']] extends [never] ? true : false
          >
      : never)
  // Only a union that is left out can do without its tag.
  | ([Needed & (Key | U['tag'])] extends [never] ? Entry<Key | U['tag'], never, true> : never);

/** `TagOf<{ kind: 'int'; value: 'u' }, 'value', 'kind' | 'value', S>` is `'kind'`, if that is the tag of `u`. */
type TagOf<Members, Key extends keyof Members, Shown, S extends Scope> =
  ResolveText<Members[Key], S> extends {
    meaning: Tagged<infer Tag> & { members: infer Own };
    levels: '';
  }
    ? Exclude<Tag, keyof Own> & Shown
    : never;

/** `TaggedKeys<{ kind: 'int'; value: 'u' }, 'kind' | 'value', S>` is `'value'`. */
type TaggedKeys<Members, Shown, S extends Scope, Key = Shown> = Key extends keyof Members
  ? [TagOf<Members, Key, Shown, S>] extends [never]
    ? never
    : Key
  : never;

/** `States<Members, 'a' | 'b', Needed, 'out', S>` pairs each variant of `a` with each of `b`. */
type States<Members, Key, Needed, Way extends Direction, S extends ValueScope> = (
  Key extends keyof Members
    ? ResolveText<Members[Key], S>['meaning'] extends infer U extends Tagged<keyof Members & string>
      ? (
          state: BesideTag<
            Key,
            U,
            Variants<U['when'], Member<Members, U['tag'], Way, S>, Way>,
            Needed,
            Way,
            S
          >,
        ) => void
      : never
    : never
) extends (state: infer All) => void
  ? All
  : never;

/** `TaggedStructOf<Members, 'value', …>` has a variant for each state of its unions. */
type TaggedStructOf<
  Members,
  Unions extends keyof Members,
  Shown,
  Needed,
  Way extends Direction,
  S extends ValueScope,
  Loose,
> = [Unions] extends [never]
  ? ObjectOf<Members, Shown, Needed, Way, S, Loose>
  : Flat<
      States<Members, Unions, Needed, Way, S> &
        ObjectOf<
          Members,
          Exclude<Shown, Unions | TagOf<Members, Unions, Shown, S>>,
          Needed,
          Way,
          S,
          Loose
        >
    >;

/** `StructOf<{ x: 'int'; pad: 'ignored int' }, false, 'out', S>` is `{ x: number }`. */
type StructOf<
  Members,
  Loose,
  Way extends Direction,
  S extends ValueScope,
  Shown = Visible<Members, S>,
  Needed = Way extends 'out'
    ? Shown
    : Loose extends true
      ? never
      : KeysThatAre<Members, 'needed', S>,
> = ResolveText<Members[keyof Members], S>['meaning'] extends { kind: string; tag?: never }
  ? ObjectOf<Members, Shown, Needed, Way, S, Loose>
  : TaggedStructOf<Members, TaggedKeys<Members, Shown, S>, Shown, Needed, Way, S, Loose>;

/** `TaggedUnionOf<U, 'out', S>` is `{ i?: number; s?: string }` if its tag is out of sight. */
type TaggedUnionOf<
  U extends Tagged,
  Way extends Direction,
  S extends ValueScope,
> = U['tag'] extends infer Tag extends keyof U['members']
  ? WithOwnTag<U, Variants<U['when'], Member<U['members'], Tag, Way, S>, Way>, Way, S>
  : Live<U, Variant<never, keyof U['when'], never>, Way, S>;

/** `UnionIn<{ i: 'int'; f: 'float' }, 'i' | 'f', S>` needs `i` or `f`, and allows both. */
type UnionIn<Members, Shown, S extends ValueScope, Key = Shown> = Key extends unknown
  ? ObjectOf<Members, Shown, Key, 'in', S>
  : never;

/** `Spelt<S>` is the same scope without its name, so that a user's declaration file can spell it out. */
type Spelt<S> = S extends {
  types: infer Types;
  own: infer Own extends string;
  hidden: infer Hidden extends string;
  ancestors: infer Ancestors;
  accepts: infer Accepts;
  produces: infer Produces;
  inherited: infer Inherited;
}
  ? {
      types: Types;
      own: Own;
      hidden: Hidden;
      ancestors: Ancestors;
      accepts: Accepts;
      produces: Produces;
      inherited: Inherited;
    }
  : never;

/**
 * A struct or a union that leads back to its own kind, as in a list or a tree. It needs a name, or a
 * declaration file would have `any` in its place; the intersection is what keeps the name.
 */
export type Linked<Meaning, Way extends Direction, S extends ValueScope> = object &
  RecordOf<Meaning, Way, S>;

/** `RecordOf<Point, 'out', S>` is `{ x: number; y: number }`. */
export type RecordOf<Meaning, Way extends Direction, S extends ValueScope> = Meaning extends {
  linked: infer Target;
}
  ? Linked<Target, Way, Spelt<S>>
  : Meaning extends Tagged
    ? TaggedUnionOf<Meaning, Way, S>
    : Meaning extends { kind: infer Kind; members: infer Members }
      ? [Kind, Way] extends ['union', 'in']
        ? UnionIn<Members, Visible<Members, S>, S>
        : StructOf<Members, [Meaning, Way] extends [{ init: true }, 'in'] ? true : false, Way, S>
      : never;
