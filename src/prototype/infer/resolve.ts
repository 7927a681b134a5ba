// Gives the name in a declaration its meaning. A class's thunk is carried along unopened: opening
// it while a class is being declared would make classes that name each other circular.

import type { NamedType } from './named-types.js';
import type { Declaration, ParseDeclaration } from './parse.js';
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

/** A declaration with its typedefs followed. */
export interface Resolved<
  Meaning = { kind: string },
  Stars extends string = string,
  Constant = boolean,
  Source extends Declaration = Declaration,
  Status = unknown,
> {
  meaning: Meaning;
  /** Those of the typedefs too, but none for `[]`. */
  stars: Stars;
  constant: Constant;
  /** The same, with one more for `[]`: `'**'` for `char *argv[]`. */
  levels: Source['sizes'] extends [] ? Stars : `${Stars}*`;
  words: Source['type']['words'];
  name: Source['type']['name'];
  sizes: Source['sizes'];
  fixed: Source['fixed'];
  /** The meaning of the `status` or `cases` that it was named through, or `undefined`. */
  status: Status;
}

/** The meaning of a built-in name. */
export interface Scalar<Group> {
  kind: 'scalar';
  group: Group;
}

/** The meaning of a class, or of a thunk for one. */
export interface ClassEntry<Entry> {
  kind: 'class';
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

/** `Measures<T>` is `'data'` for `int = length(data) - 1`, and `never` without a `length`. */
export type Measures<T> = T extends { fixed: `${string}length{${infer Name}}${infer Rest}` }
  ? Name | Measures<{ fixed: Rest }>
  : never;

/** `TypeNames<S>` is `'sqlite3' | 'status'`, or `never` if the keys of `types` are not known. */
type TypeNames<S extends Scope> = string extends keyof S['types'] ? never : keyof S['types'];

/** `DeclaredIn<S>` is `'sqlite3' | 'status' | 'FILE'`: the names that shadow words. */
export type DeclaredIn<S extends Scope> = TypeNames<S> | S['own'] | S['ancestors'];

/** `Has<T, 'out' | 'inout'>` is `true` if the declaration says either. */
export type Has<T extends Resolved, Word> = Word & T['words'] extends never ? false : true;

/** `IsMany<T, false>` is `true` for `unchecked const point *`, as it is with a length. */
export type IsMany<T extends Resolved, HasLength> = 'unchecked' extends T['words']
  ? true
  : HasLength;

/** `Lookup<'uLong', S>` is `'unsigned long'`: a typedef's text, or else a meaning. */
type Lookup<Name, S extends Scope> = Name extends S['own']
  ? { kind: 'own'; hidden: S['hidden'] }
  : Name extends TypeNames<S>
    ? S['types'][Name] extends string
      ? S['types'][Name]
      : S['types'][Name] extends NamedType<infer Meaning>
        ? Meaning
        : ClassEntry<S['types'][Name]>
    : Name extends S['ancestors']
      ? { kind: 'ancestor'; name: Name }
      : Name extends keyof BuiltIns
        ? Scalar<BuiltIns[Name]>
        : { kind: 'unknown' };

/** `Follow<'xmlDocPtr', '', false, …>` means the class of `xmlDoc`, with one star. */
type Follow<
  Name,
  Stars extends string,
  Constant,
  Source extends Declaration,
  Status,
  S extends Scope,
  Seen,
> =
  Lookup<Name, S> extends infer Found
    ? Found extends string
      ? Expand<Found, Stars, Constant, Source, Status, S, Seen, Name>
      : Found extends { kind: 'status' | 'cases'; type: infer CType extends string }
        ? Expand<
            CType,
            Stars,
            Constant,
            Source,
            Status extends undefined ? Found : Status,
            S,
            Seen,
            Name
          >
        : Resolved<
            Found,
            Found extends { kind: 'own' | 'ancestor' } ? `${Stars}${S['hidden']}` : Stars,
            Constant,
            Source,
            Status
          >
    : never;

/** `Expand<'const char *', …>` goes on from a typedef's text, unless it leads back to itself. */
type Expand<
  Text extends string,
  Stars extends string,
  Constant,
  Source extends Declaration,
  Status,
  S extends Scope,
  Seen,
  Name,
> = [IsLiteral<Text>, Name extends Seen ? true : false] extends [true, false]
  ? ParseDeclaration<Text, DeclaredIn<S>> extends infer Inner extends Declaration
    ? Follow<
        Inner['type']['base'],
        `${Stars}${Inner['type']['stars']}`,
        // As in C, `const` on a pointer's typedef says nothing about what it points to.
        Inner['type']['constant'] extends true
          ? true
          : Inner['type']['stars'] extends ''
            ? Constant
            : false,
        Source,
        Status,
        S,
        Seen | Name
      >
    : never
  : Resolved<{ kind: 'unknown' }, Stars, Constant, Source, Status>;

/** `Resolve<ParseDeclaration<'uLong n', …>, S>` means the scalar `unsigned long`. */
export type Resolve<Source, S extends Scope> = Source extends Declaration
  ? Follow<
      Source['type']['base'],
      Source['type']['stars'],
      Source['type']['constant'],
      Source,
      undefined,
      S,
      never
    >
  : never;

/** `ResolveText<'uLong', S>`: the same from text, which need not be a literal. */
export type ResolveText<Text, S extends Scope> = Text extends string
  ? IsLiteral<Text> extends true
    ? Resolve<ParseDeclaration<Text, DeclaredIn<S>>, S> extends infer T extends Resolved
      ? T
      : never
    : Resolved<{ kind: 'unknown' }, '', false, ParseDeclaration<'', never>, undefined>
  : never;
