// Handle classes. A class's `extends` clause is checked while the classes that its thunks name may
// not exist yet, so nothing here opens a thunk until a member's own type is asked for.

/// <reference lib="esnext.disposable" preserve="true" />

import type { Brand, HiddenStar, InstanceOf, Level, MarksOf } from './brand.js';
import type { PropertiesOf } from './properties.js';
import type { Bytes } from './scalars.js';
import type { Arguments, Call, CallOf, HasReceiver, Result, ReturnsOwn } from './signature.js';

/** What every handle has. */
export interface Handle {
  /** Frees the C object, after its children. Closing again does nothing. */
  close(): void;
  /** Whether the handle was closed, consumed or has expired. */
  readonly closed: boolean;
  /** Closes the handle at the end of a `using` block. */
  [Symbol.dispose](): void;
  /** Closes the handle, and waits for its destructor. */
  [Symbol.asyncDispose](): Promise<void>;
}

/** Any handle class, whether or not it can be constructed. */
export interface HandleClass<Instance extends Handle = Handle> extends NewableFunction {
  readonly prototype: Instance;
  /** Whether `value` is a handle of this class or a subclass, open or closed. */
  is<Self>(this: { readonly prototype: Self }, value: unknown): value is Self;
}

/** What the compiler keeps of a call to `handle`. */
interface Spec {
  name: string;
  types: unknown;
  new: string | undefined;
  close: string | readonly string[] | undefined;
  methods: unknown;
  fields: unknown;
  extends: unknown;
  typedef: string | undefined;
  /** These two are optional, since published declaration files spell this type out and may lack them. */
  memory?: unknown;
  requires?: string;
}

/** A class whose handles own memory that JavaScript can see. */
type WithMemory = { memory: string | number | readonly unknown[] | true };

/** A class whose C name is written without a `*`. */
type Starless = { typedef: string } | WithMemory;

/** `Inherited<D>` is the parent's instance type, or `Handle` for a class without a parent. */
type Inherited<D extends Spec> = D['extends'] extends undefined ? Handle : InstanceOf<D['extends']>;

/** `Descent<D>` is `Shape`, with a brand that records it as the parent; else it is `Handle`. */
type Descent<D extends Spec> = D['extends'] extends undefined
  ? Handle
  : Brand<Level<Inherited<D>>, Inherited<D>> & Inherited<D>;

/** `Below<D, Shape>` is any handle whose class extends `Shape` as another C type. */
type Below<D extends Spec, Self> = Brand<Level<Descent<D>>, Self>;

/** `Marks<D>` is `'FILE' | 'int fclose(FILE *)'`: what tells this class from others like it. */
type Marks<D extends Spec> =
  | Literal<D['name']>
  | Literal<D['new']>
  | Literal<D['close'] extends readonly (infer Step)[] ? Step : D['close']>
  | (D extends Starless ? '(typedef)' : never)
  | (D extends { requires: infer Field } ? `(requires) ${Literal<Field>}` : never);

/** `Literal<'a' | undefined>` is `'a'`, and `Literal<string>` is `never`. */
type Literal<Text> = Text extends string ? (string extends Text ? never : Text) : never;

/** The names in a class's own prototypes. */
interface ClassScope<D extends Spec> {
  types: D['types'];
  own: Literal<D['name']>;
  hidden: D extends Starless ? '*' : HiddenStar<Inherited<D>>;
  ancestors: MarksOf<Inherited<D>>;
}

/** `HasEntry<D>` is `true` if `types` has this C name, and not for an ancestor's sake. */
type HasEntry<D extends Spec> =
  D['name'] extends Exclude<keyof D['types'], ClassScope<D>['ancestors']> ? true : false;

/** `Own<D>` is `Database` if `types` names that class, and otherwise the class as declared. */
type Own<D extends Spec> = D['name'] extends keyof D['types']
  ? InstanceOf<D['types'][D['name']]> extends Brand<Marks<D>>
    ? InstanceOf<D['types'][D['name']]>
    : DeclaredHandle<D>
  : DeclaredHandle<D>;

/** The same, with the class's own C name standing for its class in both directions. */
interface MemberScope<D extends Spec> extends ClassScope<D> {
  accepts: Own<D>;
  produces: Own<D>;
  inherited: Inherited<D>;
}

/** The same, for a call whose results take the class of what it was called on. */
interface SelfScope<D extends Spec, Self> extends ClassScope<D> {
  accepts: Own<D>;
  produces: Self;
  inherited: Inherited<D>;
}

/** `Side<'int ferror(FILE *)', D>` is `'instance'`; text that cannot be read may be on either. */
type Side<Text, D extends Spec> =
  Readable<Text, D> extends infer C extends Call
    ? HasReceiver<C> extends true
      ? 'instance'
      : 'static'
    : 'instance' | 'static';

/** `StaticNames<D>` is `'open'`. It is never `string`: a class cannot inherit that as a static. */
type StaticNames<D extends Spec> = {
  [Key in keyof D['methods']]: 'static' extends Side<D['methods'][Key], D> ? Literal<Key> : never;
}[keyof D['methods']];

/** `Readable<'int ferror(FILE *)', D>` is its `Call`, if the text and the C name are literals. */
type Readable<Text, D extends Spec> = string extends D['name']
  ? undefined
  : CallOf<Text & string, ClassScope<D>>;

