// How one C value looks from JavaScript, in each direction. Object, array and union types are
// written out in the branches of conditionals, where they get no alias: editors show them plainly.

import type { AncestorNamed, Brand, HiddenStar, InstanceOf } from './brand.js';
import type { CallbackOf } from './callbacks.js';
import type { ClassEntry, Has, Resolved, ResolveText, Scalar, Scope } from './resolve.js';
import type { ByteGroup, Bytes, Scalars } from './scalars.js';

/** A scope that also knows what the class's own C name is in JavaScript. */
export interface ValueScope extends Scope {
  accepts: unknown;
  produces: unknown;
  /** The parent's instance type. */
  inherited: unknown;
}

/** `OrNull<string, T>` is `string | null` if the declaration says `nullable`. */
type OrNull<Value, T extends Resolved> = Has<T, 'nullable'> extends true ? Value | null : Value;

/** `Storage<Enumeration, S>` is the scalar that holds it; other meanings stay as they are. */
type Storage<Meaning, S extends Scope> = Meaning extends { type: infer CType }
  ? ResolveText<CType, S>['meaning']
  : Meaning;

/** `Single<Scalar<'int64'>, 'out', S>` is `bigint`: a value that is not behind a pointer. */
type Single<Meaning, Way extends 'in' | 'out', S extends ValueScope> =
  Meaning extends Scalar<infer Group extends keyof Scalars>
    ? Scalars[Group][Way]
    : Meaning extends { kind: 'enumeration'; name: infer Name }
      ? Name | number
      : Meaning extends { kind: 'flags'; name: infer Name }
        ? Way extends 'in'
          ? readonly (Name | number)[] | number
          : (Name | number)[]
        : Meaning extends { kind: 'userData'; value: infer Value }
          ? Value
          : Meaning extends { kind: 'struct' | 'union'; members: infer Members }
            ? Way extends 'out'
              ? StructOut<Members, S>
              : Meaning extends { kind: 'union' }
                ? UnionIn<Members, S, Visible<Members, S>>
                : StructIn<Members, S, Exclude<keyof Members, Saying<Members, 'optional', S>>>
            : Meaning extends { kind: 'callback'; prototype: infer Text extends string }
              ? CallbackOf<Text, S>
              : Meaning extends { kind: 'bytes' }
                ? Bytes
                : Meaning extends { kind: 'text' }
                  ? string
                  : Meaning extends { kind: 'array'; element: infer Element }
                    ? ArrayOf<ResolveText<Element, S>, S>
                    : unknown;

/** `ArrayOf<ResolveText<'nullable char *', S>, S>` is `(string | null)[]`. */
type ArrayOf<Element extends Resolved, S extends ValueScope> = [
  Storage<Element['meaning'], S>,
  Element['stars'],
] extends [Scalar<infer Group extends keyof Scalars>, '']
  ? Scalars[Group]['array']
  : Received<Element, `${Element['stars']}*`, true, S>;

/** `HandleOut<Node, '**', T>` is `Node[]`; `nullable` is then about the elements. */
type HandleOut<Instance, Stars, T extends Resolved> = Stars extends '**'
  ? OrNull<Instance, T>[]
  : OrNull<Instance, T>;

/** `MemoryOut<Scalar<'double'>, true, S>` is `Float64Array`; without a length, `number`. */
type MemoryOut<Meaning, HasLength, S extends ValueScope> = Meaning extends { kind: 'unknown' }
  ? unknown
  : Storage<Meaning, S> extends Scalar<infer Group extends keyof Scalars>
    ? Group extends 'char'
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
  ? HandleOut<S['produces'], Stars, T>
  : Meaning extends { kind: 'ancestor'; name: infer Name extends string }
    ? HandleOut<AncestorNamed<S['inherited'], Name>, Stars, T>
    : Meaning extends ClassEntry<infer Entry>
      ? HandleOut<InstanceOf<Entry>, `${Stars}${HiddenStar<InstanceOf<Entry>>}`, T>
      : Stars extends ''
        ? OrNull<Single<Meaning, 'out', S>, T>
        : Stars extends '*'
          ? OrNull<MemoryOut<Meaning, HasLength, S>, T>
          : [Meaning, Stars] extends [Scalar<'char'>, '**']
            ? OrNull<string, T>[]
            : unknown;

/** `HandleIn<Node, '**', T>` is `readonly Node[]`; `nullable` is then about the elements. */
type HandleIn<Instance, Stars, T extends Resolved> = Stars extends '**'
  ? readonly OrNull<Instance, T>[]
  : OrNull<Instance, T>;

