// Gives the name in a declaration its meaning. A class's thunk is carried along unopened: opening
// it while a class is being declared would make classes that name each other circular.

import type { NamedType } from './named-types.js';
import type { Declaration, ParsePart, PartOf, Word } from './parse.js';
import type { BuiltIns } from './scalars.js';
import type { IsLiteral } from './text.js';

/** The names that a prototype can use. */
export interface Scope {
  /** The library's `types`. */
  types: unknown;
  /** The C name of the class being declared; `never` outside a class. */
  own: string;
  /** `'*'` if that name hides its pointer, as `gzFile` does. */
  hidden: string;
  /** The C names of its ancestors. */
  ancestors: unknown;
}

/** A scope, reduced to what reading depends on. Scopes that agree in that share all their results. */
interface LexiconOf<Types, Own, Hidden, Ancestors> {
  types: Types;
  own: Own;
  hidden: Hidden;
  ancestors: Ancestors;
  /** The words that name a type here. */
  shadowed: Extract<Word, TypeNames<Types> | Own | Ancestors>;
  /** Whether these are surely all the names, so that any other is a mistake. */
  complete: string extends keyof Types | Ancestors
    ? false
    : Unnamed extends Ancestors
      ? false
      : IsSingle<Types>;
}

/** The same. Named directly in an alias, it would be another type for each alias, and share nothing. */
export type Lexicon<Types, Own, Hidden, Ancestors> = Types[] extends unknown
  ? LexiconOf<Types, Own, Hidden, Ancestors>
  : never;

/** Stands among the ancestors for a class whose C name is not known. */
export type Unnamed = '(unnamed)';

/** `IsSingle<{ a: 1 } | { b: 1 }>` is `false`: only some of its members have each key. */
type IsSingle<Types, Each = Types> = Each extends unknown
  ? keyof Each extends keyof Types
    ? true
    : false
  : never;

/** What is asked of a `Lexicon`. */
export interface Names extends Scope {
  shadowed: unknown;
  complete: unknown;
}

/** `NamesOf<S>` is the lexicon of any scope. */
export type NamesOf<S extends Scope> = Lexicon<S['types'], S['own'], S['hidden'], S['ancestors']>;

/** A class, or a thunk for one. Matching this does not open the thunk, as a call signature would. */
export type AnyFunction = CallableFunction | NewableFunction;

/**
 * `Shared<N>` is the library's own lexicon if that knows all the names of the class, and else `N`. What
 * need not tell the class from the others is then worked out once for the whole library.
 */
export type Shared<N extends Names> = [N['ancestors']] extends [never]
  ? N['own'] extends TypeNames<N['types']>
    ? N['types'][N['own']] extends AnyFunction
      ? Lexicon<N['types'], never, '', never>
      : N
    : N
  : N;

/** Where a name leads, once its typedefs are followed. */
interface Target<Meaning = { kind: string }, Stars = string, Constant = boolean, Status = unknown> {
  meaning: Meaning;
  stars: Stars;
  constant: Constant;
  status: Status;
}

/** A declaration with its typedefs followed. */
export interface Resolved<
  Meaning = { kind: string },
  Stars = string,
  Constant = boolean,
  Status = unknown,
  Levels = string,
  Words = unknown,
  Name = string,
  Sizes = unknown[],
  Fixed = string,
> {
  meaning: Meaning;
  /** Those of the typedefs too, but none for `[]`. */
  stars: Stars;
  constant: Constant;
  /** The meaning of the `status` or `cases` that it was named through, or `'none'`. */
  status: Status;
  /** The stars, with one more for `[]`: `'**'` for `char *argv[]`. */
  levels: Levels;
  words: Words;
  name: Name;
  sizes: Sizes;
  fixed: Fixed;
}

/** The meaning of a built-in name. */
export interface Scalar<Group> {
  kind: 'scalar';
  group: Group;
}

/** The meaning of a class, or of a thunk for one. */
export interface ClassEntry<Entry, Name = unknown> {
  kind: 'class';
  name: Name;
  entry: Entry;
}

/** The meanings that are one number in C. */
export type NumberKind = 'scalar' | 'enumeration' | 'flags';

/** The meanings that are a class. */
export type HandleKind = 'class' | 'own' | 'ancestor';

/** The meanings whose name stands for a whole pointer. */
export type PointerKind = 'bytes' | 'text' | 'array' | 'callback' | 'callable' | 'userData';

/** `Pointee<'**'>` is `'*'`. */
export type Pointee<Stars> = Stars extends `*${infer Rest}` ? Rest : '';

