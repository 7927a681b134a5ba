// How one C value looks from JavaScript, in each direction. Object, array and union types are
// written out in the branches of conditionals, where they get no alias: editors show them plainly.

import type { AncestorNamed, Brand, HiddenStar, InstanceOf } from './brand.js';
import type { CallbackOf } from './callbacks.js';
import type { RecordOf } from './records.js';
import type {
  ClassEntry,
  HandleKind,
  Has,
  IsMany,
  NumberKind,
  Pointee,
  PointerKind,
} from './resolve.js';
import type { Resolved, ResolveText, Scalar, Scope } from './resolve.js';
import type { ByteGroup, Bytes, Memory, Scalars, TextGroup } from './scalars.js';
import type { FunctionOf } from './signature.js';

/** Whether a value goes into C or comes out of it. */
export type Direction = 'in' | 'out';

/** A scope that also knows what the class's own C name is in JavaScript. */
export interface ValueScope extends Scope {
  accepts: unknown;
  produces: unknown;
  /** The parent's instance type. */
  inherited: unknown;
}

/** `OrNull<string, T>` is `string | null` if the declaration says `nullable`. */
export type OrNull<Value, T extends Resolved> =
  Has<T, 'nullable'> extends true ? Value | null : Value;

/** `Storage<Enumeration, S>` is the scalar that holds it; other meanings stay as they are. */
export type Storage<Meaning, S extends Scope> = Meaning extends { type: infer CType }
  ? ResolveText<CType, S>['meaning']
  : Meaning;

/** `Single<Scalar<'int64'>, 'out', S>` is `bigint`: a value that is not behind a pointer. */
type Single<Meaning, Way extends Direction, S extends ValueScope, Constant = false> =
  Meaning extends Scalar<infer Group extends keyof Scalars>
    ? Scalars[Group][Way]
    : Meaning extends { kind: 'enumeration'; name: infer Name }
      ? Name | number
      : Meaning extends { kind: 'flags'; name: infer Name }
        ? Way extends 'in'
          ? readonly (Name | number)[] | number
          : (Name | number)[]
        : Meaning extends { kind: 'struct' | 'union' }
          ? RecordOf<Meaning, Way, S>
          : WholePointer<Meaning, Way, S, Constant>;

/** `WholePointer<{ kind: 'bytes' }, 'out', S, false>` is `Buffer`: a name that stands for a pointer. */
type WholePointer<
  Meaning,
  Way extends Direction,
  S extends ValueScope,
  Constant,
> = Meaning extends {
  kind: 'callback';
  prototype: infer Text extends string;
}
  ? CallbackOf<Text, S>
  : Meaning extends { kind: 'bytes' }
    ? Way extends 'in'
      ? Memory
      : Bytes
    : Meaning extends { kind: 'text' }
      ? string
      : Meaning extends { kind: 'userData'; value: infer Value }
        ? Value
        : Meaning extends { kind: 'array'; element: infer Element }
          ? Way extends 'in'
            ? Accepted<
                ResolveText<Element, S>,
                `${ResolveText<Element, S>['stars']}*`,
                true,
                S,
                Constant
              >
            : ArrayOf<ResolveText<Element, S>, S>
          : Meaning extends { kind: 'callable'; prototype: infer Text }
            ? FunctionOf<Text, S> & { readonly '~haft': { readonly '(callable)': true } } // Only one that came out of C may go in.
            : unknown;

/** `ArrayOf<ResolveText<'nullable char *', S>, S>` is `(string | null)[]`. */
type ArrayOf<Element extends Resolved, S extends ValueScope> = [
  Storage<Element['meaning'], S>,
  Element['stars'],
] extends [Scalar<infer Group extends keyof Scalars>, '']
  ? Scalars[Group]['array']
  : Received<Element, `${Element['stars']}*`, true, S>;

/** `IsOne<'*', false, T>` is `true`: without a size, `cursor *` is the address of one such handle. */
type IsOne<Hidden, HasLength, T extends Resolved> = [Hidden, HasLength, T['sizes']] extends [
  '*',
  false,
  [],
]
  ? true
  : false;

/** `HandleOut<Node, '**', '', false, T>` is `Node[]`; `nullable` is then about the elements. */
type HandleOut<Instance, Stars, Hidden, HasLength, T extends Resolved> = Stars extends '**'
  ? IsOne<Hidden, HasLength, T> extends true
    ? OrNull<Instance, T>
    : OrNull<Instance, T>[]
  : OrNull<Instance, T>;

/** `MemoryOut<Scalar<'double'>, true, S>` is `Float64Array`; without a length, `number`. */
type MemoryOut<Meaning, HasLength, S extends ValueScope> = Meaning extends { kind: 'unknown' }
  ? unknown
  : Storage<Meaning, S> extends Scalar<infer Group extends keyof Scalars>
    ? Group extends TextGroup
      ? string
      : Group extends ByteGroup
        ? Bytes
        : HasLength extends true
          ? Scalars[Group]['array']
          : Meaning extends Scalar<'wide'>
            ? string
            : Single<Meaning, 'out', S>
    : HasLength extends true
      ? Single<Meaning, 'out', S>[]
      : Single<Meaning, 'out', S>;

/** `Received<ResolveText<'nullable char *', S>, '*', false, S>` is `string | null`. */
export type Received<
  T extends Resolved,
  Stars extends string,
  HasLength,
  S extends ValueScope,
  Meaning = T['meaning'],
