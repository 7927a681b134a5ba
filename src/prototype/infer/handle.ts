// Handle classes. A class's `extends` clause is checked while the classes that its thunks name may
// not exist yet, so nothing here opens a thunk until a member's own type is asked for.

/// <reference lib="esnext.disposable" preserve="true" />

import type { Brand, HiddenStar, InstanceOf, Level, MarksOf } from './brand.js';
import type { PropertiesOf } from './properties.js';
import type { AnyFunction, Lexicon, Names, TypeNames, Unnamed } from './resolve.js';
import type { IsLiteral } from './text.js';
import type { Bytes } from './scalars.js';
import type {
  Arguments,
  CallOf,
  HasReceiver,
  IsReadable,
  Result,
  ReturnsOwn,
} from './signature.js';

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

/** `Says<'int', string>` is `true`. Without `strictNullChecks`, `undefined` too would pass for any kind. */
type Says<Option, Kind> = [Option] extends [undefined]
  ? false
  : [Option] extends [Kind]
    ? true
    : false;

/** `HasMemory<8>` is `true`: the handles own memory that JavaScript can see. */
type HasMemory<Memory> = Says<Memory, string | number | readonly unknown[] | true>;

/** `IsStarless<'int', undefined>` is `true`: the C name is written without a `*`. */
type IsStarless<Typedef, Memory> = Says<Typedef, string> extends true ? true : HasMemory<Memory>;

/** `ParentOf<typeof Shape>` is `Shape`, and `ParentOf<undefined>` is `Handle`. */
type ParentOf<Parent> = [Parent] extends [undefined] ? Handle : InstanceOf<Parent>;

/** `Inherited<D>` is the parent's instance type, or `Handle` for a class without a parent. */
type Inherited<D extends Spec> = ParentOf<D['extends']>;

/** `Descent<D>` is `Shape`, with a brand that records it as the parent; else it is `Handle`. */
type Descent<D extends Spec> = D['extends'] extends undefined
  ? Handle
  : Brand<Level<Inherited<D>>, Inherited<D>> & Inherited<D>;

/** `Below<Shape, '^'>` is any handle whose class extends `Shape` as another C type. */
type Below<Self, At extends string> = Brand<At, Self>;

/** `Marks<D>` is `'FILE' | 'int fclose(FILE *)'`: what tells this class from others like it. */
type Marks<D extends Spec> =
  | Literal<D['name']>
  | Unknowns<D['name'], D['extends']>
  | Literal<D['new']>
  | Literal<D['close'] extends readonly (infer Step)[] ? Step : D['close']>
  | (IsStarless<D['typedef'], D['memory']> extends true ? '(typedef)' : never)
  | (D extends { requires: infer Field } ? `(requires) ${Literal<Field>}` : never);

/** `Unknowns<string, undefined>` is `Unnamed`, as it is for a parent that is only a `HandleClass`. */
type Unknowns<Name, Parent> =
  IsLiteral<Name & string> extends false
    ? Unnamed
    : [Parent, keyof Parent] extends [undefined, never]
      ? never
      : [MarksOf<ParentOf<Parent>>] extends [never]
        ? Unnamed
        : never;

/** `Literal<'a' | undefined>` is `'a'`, and `Literal<string>` is `never`. */
type Literal<Text> = Text extends undefined
  ? never
  : Text extends string
    ? string extends Text
      ? never
      : Text
    : never;

/** The names in the prototypes of a class with these options. */
export type ClassNames<Types, Name, Parent, Typedef, Memory> = Lexicon<
  Types,
  Literal<Name>,
  IsStarless<Typedef, Memory> extends true ? '*' : HiddenStar<ParentOf<Parent>>,
  MarksOf<ParentOf<Parent>> | Unknowns<Name, Parent>
>;

/** The same, from a spec. */
type NamesIn<D extends Spec> = ClassNames<
  D['types'],
  D['name'],
  D['extends'],
  D['typedef'],
  D['memory']
