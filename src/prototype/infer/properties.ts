// Properties that read C's memory: the fields of a handle and the variables of a library.

import type { Member, Reachable } from './records.js';
import type { Has, Resolved, ResolveText } from './resolve.js';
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

/** `IsWriteOnly<T, S>` is `true` for what holds a callback, and for a buffer of no known size. */
type IsWriteOnly<T extends Resolved, S extends ValueScope> =
  Has<T, 'unchecked'> extends true
    ? true
    : [Extract<Reachable<T['meaning'], S>, { kind: 'callback' }>] extends [never]
      ? false
      : true;

/**
 * What a property that can only be assigned reads as. A mapped type has one type for reading and
 * writing, and with a plain `undefined` in it, assigning that would compile.
 */
type Unreadable = [void & { readonly 'reads as undefined': never }][0];

/** `Property<{ data: 'kept void *' }, 'data', S>` is `Buffer | null`. */
type Property<
  Texts,
  Key extends keyof Texts,
  S extends ValueScope,
  T extends Resolved = ResolveText<Texts[Key], S>,
> = 'mutable' extends T['words']
  ? IsWriteOnly<T, S> extends true
    ? Member<Texts, Key, 'in', S> | Unreadable
    : Member<Texts, Key, 'out', S>
  : 'kept' extends T['words']
    ? Bytes | null
    : Member<Texts, Key, 'out', S>;

/**
 * `PropertiesOf<{ a: 'int'; b: 'mutable int' }, S>` has `readonly a: number` and `b: number`. The
 * keys and their comments come from `Texts`, and the types from `Same`, which has the same texts.
 */
export type PropertiesOf<Texts, S extends ValueScope, Same = Texts> = {
  readonly [Key in keyof Texts as Access<Texts[Key], S> extends 'read' ? Key : never]: Property<
    Same,
    Key & keyof Same,
    S
  >;
} & {
  -readonly [Key in keyof Texts as Access<Texts[Key], S> extends 'write' ? Key : never]: Property<
    Same,
    Key & keyof Same,
    S
  >;
};
