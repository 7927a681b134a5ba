// What can be wrong with one parameter or result, and the sentence that says so; `''` if nothing is.
//
// The run-time checker has the last word, so a rule fires only where that would surely refuse: in
// doubt, as with a name whose meaning is one of several, it keeps quiet. No rule opens a thunk.

import type { AnyFunction, ClassEntry, Has, Names, NumberKind, Resolved } from './resolve.js';
import type { ResolveText, Scalar, TypeNames } from './resolve.js';
import type { BuiltIns, ByteGroup, Scalars, Specifier, TextGroup } from './scalars.js';
import type { HasLength } from './signature.js';
import type { Unindented } from './text.js';
import type { Storage } from './values.js';

/** `Label<T, ' void *'>` is `"'void *'"`, or the name in quotes if there is one. */
type Label<T extends Resolved, Part extends string> = T['name'] extends ''
  ? `'${Unindented<Part>}'`
  : `'${T['name']}'`;

/** `Undeclared<T, 'nit n', false, N>` names the type. What is `Unused` may point to any. */
export type Undeclared<T extends Resolved, Part, Unused, N extends Names> = T['meaning'] extends {
  undeclared: infer Name extends string;
}
  ? '' extends Name
    ? ''
    : Name extends `(stray) ${infer Stray}`
      ? UnknownWord<Stray>
      : [T['name'], Part] extends [
            TypeName<N>,
            `${string}${Name} ${'const ' | ''}${T['name']}${string}`,
          ]
        ? UnknownWord<Name>
        : true extends Unused & (T['levels'] extends '' ? false : true)
          ? ''
          : Name extends 'long double'
            ? `'${Name}' is not a supported type`
            : `unknown type '${Name}': correct its spelling, or declare it in the library's types`
  : '';

/** `UnknownWord<'nulable'>` says what else it may be. */
type UnknownWord<Name extends string> =
  `unknown word '${Name}': correct its spelling, or leave it out if it is a macro`;

/** What begins a type. An unknown name before one was meant as a word. */
type TypeName<N extends Names> =
  Specifier | 'struct' | keyof BuiltIns | TypeNames<N['types']> | N['own'];

/** `IsHandle<ClassEntry<() => typeof Db>, N>` is `true`, as for a callable and an array of handles. */
type IsHandle<Meaning, N extends Names> = [Meaning] extends [
  { kind: 'own' | 'ancestor' | 'callable' } | ClassEntry<AnyFunction>,
]
  ? true
  : [Meaning] extends [{ kind: 'array'; element: infer Element }]
    ? ResolveText<Element, N>['meaning'] extends { kind: 'array' }
      ? false
      : IsHandle<ResolveText<Element, N>['meaning'], N>
    : false;

/** `Unowned<T, 'the result', N>` asks who owns a handle that comes out of C. */
export type Unowned<T extends Resolved, What extends string, N extends Names> =
  Has<T, 'owned' | 'borrowed' | 'static'> extends true
    ? ''
    : IsHandle<T['meaning'], N> extends true
      ? T['meaning']['kind'] extends 'callable'
        ? `say who owns ${What}: borrowed or static`
        : `say who owns ${What}: owned, borrowed or static`
      : '';

/** `IsBytes<T, '*'>` is `true` for `const void *`, which has no end that haft could find. */
type IsBytes<T extends Resolved, Stars> =
  T['meaning'] extends Scalar<ByteGroup>
    ? T['stars'] extends Stars
      ? T['sizes'] extends []
        ? true
        : false
      : false
    : false;

/** `Coming<T, '*', 'the result', 'return', never, N>` judges a value that a function gives. */
export type Coming<
  T extends Resolved,
  Stars,
  What extends string,
  Name extends string,
  Measured,
  N extends Names,
> =
  true extends MayBeErrorObject<T['status']>
    ? ''
    : IsBytes<T, Stars> extends true
      ? Name extends Measured
        ? ''
        : Endless<What, Name>
      : T['meaning']['kind'] extends 'scalar'
        ? ''
        : Unowned<T, What, N>;

/** `MayBeErrorObject<Status>` is `true` if its `ok` may be `null`. haft frees such a one itself. */
type MayBeErrorObject<Status> = Status extends { returns: infer Returns }
  ? null extends Returns
    ? true
    : false
  : false;

