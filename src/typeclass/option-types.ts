// Types only: the options of `typeclass()`, whose functions must work for every instance.

import type { Of } from './container-types';
import type {
  BaseOf,
  Declarations,
  Inherited,
  IsOverContainers,
  TypeOfBase,
} from './declaration-types';
import type { Element } from './key-types';
import type {
  A,
  B,
  Bindings,
  SignatureOf,
  Substitute,
  TypeFunction,
  Variables,
  X,
} from './signature';
import type { Signatures } from './value-types';

/** `Of<A, Item>`, left as it is. */
interface Unknown extends TypeFunction {
  readonly output: Of<A, this['input']>;
}

/** `Limits<typeof Animal, never>` is `Animal`: the base of a typeclass and of its superclasses. */
type Limits<Base, Superclass> = ([Base] extends [never] ? unknown : TypeOfBase<Base>) &
  BaseOf<Declarations<Superclass>>;

/** `Abstract<1, Animal>` binds `A` to `A & Animal`: all that is known of every instance's type. */
type Abstract<Parameters, Limit> = Parameters extends 2
  ? Limit extends [infer First, infer Second]
    ? AbstractPair<A & First, B & Second>
    : AbstractPair<A, B>
  : AbstractPair<A & Limit, B>;

/** `AbstractPair<A, B>` leaves every marker as it is. */
type AbstractPair<First, Second> = Bindings<First, Second, First, Second, Variables<Unknown>>;

/** `Statement<1, Members, Bindings<A>>` is `(...values: A[]) => boolean`: what a law gives. */
// prettier-ignore
type Statement<Parameters, Members, With extends Bindings> =
  Parameters extends 2
    ? (a: With['a'], b: With['b'], a2: With['a'], b2: With['b'], a3: With['a'], b3: With['b']) => boolean
  : IsOverContainers<Members> extends true ? (...values: Of<A, X>[]) => boolean
  : (...values: With['a'][]) => boolean;

/** A field of a record. Nothing is known of its values but that `instance` is for them. */
interface Field<Members> {
  readonly name: string;
  readonly instance: Signatures<Members, Bindings<Element>>;
  /** Gives the value that a record has in this field. */
  readonly read: (record: A) => Element;
}

/** The name of any option. */
export type OptionName = keyof Options<unknown, 1, never, never, never>;

/** The third argument of `typeclass()`. */
export interface Options<
  Members,
  Parameters,
  Superclass,
  Defaults extends PropertyKey,
  Base,
  All = Members & Inherited<Superclass>,
  With extends Bindings = Abstract<Parameters, Limits<Base, Superclass>>,
> {
  /** How many leading arguments choose the instance: 1 (the default) or 2. */
  readonly parameters?: Parameters;
  /** The typeclasses that a type must have too. Their methods can be called through this one. */
  readonly extends?: readonly Superclass[];
  /** Allows instances only for this class and its subclasses. With two parameters, it is a pair. */
  readonly base?: Base;
  /** For each method that an instance may leave out, how to make it from the others. */
  readonly defaults?: {
    readonly [Name in Defaults]: (
      instance: NoInfer<Signatures<All, With>>,
    ) => NoInfer<Substitute<SignatureOf<All[Name & keyof All]>, With>>;
  };
  /** Statements that must hold for all values, which `haft/laws` checks. */
  readonly laws?: Record<
    string,
    (
      instance: NoInfer<Signatures<All, With>>,
      same: <T>(x: T, y: T) => boolean,
    ) => NoInfer<Statement<Parameters, All, With>>
  >;
  /**
   * How `fromFields` of `haft/standard` makes the methods for a record. `build` makes a record
   * from a value for each field.
   */
  readonly fromFields?: (
    fields: readonly NoInfer<Field<All>>[],
    build: (valueOf: (field: NoInfer<Field<All>>) => Element) => A,
  ) => NoInfer<Omit<Signatures<Members, With>, Defaults> & Partial<Signatures<Members, With>>>;
}