/** `Method<'int ferror(FILE *)', D>` is `() => number`. */
type Method<Text, D extends Spec> =
  Readable<Text, D> extends infer C extends Call
    ? [ReturnsOwn<C>, HasEntry<D>] extends [true, false]
      ? <Self extends Handle>(
          this: Self | Below<D, Self>,
          ...args: Arguments<C, MemberScope<D>, true>
        ) => Result<C, SelfScope<D, Self>>
      : // Written as a method, so that a class may `declare` it with narrower parameters.
        { method(...args: Arguments<C, MemberScope<D>, true>): Result<C, MemberScope<D>> }['method']
    : (...args: unknown[]) => unknown;

/** `Static<'owned FILE *tmpfile(void)', D>` returns the class that it is called on. */
type Static<Text, D extends Spec> =
  Readable<Text, D> extends infer C extends Call
    ? ReturnsOwn<C> extends true
      ? <Self extends Handle>(
          this: { readonly prototype: Self },
          ...args: Arguments<C, MemberScope<D>, false>
        ) => Result<C, SelfScope<D, Self>>
      : (...args: Arguments<C, MemberScope<D>, false>) => Result<C, MemberScope<D>>
    : (...args: unknown[]) => unknown;

/** `Rebound<Promise<Handle | null>, Shape>` is `Promise<Shape | null>`. */
type Rebound<Value, Instance> =
  Value extends Promise<infer Settled>
    ? Promise<Rebound<Settled, Instance>>
    : Value extends unknown[]
      ? { [Index in keyof Value]: Rebound<Value[Index], Instance> }
      : [Value, Handle] extends [Handle, Value]
        ? Instance
        : Value;

/** `InheritedStatic<typeof Shape.parse, D>` returns a `Shape`: C does not make it this C type. */
type InheritedStatic<Member, D extends Spec> =
  ThisParameterType<Member> extends { readonly prototype: infer Self }
    ? [Member, Handle] extends [(this: never, ...args: infer Args) => infer Value, Self]
      ? (...args: Args) => Rebound<Value, Inherited<D>>
      : Member
    : Member;

/** `NewArguments<D>` is `[string]` for `status sqlite3_open(const char *, out …)`. */
type NewArguments<D extends Spec> = D['new'] extends string
  ? Readable<D['new'], D> extends infer C extends Call
    ? Arguments<C, MemberScope<D>, false>
    : unknown[]
  : D extends { memory: true }
    ? [size: number | bigint]
    : [];

/** `FieldsIn<'FILE' | '(requires) err'>` is `'err'`. The marks hold those of the ancestors too. */
type FieldsIn<Mark> = Mark extends `(requires) ${infer Field}` ? Field : never;

/** `Filled<[string, number?]>` is `[string, number | undefined]`, so that more can follow. */
type Filled<List, Done extends unknown[] = []> = List extends []
  ? Done
  : List extends [infer First, ...infer Rest]
    ? Filled<Rest, [...Done, First]>
    : unknown[] extends List
      ? unknown[]
      : List extends [(infer First)?, ...infer Rest]
        ? Filled<Rest, [...Done, First | undefined]>
        : never;

/** `ConstructorArguments<D>` is those of `new`, and then an object with the fields of `requires`. */
type ConstructorArguments<
  D extends Spec,
  Field = FieldsIn<Marks<D> | ClassScope<D>['ancestors']>,
> = [Field] extends [never]
  ? NewArguments<D>
  : [
      ...Filled<NewArguments<D>>,
      {
        readonly [Key in Field & keyof DeclaredHandle<D>]: Exclude<
          DeclaredHandle<D>[Key],
          undefined
        >;
      },
    ];

/** `Viewed<D>` has a `view` if the class says `memory`. */
type Viewed<D extends Spec> = D extends WithMemory
  ? {
      /** The memory itself, not a copy. It is emptied when the handle closes. */
      readonly view: Bytes;
    }
  : unknown;

/** A handle of a class that `handle` made. */
export type DeclaredHandle<D extends Spec> = {
  -readonly [
    Key in keyof D['methods'] as 'instance' extends Side<D['methods'][Key], D> ? Key : never
  ]: Method<D['methods'][Key], D>;
} & PropertiesOf<D['fields'], MemberScope<D>> &
  Viewed<D> &
  Brand<Marks<D>> &
  Descent<D>;

/** A class that `handle` made, to use as it is or to extend. */
export type DeclaredClass<D extends Spec> = {
  // The unused type parameter stops the compiler from reading the arguments in `extends`.
  new <_Deferred = unknown>(...args: ConstructorArguments<D>): DeclaredHandle<D>;
  readonly prototype: DeclaredHandle<D>;
  /** Whether `value` is a handle of this class or a subclass, open or closed. */
  is<Self>(this: { readonly prototype: Self }, value: unknown): value is Self;
} & {
  -readonly [Key in keyof D['methods'] as Key & StaticNames<D>]: Static<D['methods'][Key], D>;
} & {
  [
    Key in keyof D['extends'] as Key extends 'prototype' | 'is' | StaticNames<D> ? never : Key
  ]: InheritedStatic<D['extends'][Key], D>;
};