/** `Called<''>` is `'name'`, which stands for the one that a parameter lacks. */
type Called<Name extends string> = Name extends '' ? 'name' : Name;

/** `Endless<'the result', 'return'>` asks for the length of bytes that C gives. */
export type Endless<
  What extends string,
  Name extends string,
> = `haft cannot tell how long ${What} is: tie it with = length(${Called<Name>}), name a type such as bytes({ length }), or say ignored`;

/** The groups whose `const` pointers are strings. */
type StringGroup = TextGroup | 'wide';

/** The groups whose pointers never are. */
export type NumberGroup = Exclude<keyof Scalars, StringGroup>;

/** `IsBuffer<T, Scalar<'char'>>` is `true` for `char *` and `in int p[]`, and `false` for a string. */
type IsBuffer<T extends Resolved, Element> =
  Has<T, 'in' | 'inout'> extends true
    ? [Element] extends [Scalar<T['sizes'] extends [] ? 'void' : NumberGroup>]
      ? true
      : false
    : [Element] extends [Scalar<T['constant'] extends false ? keyof Scalars : NumberGroup>]
      ? true
      : false;

/** `Untied<T, 'void *p'>` says how to give a buffer its size. */
type Untied<
  T extends Resolved,
  Part extends string,
> = `the size of ${Label<T, Part>} is tied to nothing: add = length(${Called<T['name']>}) to its length, give it a size in brackets, ${IfNoBuffer<T['meaning']>}or say unchecked`;

/** `IfNoBuffer<Scalar<'char'>>` says what else C often means by a pointer to that. */
type IfNoBuffer<Meaning> = [Meaning] extends [Scalar<ByteGroup>]
  ? ''
  : [Meaning] extends [Scalar<StringGroup>]
    ? 'say const for a string, '
    : 'say in, out or inout for one value, ';

/** `OfNumbers<T, Scalar<'void'>, 'void *p', never>` judges an argument that points to numbers or bytes. */
type OfNumbers<T extends Resolved, Element, Part extends string, Measured> = T['levels'] extends '*'
  ? IsBuffer<T, Element> extends true
    ? true extends Has<T, 'unchecked'> | HasLength<T, Measured>
      ? ''
      : Untied<T, Part>
    : ''
  : [T['levels'], Element, Has<T, 'unchecked' | 'in' | 'inout'>] extends [
        '**',
        Scalar<NumberGroup>,
        false,
      ]
    ? `${T['name']}[]` extends Measured
      ? ''
      : `the buffers of ${Label<T, Part>} are tied to nothing: add = length(${Called<T['name']>}[]) to an array of their lengths, say out if C writes it, or say unchecked`
    : '';

/** `LacksRoom<T>` is `true` for `out char *` and `out int p[]`: haft cannot tell how much to allocate. */
type LacksRoom<T extends Resolved> = T['sizes'] extends [never]
  ? true
  : [T['meaning'], T['stars'], T['sizes']] extends [Scalar<'void' | 'char'>, '*', []]
    ? true
    : false;

/** `OfArgument<T, 'void *p', never, N>` judges a parameter of a function that JavaScript calls. */
export type OfArgument<
  T extends Resolved,
  Part extends string,
  Measured,
  N extends Names,
> = 'out' extends T['words']
  ? LacksRoom<T> extends true
    ? `${Label<T, Part>} is out, so it needs a size in brackets, such as name[64] or name[n]`
    : Coming<T, '**', Label<T, Part>, T['name'], Measured, N>
  : T['levels'] extends ''
    ? ''
    : T['meaning']['kind'] extends NumberKind
      ? OfNumbers<T, Storage<T['meaning'], N>, Part, Measured>
      : 'inout' extends T['words']
        ? [T['stars'], HasLength<T, Measured>] extends ['**', false]
          ? Unowned<T, Label<T, Part>, N>
          : ''
        : '';

/** `OfPassed<T, 'void *p', never>` judges a parameter of a callback. */
export type OfPassed<T extends Resolved, Part extends string, Measured> =
  IsBytes<T, '*'> extends true
    ? true extends Has<T, 'out' | 'inout'> | HasLength<T, Measured>
      ? ''
      : `haft cannot tell how long ${Label<T, Part>} is: tie it with = length(...), or write = context or ignored`
    : '';