/** `BufferIn<'double', true>` is `Float64Array | readonly number[]`. */
type BufferIn<Group extends keyof Scalars, Constant> = [Group, Constant] extends ['char', true]
  ? string
  : Group extends ByteGroup | 'char'
    ? ArrayBufferView | ArrayBuffer | SharedArrayBuffer
    : Constant extends true
      ? Scalars[Group]['array'] | readonly Scalars[Group]['in'][]
      : Scalars[Group]['array'];

/** `Accepted<ResolveText<'const char *', S>, '*', false, S>` is `string`. */
export type Accepted<
  T extends Resolved,
  Stars extends string,
  HasLength,
  S extends ValueScope,
  Constant = T['constant'],
  Meaning = T['meaning'],
> = Meaning extends { kind: 'own' }
  ? HandleIn<S['accepts'], Stars, T>
  : Meaning extends { kind: 'ancestor'; name: infer Name extends string }
    ? HandleIn<Brand<Name>, Stars, T>
    : Meaning extends ClassEntry<infer Entry>
      ? HandleIn<InstanceOf<Entry>, `${Stars}${HiddenStar<InstanceOf<Entry>>}`, T>
      : Stars extends ''
        ? OrNull<Single<Meaning, 'in', S>, T>
        : Stars extends '*'
          ? OrNull<
              Storage<Meaning, S> extends Scalar<infer Group extends keyof Scalars>
                ? BufferIn<Group, Constant>
                : Meaning extends { kind: 'unknown' }
                  ? unknown
                  : HasLength extends true
                    ? readonly Single<Meaning, 'in', S>[]
                    : Single<Meaning, 'in', S>,
              T
            >
          : [Meaning, Stars] extends [Scalar<'char'>, '**']
            ? readonly OrNull<string, T>[]
            : unknown;

/** `Nested<number, ['2', '3'], 'out'>` is `number[][]`. */
type Nested<Element, Sizes, Way> = Sizes extends [unknown, ...infer Rest]
  ? Way extends 'in'
    ? readonly Nested<Element, Rest, Way>[]
    : Nested<Element, Rest, Way>[]
  : Element;

/** `Member<ResolveText<'double[6]', S>, 'out', S>` is `number[]`: also a field or a variable. */
export type Member<
  T extends Resolved,
  Way extends 'in' | 'out',
  S extends ValueScope,
  HasLength = false,
> = [T['meaning'], T['stars'], T['sizes']] extends [Scalar<'char'>, '', [unknown, ...infer Outer]]
  ? Nested<string, Outer, Way>
  : Nested<
      Way extends 'in'
        ? [T['meaning'], T['stars']] extends [Scalar<'char'>, '*']
          ? OrNull<string, T>
          : Accepted<T, T['stars'], false, S>
        : Received<T, T['stars'], HasLength, S>,
      T['sizes'],
      Way
    >;

/** `Saying<{ a: 'int'; b: 'optional int' }, 'optional', S>` is `'b'`. */
type Saying<Members, Word, S extends Scope> = {
  [Key in keyof Members]: Has<ResolveText<Members[Key], S>, Word> extends true ? Key : never;
}[keyof Members];

/** `Visible<{ a: 'int'; b: 'ignored int' }, S>` is `'a'`. */
type Visible<Members, S extends Scope> = Exclude<keyof Members, Saying<Members, 'ignored', S>>;

/** `Flat<{ a: 1 } & { b?: 2 }>` is `{ a: 1; b?: 2 }`. */
export type Flat<Parts> = Parts extends unknown ? { [Key in keyof Parts]: Parts[Key] } : never;

/** `StructOut<{ x: 'int'; pad: 'ignored int' }, S>` is `{ x: number }`. */
type StructOut<Members, S extends ValueScope> = Members extends unknown
  ? {
      -readonly [Key in keyof Members as Key extends Visible<Members, S> ? Key : never]: Member<
        ResolveText<Members[Key], S>,
        'out',
        S
      >;
    }
  : never;

/** `StructIn<{ x: 'int'; y: 'int' }, S, 'x'>` is `{ x: number; y?: number }`. */
type StructIn<Members, S extends ValueScope, Needed> = Flat<
  {
    -readonly [
      Key in keyof Members as Key extends Visible<Members, S> & Needed ? Key : never
    ]: Member<ResolveText<Members[Key], S>, 'in', S>;
  } & {
    -readonly [
      Key in keyof Members as Key extends Exclude<Visible<Members, S>, Needed> ? Key : never
    ]?: Member<ResolveText<Members[Key], S>, 'in', S> | undefined;
  }
>;

/** `UnionIn<{ i: 'int'; f: 'float' }, S, 'i' | 'f'>` needs `i` or `f`, and allows both. */
type UnionIn<Members, S extends ValueScope, Key> = Key extends unknown
  ? StructIn<Members, S, Key>
  : never;
