// Properties that read C's memory: the fields of a handle and the variables of a library.

import type { Member } from './records.js';
import type { Has, NumberKind, ResolveText } from './resolve.js';
import type { Bytes } from './scalars.js';
import type { IsLiteral } from './text.js';
import type { ValueScope } from './values.js';

/** `Access<'mutable int', S>` is `'write'`; text that is not a literal may be written too. */
type Access<Text, S extends ValueScope> =
  Has<ResolveText<Text, S>, 'ignored'> extends true
    ? 'none'
    : Has<ResolveText<Text, S>, 'mutable' | 'kept'> extends true
      ? 'write'
      : IsLiteral<Text & string> extends true
        ? 'read'
        : 'write';

/**
 * `Property<{ data: 'kept void *' }, 'data', S>` is `Buffer | null`. A mapped type has one type for
 * reading and writing, so that of a callback admits the `undefined` that it reads as.
 */
type Property<Texts, Key extends keyof Texts, S extends ValueScope> = [
  Has<ResolveText<Texts[Key], S>, 'kept'>,
  ResolveText<Texts[Key], S>['meaning']['kind'],
] extends [infer Kept, infer Kind]
  ? [Kept, Kind] extends [true, NumberKind | 'unknown']
    ? Bytes | null
    : Member<Texts, Key, 'out', S> | (Kind extends 'callback' ? undefined : never)
  : never;

/** `PropertiesOf<{ a: 'int'; b: 'mutable int' }, S>` has `readonly a: number` and `b: number`. */
export type PropertiesOf<Texts, S extends ValueScope> = {
  readonly [Key in keyof Texts as Access<Texts[Key], S> extends 'read' ? Key : never]: Property<
    Texts,
    Key,
    S
  >;
} & {
  -readonly [Key in keyof Texts as Access<Texts[Key], S> extends 'write' ? Key : never]: Property<
    Texts,
    Key,
    S
  >;
};
