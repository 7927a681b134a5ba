// Properties that read C's memory: the fields of a handle and the variables of a library.

import type { Has, ResolveText } from './resolve.js';
import type { Bytes } from './scalars.js';
import type { Measures } from './signature.js';
import type { IsLiteral } from './text.js';
import type { Member, ValueScope } from './values.js';

/** `Access<'mutable int', S>` is `'write'`; text that is not a literal may be written too. */
type Access<Text, S extends ValueScope> =
  Has<ResolveText<Text, S>, 'ignored'> extends true
    ? 'none'
    : Has<ResolveText<Text, S>, 'mutable' | 'kept'> extends true
      ? 'write'
      : IsLiteral<Text & string> extends true
        ? 'read'
        : 'write';

/** `Property<{ data: 'kept void *' }, 'data', S>` is `Buffer | null`. */
type Property<Texts, Key extends keyof Texts, S extends ValueScope> =
  Has<ResolveText<Texts[Key], S>, 'kept'> extends true
    ? Bytes | null
    : Member<
        ResolveText<Texts[Key], S>,
        'out',
        S,
        Key extends Measures<ResolveText<Texts[keyof Texts], S>> ? true : false
      >;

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