> = Meaning extends { kind: 'own' }
  ? HandleOut<S['produces'], Stars, S['hidden'], HasLength, T>
  : Meaning extends { kind: 'ancestor'; name: infer Name extends string }
    ? HandleOut<AncestorNamed<S['inherited'], Name>, Stars, S['hidden'], HasLength, T>
    : Meaning extends ClassEntry<infer Entry>
      ? HandleOut<
          InstanceOf<Entry>,
          `${Stars}${HiddenStar<InstanceOf<Entry>>}`,
          HiddenStar<InstanceOf<Entry>>,
          HasLength,
          T
        >
      : Stars extends ''
        ? OrNull<Single<Meaning, 'out', S>, T>
        : Meaning extends { kind: PointerKind }
          ? OrNull<Single<Meaning, 'out', S>, T>[]
          : Stars extends '*'
            ? OrNull<MemoryOut<Meaning, HasLength, S>, T>
            : [Meaning, Stars] extends [{ kind: NumberKind | 'struct' | 'union' }, '**']
              ? OrNull<
                  MemoryOut<
                    Meaning,
                    Meaning extends Scalar<'wide'> | { kind: 'struct' | 'union' } ? false : true,
                    S
                  >,
                  T
                >[]
              : unknown;

/** `HandleIn<Node, '**', '', false, T>` is `readonly Node[]`, and likewise. */
type HandleIn<Instance, Stars, Hidden, HasLength, T extends Resolved> = Stars extends '**'
  ? IsOne<Hidden, HasLength, T> extends true
    ? OrNull<Instance, T>
    : readonly OrNull<Instance, T>[]
  : OrNull<Instance, T>;

/** `BufferIn<'double', true>` is `Float64Array | readonly number[]`. */
type BufferIn<Group extends keyof Scalars, Constant> = [Group, Constant] extends ['char', true]
  ? string
  : Group extends ByteGroup | 'char'
    ? Memory
    : Constant extends true
      ? Group extends TextGroup
        ? string | Scalars[Group]['array']
        : | (Group extends 'wide' ? string : never)
          | Scalars[Group]['array']
          | readonly Scalars[Group]['in'][]
      : Scalars[Group]['array'];

/** `MemoryIn<Point, true, true, S>` is `readonly Point[]`; without a length, one `Point`. */
type MemoryIn<Meaning, HasLength, Constant, S extends ValueScope> =
  Storage<Meaning, S> extends Scalar<infer Group extends keyof Scalars>
    ? BufferIn<Group, Constant>
    : Meaning extends { kind: 'unknown' }
      ? unknown
      : HasLength extends true
        ? readonly Single<Meaning, 'in', S>[]
        : Single<Meaning, 'in', S>;

/** `Accepted<ResolveText<'const char *', S>, '*', false, S>` is `string`. */
export type Accepted<
  T extends Resolved,
  Stars extends string,
  HasLength,
  S extends ValueScope,
  Constant = T['constant'],
  Meaning = T['meaning'],
> = Meaning extends { kind: 'own' }
  ? HandleIn<S['accepts'], Stars, S['hidden'], HasLength, T>
  : Meaning extends { kind: 'ancestor'; name: infer Name extends string }
    ? HandleIn<Brand<Name>, Stars, S['hidden'], HasLength, T>
    : Meaning extends ClassEntry<infer Entry>
      ? HandleIn<
          InstanceOf<Entry>,
          `${Stars}${HiddenStar<InstanceOf<Entry>>}`,
          HiddenStar<InstanceOf<Entry>>,
          HasLength,
          T
        >
      : Stars extends ''
        ? OrNull<Single<Meaning, 'in', S, T['constant']>, T>
        : Meaning extends { kind: PointerKind }
          ? readonly OrNull<Single<Meaning, 'in', S, T['constant']>, T>[]
          : Stars extends '*'
            ? OrNull<MemoryIn<Meaning, HasLength, Constant, S>, T>
            : [Meaning, Stars] extends [Scalar<TextGroup>, '**']
              ? readonly OrNull<string, T>[]
              : [Meaning, Stars] extends [{ kind: NumberKind | 'struct' | 'union' }, '**']
                ? readonly OrNull<Exclude<MemoryIn<Meaning, false, Constant, S>, string>, T>[]
                : unknown;

/** `Argument<T, '*', false, S>` is `number` for `in const int *`: the words have their say too. */
export type Argument<T extends Resolved, Stars extends string, HasLength, S extends ValueScope> =
  Has<T, 'in' | 'inout'> extends false
    ? Accepted<T, Stars, IsMany<T, HasLength>, S>
    : [Stars, T['meaning']['kind']] extends ['**', NumberKind]
      ? Accepted<T, '*', true, S> // The address of a pointer to a buffer.
      : PointsToOne<T, HasLength> extends true
        ? Accepted<T, Pointee<Stars>, false, S>
        : Accepted<T, Stars, IsMany<T, HasLength>, S, true>;

/** `PointsToOne<T, false>` is `true` for `in int *` and `inout owned db **`, not for `in char *`. */
type PointsToOne<T extends Resolved, HasLength> = [T['sizes'], HasLength] extends [[], false]
  ? T['meaning'] extends Scalar<'void' | TextGroup> | { kind: HandleKind }
    ? Has<T, 'inout'>
    : T['meaning'] extends { kind: NumberKind }
      ? true
      : false
  : false;
