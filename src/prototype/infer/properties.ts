// Properties that read C's memory: the fields of a handle and the variables of a library.

import type { Has, Resolved, ResolveText } from './resolve.js';
import type { Bytes } from './scalars.js';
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

/** `Property<ResolveText<'kept void *', S>, S>` is `Buffer | null`. */
type Property<T extends Resolved, S extends ValueScope> =
  Has<T, 'kept'> extends true ? Bytes | null : Member<T, 'out', S>;

/** `PropertiesOf<{ a: 'int'; b: 'mutable int' }, S>` has `readonly a: number` and `b: number`. */
export type PropertiesOf<Texts, S extends ValueScope> = {
  readonly [Key in keyof Texts as Access<Texts[Key], S> extends 'read' ? Key : never]: Property<
    ResolveText<Texts[Key], S>,
    S
  >;
} & {
  -readonly [Key in keyof Texts as Access<Texts[Key], S> extends 'write' ? Key : never]: Property<
    ResolveText<Texts[Key], S>,
    S
  >;
};