>;

/** The same, as a scope to add to. */
interface ClassScope<D extends Spec> {
  types: D['types'];
  own: NamesIn<D>['own'];
  hidden: NamesIn<D>['hidden'];
  ancestors: NamesIn<D>['ancestors'];
}

/** `HasEntry<D>` is `true` if `types` has this C name, and not for an ancestor's sake. */
type HasEntry<D extends Spec> =
  D['name'] extends TypeNames<D['types']>
    ? D['name'] extends ClassScope<D>['ancestors']
      ? false
      : true
    : false;

/** One method or field. */
interface Row<Key, Text> {
  key: Key;
  text: Text;
}

/** `Rows<{ a: 'int' }>` is `Row<'a', 'int'>`. */
type Rows<Texts> = { [Key in keyof Texts]: Row<Key, Texts[Key]> }[keyof Texts];

/** `Table<Row<'a', 'int'>>` is `{ a: 'int' }`. */
type Table<All> = [All] extends [unknown]
  ? {
      readonly [
        Each in All as Each extends Row<infer Key extends PropertyKey, unknown> ? Key : never
      ]: Each extends Row<unknown, infer Text> ? Text : never;
    }
  : never;

/** A spec, from its parts. */
type SpecOf<Name, Types, New, Close, Methods, Fields, Parent, Typedef, Memory, Requires> = [
  Name,
] extends [unknown]
  ? {
      name: Name;
      types: Types;
      new: New;
      close: Close;
      methods: Methods;
      fields: Fields;
      extends: Parent;
      typedef: Typedef;
      memory: Memory;
      requires: Requires;
    }
  : never;

/**
 * `Detached<D>` is the same spec, rebuilt from its strings. The compiler copies an object literal in
 * an `extends` clause for each subclass, and would work out every member again and compare the copies.
 * A copy lacks the doc comments, which do not matter where an entry stands for the class.
 */
type Detached<D extends Spec> =
  HasEntry<D> extends true
    ? SpecOf<
        D['name'],
        D['types'],
        D['new'],
        D['close'],
        Table<Rows<D['methods']>>,
        Table<Rows<D['fields']>>,
        D['extends'],
        D['typedef'],
        D['memory'],
        D['requires'] & string
      >
    : D;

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

/** `Listed<D>` is `Reader` if `types` has that class under another name. It opens every thunk. */
type Listed<D extends Spec, Entry = D['types'][TypeNames<D['types']>]> = Entry extends AnyFunction
  ? [MarksOf<InstanceOf<Entry>>, MarksOf<DeclaredHandle<D>>, keyof DeclaredHandle<D>] extends [
      MarksOf<DeclaredHandle<D>>,
      MarksOf<InstanceOf<Entry>>,
      keyof InstanceOf<Entry>,
    ]
    ? InstanceOf<Entry>
    : never
  : never;

/** `Side<'int ferror(FILE *)', N>` is `'instance'`; text that cannot be read may be on either. */
type Side<Text, N extends Names> = Text extends string
  ? CanRead<Text, N> extends true
    ? HasReceiver<Text, N> extends true
      ? 'instance'
      : 'static'
    : 'instance' | 'static'
  : 'instance' | 'static';

/** `StaticNames<D>` is `'open'`. It is never `string`: a class cannot inherit that as a static. */
type StaticNames<D extends Spec, N extends Names = NamesIn<D>> = {
  [Key in keyof D['methods']]: 'static' extends Side<D['methods'][Key], N> ? Literal<Key> : never;
}[keyof D['methods']];

/** `CanRead<'int ferror(FILE *)', N>` is `true` if the text and the C name are literals. */
type CanRead<Text extends string, N extends Names> = [N['own']] extends [never]
  ? false
  : IsReadable<Text>;

/** `Read<'int ferror(FILE *)', D>` is its `Call`. */
type Read<Text extends string, D extends Spec> = CallOf<Text, NamesIn<D>>;

