// Types only: the instances that `contramap` and `fromFields` give.

import type { AllDefaults, AllMembers, AnyTypeclass, DeclarationOf } from '../declaration-types';
import type { Element } from '../key-types';
import type { A, Bindings, SignatureOf, SubstituteEach } from '../signature';
import type { Instance } from '../types';

/** `Essentials<typeof Order, T>` has `equals` and `compare`: the methods that have no default. */
type Essentials<Class extends AnyTypeclass, T> = Omit<
  Instance<Class, T>,
  AllDefaults<DeclarationOf<Class>> & string
>;

/** `Choosing<(x: A, y: A) => A, T>` is `<V extends T>(x: V, y: V) => V`. */
type Choosing<Signature, T> = Signature extends (...args: infer Args) => A
  ? <V extends T>(...args: SubstituteEach<Args, Bindings<V>>) => V
  : unknown;

/**
 * `Instance<Class, T>`, which also serves for a subtype of `T` if its essential methods make no values.
 * A default such as `min` can then only give back one that it was given.
 */
export type Derived<Class extends AnyTypeclass, T, Members = AllMembers<DeclarationOf<Class>>> =
  Essentials<Class, unknown> extends Essentials<Class, Element>
    ? {
        readonly [Name in keyof Members]: Instance<Class, T>[Name & keyof Instance<Class, T>] &
          Choosing<SignatureOf<Members[Name]>, T>;
      }
    : Instance<Class, T>;