/** `TypeNames<Types>` is `'sqlite3' | 'status'`, or `never` if the keys are not known. */
export type TypeNames<Types> = string extends keyof Types ? never : keyof Types;

/** `Has<T, 'out' | 'inout'>` is `true` if the declaration says either. */
export type Has<T extends Resolved, Word> = Word & T['words'] extends never ? false : true;

/** `IsMany<T, false>` is `true` for `unchecked const point *`, as it is with a length. */
export type IsMany<T extends Resolved, HasLength> = 'unchecked' extends T['words']
  ? true
  : HasLength;

/** `MeaningOf<'unsigned long', 'uLong'>` is that text: an entry of `types` is a typedef, or else has a meaning. */
type MeaningOf<Entry, Name> = [Entry] extends [string]
  ? Entry
  : [Entry] extends [NamedType<infer Meaning>]
    ? Meaning extends { kind: string }
      ? Meaning
      : { kind: 'unknown' }
    : ClassEntry<Entry, Name>;

/** `Lookup<'uLong', N>` is `'unsigned long'`. A name that nothing declares is kept, to report it. */
type Lookup<Name, N extends Names> = Name extends N['own']
  ? { kind: 'own'; hidden: N['hidden'] }
  : Name extends TypeNames<N['types']>
    ? MeaningOf<N['types'][Name], Name>
    : Name extends N['ancestors']
      ? { kind: 'ancestor'; name: Name }
      : Name extends keyof BuiltIns
        ? Scalar<BuiltIns[Name]>
        : { kind: 'unknown'; undeclared: Name };

/** `Follow<'xmlDocPtr', '', false, N>` means the class of `xmlDoc`, with one star. */
type Follow<Name, Stars extends string, Constant, N extends Names, Status = 'none', Seen = never> =
  Lookup<Name, N> extends infer Found
    ? Found extends string
      ? Expand<Found, Stars, Constant, N, Status, Seen, Name>
      : Found extends { kind: 'status' | 'cases'; type: infer CType extends string }
        ? Expand<CType, Stars, Constant, N, Status extends 'none' ? Found : Status, Seen, Name>
        : Target<
            Found,
            Found extends { kind: 'own' | 'ancestor' } ? `${Stars}${N['hidden']}` : Stars,
            Constant,
            Status
          >
    : never;

/** `Expand<'const char *', …>` goes on from a typedef's text, unless it leads back to itself. */
type Expand<
  Text extends string,
  Stars extends string,
  Constant,
  N extends Names,
  Status,
  Seen,
  Name,
> = false extends (Name extends Seen ? false : IsLiteral<Text>)
  ? Target<{ kind: 'unknown' }, Stars, Constant, Status>
  : ParsePart<PartOf<Text>, N['shadowed']> extends infer Inner extends Declaration
    ? Follow<
        Inner['base'],
        `${Stars}${Inner['stars']}`,
        // As in C, `const` on a pointer's typedef says nothing about what it points to.
        Inner['constant'] extends true ? true : Inner['stars'] extends '' ? Constant : false,
        N,
        Status,
        Seen | Name
      >
    : never;

/** `Resolve<'uLong n', N>` means the scalar `unsigned long`. The text is one part of an outline. */
export type Resolve<Part extends string, N extends Names> =
  ParsePart<Part, N['shadowed']> extends Declaration<
    infer Words,
    infer Base,
    infer Constant,
    infer Stars extends string,
    infer Name extends string,
    infer Sizes extends unknown[],
    infer Fixed extends string
  >
    ? Follow<Base, Stars, Constant, N> extends Target<
        infer Meaning extends { kind: string },
        infer All extends string,
        infer IsConstant extends boolean,
        infer Status
      >
      ? Resolved<
          Meaning,
          All,
          IsConstant,
          Status,
          Sizes extends [] ? All : `${All}*`,
          Words,
          Name,
          Sizes,
          Fixed
        >
      : never
    : never;

/** `ResolveIn<'uLong', N>`: the same for a member or a variable, whose text need not be a literal. */
type ResolveIn<Text, N extends Names> = Text extends string
  ? IsLiteral<Text> extends true
    ? Resolve<PartOf<Text>, N>
    : Resolved<{ kind: 'unknown' }, '', false, 'none', '', never, '', [], ''>
  : never;

/** `ResolveText<'uLong', S>`: the same in any scope. */
export type ResolveText<Text, S extends Scope> = ResolveIn<Text, NamesOf<S>>;
