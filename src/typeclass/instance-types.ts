// Types only: the methods that a user must write for a key.

import type { ContainerName, Containers, NameOf, Taken } from './container-types';
import type {
  AllDefaults,
  AllMembers,
  AnyTypeclass,
  BaseOf,
  Declaration,
  DeclarationOf,
  Declarations,
  Flat,
  Intersection,
  IsOverContainers,
  IsPair,
  Parents,
  RecordsOf,
  Refusing,
} from './declaration-types';
import type { Collection, Element, Holding, Listed, Supported, TypeOfKey } from './key-types';
import type {
  Bindings,
  Method,
  SignatureOf,
  Substitute,
  SubstituteEach,
  TypeFunction,
  Variables,
} from './signature';

/** `SeenAs<Collection<unknown[]>>` is `Element[]`: what the values of a key are to its instance. */
type SeenAs<Key> =
  Key extends Collection<infer Container, infer Of>
    ? Holding<Container, Of extends AnyTypeclass ? Supported<RecordsOf<Of>> & Element : Element>
    : TypeOfKey<Key>;

/**
 * `Opaque<unknown[]>` is `Element[]`. Callers get their own element type back, so an instance for
 * any array may not invent elements.
 */
// prettier-ignore
type Opaque<T> =
  [T, unknown[]] extends [unknown[], T] ? Element[]
  : [T, Set<unknown>] extends [Set<unknown>, T] ? Set<Element>
  : T;

/** `ResultOf<() => A>` is `A`. */
type ResultOf<Signature> = Signature extends (...args: never) => infer Result ? Result : never;

/** `Varies<ElementOf<A>>` is `true`, and `Varies<number>` is `false`. */
type Varies<Result> = [Substitute<Result, Bindings<Element[]>>] extends [
  Substitute<Result, Bindings<string[]>>,
]
  ? false
  : true;

/**
 * A method of a handle class, which takes the value as `this`. The second signature keeps this type
 * out of contextual typing, so that the parameters of a plain function beside it are still inferred.
 */
interface HandleMethod<T, Rest extends unknown[], Result> {
  (this: T, ...rest: Rest): Result;
  <_>(this: T, ...rest: Rest): Result;
}

/** `OrHandleMethod<(file: File) => number, File>` also admits `File.prototype.tell`. */
// prettier-ignore
type OrHandleMethod<Plain, T> =
  [T, Plain] extends [{ readonly closed: boolean }, (value: never, ...rest: infer Rest) => infer Result]
    ? [Extract<T[keyof T], (...rest: Rest) => Result>] extends [never] ? Plain
    : Plain | HandleMethod<T, Rest, Result>
  : Plain;

/** `Of<A, Item>` as an instance for `T` receives it. */
interface Received<T> extends TypeFunction {
  readonly output: Taken<NameOf<T>, this['input'], Element>;
}

/** `Of<A, Item>` as an instance for `T` returns it. One for a list of keys must suit them all. */
interface Returned<T> extends TypeFunction {
  readonly output: EachOf<NameOf<T>, this['input']>;
}

/** `EachOf<'array' | 'set', X>` is `X[] & Set<X>`. A container that is a union stays one. */
type EachOf<Name extends ContainerName, Item> =
  Intersection<Name extends unknown ? { it: Containers<Item, Element>[Name] } : never> extends {
    it: infer All;
  }
    ? All
    : never;

/** `Written<(value: A) => X, string, never>` is `(value: string) => X`, where `X` is opaque. */
type Written<Signature, T, U> = Signature extends (...args: infer Args) => infer Result
  ? keyof Signature extends never
    ? (
        ...args: SubstituteEach<Args, Bindings<T, U, T, U, Variables<Received<T>>>>
      ) => Substitute<Result, Bindings<T, U, T, U, Variables<Returned<T>>>>
    : Signature
  : never;

/** `Implementation<Method<(value: A) => number>, string, never>` is `(value: string) => number`. */
// prettier-ignore
type Implementation<Member, T, U> =
  Member extends Method<infer Signature>
    ? OrHandleMethod<Written<Signature, Varies<ResultOf<Signature>> extends true ? Opaque<T> : T, U>, T>
  : Written<SignatureOf<Member>, T, U>;

/** `Implementations<Members, 'flush', File, never>` may leave out `flush`. They get no `this`. */
type Implementations<Members, Optional, T, U> = Flat<
  {
    [Name in keyof Members as Exclude<Name, Optional>]: Implementation<Members[Name], T, U>;
  } & {
    [Name in keyof Members as Extract<Name, Optional>]?: Implementation<Members[Name], T, U>;
  }
>;

/** `MethodsFor<D, never, DateConstructor>` is what an instance for `Date` gives, superclasses included. */
export type MethodsFor<D extends Declaration, Optional, Keys> =
  IsPair<D> extends true
    ? Implementations<
        AllMembers<D>,
        Optional | AllDefaults<D>,
        SeenAs<Listed<Keys[0 & keyof Keys]>>,
        SeenAs<Listed<Keys[1 & keyof Keys]>>
      > &
        ThisType<void>
    : Implementations<AllMembers<D>, Optional | AllDefaults<D>, SeenAs<Listed<Keys>>, never> &
        ThisType<void>;

/** The third argument of `createInstance()`. */
export type UnregisteredMethods<
  Class extends AnyTypeclass,
  Keys,
  D extends Declaration = DeclarationOf<Class>,
> = MethodsFor<D, Exclude<keyof AllMembers<D>, keyof D['members']>, Keys>;

/** `TypesOf<D, [DateConstructor, null]>` is `Date | null`; with two parameters it is a pair. */
type TypesOf<D, Keys> =
  IsPair<D> extends true
    ? [TypeOfKey<Listed<Keys[0 & keyof Keys]>>, TypeOfKey<Listed<Keys[1 & keyof Keys]>>]
    : TypeOfKey<Listed<Keys>>;

/** `Unlisted<Date | number[]>` is `Date`: the types that are not containers. */
type Unlisted<T> = T extends unknown ? ([NameOf<T>] extends [never] ? T : never) : never;

/** `OutsideBase<D, DateConstructor>` is a sentence if `D` has a base that `Date` does not extend. */
type OutsideBase<
  D extends Declaration,
  Keys,
  Base = BaseOf<D | Declarations<Parents<D>>>,
> = unknown extends Base
  ? never
  : [TypesOf<D, Keys>] extends [Base]
    ? never
    : `is not a subtype of the base of ${D['name']}`;

/** `NoContainer<D, DateConstructor>` is a sentence if `D` is over containers. */
type NoContainer<D extends Declaration, Keys> =
  IsOverContainers<AllMembers<D>> extends true
    ? [Unlisted<TypesOf<D, Keys>>] extends [never]
      ? never
      : "is not a container yet: add declare module 'haft' { interface Containers<T> { name: Type<T> } }"
    : never;

/** `Keys & Admitted<D, Keys>` refuses keys that a typeclass cannot have an instance for. */
export type Admitted<D extends Declaration, Keys> = Refusing<
  OutsideBase<D, Keys> | NoContainer<D, Keys>
>;