/** `Method<'int ferror(FILE *)', D>` is `() => number`. */
type Method<Text, D extends Spec> = Text extends string
  ? CanRead<Text, NamesIn<D>> extends true
    ? (HasEntry<D> extends true ? false : ReturnsOwn<Read<Text, D>>) extends true
      ? <Self extends Handle>(
          this: Self | Below<Self, Level<Descent<D>>>,
          ...args: Arguments<Read<Text, D>, MemberScope<D>, true>
        ) => Result<Read<Text, D>, SelfScope<D, [Listed<D>] extends [never] ? Self : Listed<D>>>
      : // Written as a method, so that a class may `declare` it with narrower parameters.
        {
          method(
            ...args: Arguments<Read<Text, D>, MemberScope<D>, true>
          ): Result<Read<Text, D>, MemberScope<D>>;
        }['method']
    : (...args: unknown[]) => unknown
  : never;

/** `Static<'owned FILE *tmpfile(void)', D>` returns the class that it is called on. */
type Static<Text, D extends Spec> = Text extends string
  ? CanRead<Text, NamesIn<D>> extends true
    ? ReturnsOwn<Read<Text, D>> extends true
      ? <Self extends Handle>(
          this: { readonly prototype: Self },
          ...args: Arguments<Read<Text, D>, MemberScope<D>, false>
        ) => Result<Read<Text, D>, SelfScope<D, Self>>
      : (
          ...args: Arguments<Read<Text, D>, MemberScope<D>, false>
        ) => Result<Read<Text, D>, MemberScope<D>>
    : (...args: unknown[]) => unknown
  : never;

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
type NewArguments<D extends Spec> =
  Says<D['new'], string> extends true
    ? CanRead<D['new'] & string, NamesIn<D>> extends true
      ? Arguments<Read<D['new'] & string, D>, MemberScope<D>, false>
      : unknown[]
    : Says<D['memory'], true> extends true
      ? [size: number | bigint]
      : [];

/** `FieldsIn<'FILE' | '(requires) err'>` is `'err'`. The marks hold those of the ancestors too. */
type FieldsIn<Mark> = Mark extends `(requires) ${infer Field}` ? Field : never;

/** `Filled<[path: string, mode?: number]>` is `[path: string, mode: number | undefined]`, so that more can follow. */
type Filled<List extends unknown[], Whole extends unknown[] = Required<List>> = {
  [Index in keyof Whole]: List[Index & keyof List];
};

/** `ConstructorArguments<D>` is those of `new`, and then an object with the fields of `requires`. */
type ConstructorArguments<
  D extends Spec,
  Field = FieldsIn<Marks<D> | ClassScope<D>['ancestors']>,
> = [Field] extends [never]
  ? NewArguments<D>
  : [
      ...Filled<NewArguments<D>>,
      fields: {
        readonly [Key in Field & keyof DeclaredHandle<D>]: Exclude<
          DeclaredHandle<D>[Key],
          undefined
        >;
      },
    ];

/** `Viewed<D>` has a `view` if the class says `memory`. */
type Viewed<D extends Spec> =
  HasMemory<D['memory']> extends true
    ? {
        /** The memory itself, not a copy. It is emptied when the handle closes. */
        readonly view: Bytes;
      }
    : unknown;

/** `MethodsOf<{ tell: 'long ftell(FILE *)' }, N, D>` is `{ tell: () => number }`. */
type MethodsOf<Texts, N extends Names, D extends Spec> = {
  -readonly [Key in keyof Texts as 'instance' extends Side<Texts[Key], N> ? Key : never]: Method<
    Texts[Key],
    D
  >;
};

/** A handle of a class that `handle` made. */
export type DeclaredHandle<D extends Spec> = MethodsOf<D['methods'], NamesIn<D>, Detached<D>> &
  PropertiesOf<D['fields'], MemberScope<Detached<D>>, Detached<D>['fields']> &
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
