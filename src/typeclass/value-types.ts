// Types only: the methods of an instance as a value.

import type { Filled, NameOf, Naming, Taken } from './container-types';
import type {
  AnyBindings,
  Binding,
  Mentions,
  SignatureOf,
  Substitute,
  SubstituteEach,
  TypeFunction,
  Variables,
} from './signature';

/** `Of<Container, Item>` as a result. */
interface Giving<Container, Kept> extends TypeFunction {
  readonly output: Filled<Container, this['input'], Kept> & Naming<Container>;
}

/** `Of<Container, Item>` as an argument, which may also be a read-only array or any promise. */
interface Taking<Container, Kept> extends TypeFunction {
  readonly output:
    | (Filled<Container, this['input'], Kept> & Naming<Container>)
    | Taken<Extract<NameOf<Container>, 'array' | 'promise'>, this['input'], Kept>;
}

/** `Quantified<(item: X) => Of<A, X>, Bindings<Set<unknown>>>` is `<X>(item: X) => Set<X>`. */
type Quantified<Signature, With extends AnyBindings> = Signature extends (
  ...args: infer Args
) => infer Result
  ? <X, Y, Z, K>(
      ...args: SubstituteEach<Args, Binding<With, Variables<Taking<With['a'], K>, X, Y, Z, true>>>
    ) => Substitute<Result, Binding<With, Variables<Giving<With['a'], K>, X, Y, Z>>>
  : never;

/** `Bound<() => A, Bindings<string>>` is `() => string`. */
type Bound<Signature, With extends AnyBindings> =
  Mentions<Signature> extends true ? Quantified<Signature, With> : Substitute<Signature, With>;

/**
 * `Signatures<{ empty: Factory<() => A> }, Bindings<string>>` is `{ empty: () => string }`. The
 * condition leaves the result without a name. Under one, the compiler would compare two instances
 * by their bindings and not by their methods, and let one for `Dog` pass as one for `Animal`.
 */
export type Signatures<Members, With extends AnyBindings> = [Members] extends [unknown]
  ? { readonly [Name in keyof Members]: Bound<SignatureOf<Members[Name]>, With> }
  : never;
