// The parameters and the result of one prototype, and how they give each other's sizes.

import { integerOf, isString } from '../ctype/queries';
import type { Output } from '../ctype/signature';
import type { CType, Extent } from '../ctype/type';
import { parameterType, pointeeOf } from './declared';
import { countOf } from './fixed';
import { applyWords, type Circumstances, type Place } from './meaning';
import type { Namespace } from './namespace';
import { mistake, suggestion } from './source';
import type { Declarator, LengthTie, Prototype, Term, Word } from './syntax';

/** The positions of a prototype. The result is the last. */
export function positionsOf({ parameters, result }: Prototype, namespace: Namespace): Position[] {
  const all: Position[] = [];
  for (const declarator of parameters) {
    const { name } = declarator;
    if (name !== undefined && all.some((earlier) => earlier.declarator.name === name)) {
      throw mistake(declarator, `two parameters are named '${name}'`);
    }
    all.push(new Position(all, declarator, parameterType(declarator, namespace), namespace));
  }
  all.push(
    new Position(all, result, namespace.typeOf(result, result.words.has('ignored')), namespace),
  );
  return all;
}

export class Position {
  readonly index: number;

  constructor(
    readonly all: readonly Position[],
    readonly declarator: Declarator,
    /** As C declares it. */
    readonly type: CType,
    readonly namespace: Namespace,
  ) {
    this.index = all.length;
  }

  get isResult(): boolean {
    return this.index === this.all.length - 1;
  }

  /** How messages name it. */
  get label(): string {
    if (this.isResult) return 'the result';
    const { name } = this.declarator;
    return name === undefined ? `parameter ${this.index + 1}` : `'${name}'`;
  }

  says(word: Word): boolean {
    return this.declarator.words.has(word);
  }

  /** What its value is to JavaScript. `type` lacks the star that a direction takes. */
  meaning(place: Place, type: CType, circumstances: Circumstances): CType {
    const { declarator, label, all } = this;
    const integers = () =>
      all.flatMap((each) => (!each.isResult && integerOf(each.type) ? each.index : []));
    return applyWords(
      { place, declarator, type, label, integers, ...circumstances },
      this.namespace,
    );
  }

  output(type: CType): Output {
    return { source: this.index, label: this.label, type };
  }

  /** The position whose length a tie gives. */
  targetOf(tie: LengthTie): Position {
    const target = tie.of === 'return' ? this.all.at(-1) : this.#named(tie.of);
    if (target !== undefined) return target;
    throw mistake(tie, `no parameter is named '${tie.of}'${suggestion(tie.of, this.#names())}`);
  }

  /** The positions that are tied to this one by `= length(...)`. */
  ties(): Position[] {
    return this.all.filter(
      ({ declarator: { fixed } }) => fixed?.kind === 'length' && this.targetOf(fixed) === this,
    );
  }

  /** The length that C reports for it, through the only one of these `ties`. */
  reportedLength(ties: readonly Position[]): Extent | undefined {
    if (ties.length === 0) return undefined;
    if (ties.length > 1) {
      const problem = `${ties[0].label} already gives the length of ${this.label}`;
      throw mistake(ties[1].declarator.fixed!, `${problem}; leave one of the two untied`);
    }
    this.refuseTiedRows();
    return ties[0].reports();
  }

  /** The count of elements that its own tie reports. */
  reports(): Extent {
    const tie = this.declarator.fixed as LengthTie;
    if (!this.#holdsInteger()) throw mistake(tie, 'a length must be an integer');
    const { constant, parameters = [] } = this.product(tie.divisor ? [tie.divisor] : []);
    return { constant, parameters: [this.index, ...parameters] };
  }

  /** A length that is tied to an array of arrays could count its rows or its elements. */
  refuseTiedRows(): void {
    if (this.declarator.dimensions.length < 2) return;
    const problem = 'the length of an array of arrays is ambiguous; give its size in the brackets';
    throw mistake(this.declarator, problem);
  }

  /** The size in its brackets. */
  brackets(): Extent | undefined {
    const { dimensions } = this.declarator;
    return dimensions[0]?.length > 0 ? this.product(dimensions.flat()) : undefined;
  }

  /** A product of constants and of parameters whose values are known before the call. */
  product(factors: readonly Term[]): Extent {
    let constant = 1;
    const parameters: number[] = [];
    for (const factor of factors) {
      const named = this.#named(factor.value);
      if (named === undefined) constant *= countOf(factor, this.namespace, this.#names());
      else if (named.#holdsInteger() && !named.says('out')) parameters.push(named.index);
      else
        throw mistake(factor, `'${factor.value}' must be an integer that is known before the call`);
    }
    if (!Number.isSafeInteger(constant)) throw mistake(factors[0], 'this size is too large');
    return { constant, parameters };
  }

  /** The positions whose values a count depends on. */
  factorsOf(extent: Extent | undefined): Position[] {
    return extent?.parameters?.map((index) => this.all[index]) ?? [];
  }

  /** Whether it is one integer, directly or through `in`, `out` or `inout`. */
  #holdsInteger(): boolean {
    const indirect = this.says('in') || this.says('out') || this.says('inout');
    if (!integerOf(indirect ? pointeeOf(this.type) : this.type)) return false;
    return (this.declarator.fixed !== undefined && !this.says('out')) || !this.isMemory();
  }

  /** Whether it is a buffer or a string, whatever its direction. */
  isMemory(): boolean {
    const isText = this.says('in') && isString(this.type);
    return isText || this.declarator.dimensions.length > 0 || this.ties().length > 0;
  }

  #named(name: string | bigint): Position | undefined {
    return this.all.find((each) => !each.isResult && each.declarator.name === name);
  }

  #names(): string[] {
    return this.all.slice(0, -1).flatMap(({ declarator }) => declarator.name ?? []);
  }
}
