// Makes a mistake a compile error on its own string. The type of that string must then be the
// sentence, which the compiler quotes as it refuses the assignment.

import type { Caller, PrototypeMistake, StoredMistake } from './mistakes.js';
import type { Names } from './resolve.js';

/**
 * `Either<true, A, B>` is `A`. Generic code, where the verdict is not known yet, is taken to be right:
 * the compiler then goes by the constraint of the index, whereas a conditional would want both.
 */
type Either<IsRight, Right, Wrong> = (Record<number, Right> & { 0: Wrong })[IsRight extends true
  ? number
  : 0];

/** `Inferring<Given, Type>` is `Type`, in a place from which `Given` is inferred. */
type Inferring<Given, Type> = [Given, Given] extends [never, never] ? Given : NoInfer<Type>;

/** `Told<"unknown type 'x'", false>` is `''`: unless `types` is seen whole, it may have any name. */
type Told<Mistake, IsWhole> = [IsWhole] extends [true]
  ? Mistake
  : Mistake extends `${string}unknown ${'type' | 'word'} '${string}`
    ? ''
    : Mistake;

/** `Wanted<'int f(', '…'>` is the sentence; with no mistake it is the text. */
type Wanted<Text, Mistake> = Either<'' extends Mistake ? true : false, Text, Mistake>;

/** `WantedTable<Texts, { f: '…' }>` is `Texts`, with the sentence in place of each wrong one. */
type WantedTable<Texts, Mistakes> = Inferring<
  Texts,
  Either<
    [Mistakes[keyof Mistakes]] extends [''] ? true : false,
    Texts,
    { readonly [Key in keyof Texts]: Wanted<Texts[Key], Mistakes[Key & keyof Mistakes]> }
  >
>;

/** `Unreserved<'close', ''>` explains the name; any other leaves the mistake as it is. */
type Unreserved<Key, Mistake> = Key extends 'close' | 'closed' | 'is' | 'constructor' | 'prototype'
  ? `'${Key}' is reserved on every handle class: choose another name`
  : Mistake;

/** One prototype of a class, such as its `new`. */
export type CheckedPrototype<Text, By extends Caller, N extends Names, IsWhole> = Inferring<
  Text,
  Wanted<Text, Told<PrototypeMistake<Text, By, N>, IsWhole>>
>;

/** The argument of `functions`. */
export type CheckedFunctions<Texts, N extends Names, IsWhole> = WantedTable<
  Texts,
  { [Key in keyof Texts]: Told<PrototypeMistake<Texts[Key], 'function', N>, IsWhole> }
>;

/** The argument of `variables`. */
export type CheckedVariables<Texts, N extends Names, IsWhole> = WantedTable<
  Texts,
  { [Key in keyof Texts]: Told<StoredMistake<Texts, Key, 'variable', N>, IsWhole> }
>;

/** The `methods` of a class. */
export type CheckedMethods<Texts, N extends Names, IsWhole> = WantedTable<
  Texts,
  {
    [Key in keyof Texts]: Unreserved<
      Key,
      Told<PrototypeMistake<Texts[Key], 'function', N>, IsWhole>
    >;
  }
>;

/** The `fields` of a class. */
export type CheckedFields<Texts, N extends Names, IsWhole> = WantedTable<
  Texts,
  { [Key in keyof Texts]: Unreserved<Key, Told<StoredMistake<Texts, Key, 'field', N>, IsWhole>> }
>;
