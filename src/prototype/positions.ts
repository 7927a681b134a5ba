// How the parameters of one prototype give each other's sizes.

import { integerOf, isString } from '../ctype/queries';
import type { CType, Extent } from '../ctype/type';
import { parameterType, pointeeOf } from './declared';
import { countOf } from './fixed';
import type { Namespace } from './namespace';
import { mistake, suggestion } from './source';
import type { Declarator, LengthTie, Prototype, Term } from './syntax';

/** A prototype's parameters with their types. The result is the position after the last. */
export class Positions {
  readonly declarators: readonly Declarator[];
  readonly types: readonly CType[];
  /** The position of the result. */
  readonly result: number;

  constructor(
    prototype: Prototype,
    readonly namespace: Namespace,
  ) {
    const { parameters, result } = prototype;
    const types: CType[] = [];
    for (let index = 0; index < parameters.length; index++) {
      const declarator = parameters[index];
      const { name } = declarator;
      for (let earlier = 0; name !== undefined && earlier < index; earlier++) {
        if (parameters[earlier].name === name)
          throw mistake(declarator, `two parameters are named '${name}'`);
      }
      types.push(parameterType(declarator, namespace));
    }
    types.push(namespace.typeOf(result, result.words.has('ignored')));
    this.result = parameters.length;
    this.declarators = parameters.concat(result);
    this.types = types;
  }

  /** How messages name a position. */
  labelOf(index: number): string {
    if (index === this.result) return 'the result';
    const { name } = this.declarators[index];
    return name === undefined ? `parameter ${index + 1}` : `'${name}'`;
  }

  /** The position whose length a tie gives. */
  targetOf(tie: LengthTie): number {
    const index = tie.of === 'return' ? this.result : this.#indexOf(tie.of);
    if (index >= 0) return index;
    throw mistake(tie, `no parameter is named '${tie.of}'${suggestion(tie.of, this.#names())}`);
  }

  /** The positions that are tied to `index` by `= length(...)`. */
  tiesTo(index: number): number[] {
    const ties: number[] = [];
    for (let other = 0; other <= this.result; other++) {
      const { fixed } = this.declarators[other];
      if (fixed?.kind === 'length' && this.targetOf(fixed) === index) ties.push(other);
    }
    return ties;
  }

  /** The integer that a position holds, directly or through `in`, `out` or `inout`. */
  holdsInteger(index: number): boolean {
    const { words } = this.declarators[index];
    const type = this.types[index];
    const indirect = words.has('in') || words.has('out') || words.has('inout');
    return integerOf(indirect ? pointeeOf(type) : type) !== undefined && !this.#isMemory(index);
  }

  /** Whether a position is a buffer or a string, whatever its words say. */
  #isMemory(index: number): boolean {
    const { words, dimensions, fixed } = this.declarators[index];
    if (fixed !== undefined && !words.has('out')) return false;
    const isText = words.has('in') && isString(this.types[index]);
    return isText || dimensions.length > 0 || this.tiesTo(index).length > 0;
  }

  /** The length that C reports for a position, through the only one of its `ties`. */
  reportedLength(index: number, ties: readonly number[]): Extent | undefined {
    if (ties.length === 0) return undefined;
    if (ties.length > 1) {
      const problem = `${this.labelOf(ties[0])} already gives the length of ${this.labelOf(index)}`;
      throw mistake(this.declarators[ties[1]].fixed!, `${problem}; leave one of the two untied`);
    }
    this.refuseTiedRows(index);
    return this.reportedBy(ties[0]);
  }

  /** A length that is tied to an array of arrays could count its rows or its elements. */
  refuseTiedRows(index: number): void {
    const declarator = this.declarators[index];
    if (declarator.dimensions.length > 1) {
      throw mistake(
        declarator,
        'the length of an array of arrays is ambiguous; give its size in the brackets',
      );
    }
  }

  /** The size in a parameter's brackets. */
  bracketsOf(index: number): Extent | undefined {
    const { dimensions } = this.declarators[index];
    if (dimensions.length === 0 || dimensions[0].length === 0) return undefined;
    return this.product(dimensions.flat());
  }

  /** A product of constants and of parameters whose values are known before the call. */
  product(factors: readonly Term[]): Extent {
    let constant = 1;
    const parameters: number[] = [];
    for (const factor of factors) {
      const index = typeof factor.value === 'string' ? this.#indexOf(factor.value) : -1;
      if (index < 0) {
        constant *= countOf(factor, this.namespace, this.#names());
      } else if (this.holdsInteger(index) && !this.declarators[index].words.has('out')) {
        parameters.push(index);
      } else {
        throw mistake(factor, `'${factor.value}' must be an integer that is known before the call`);
      }
    }
    if (!Number.isSafeInteger(constant)) throw mistake(factors[0], 'this size is too large');
    return { constant, parameters };
  }

  /** The count of elements that the tie at `index` reports. */
  reportedBy(index: number): Extent {
    const tie = this.declarators[index].fixed as LengthTie;
    if (!this.holdsInteger(index)) throw mistake(tie, 'a length must be an integer');
    const { constant, parameters = [] } = this.product(
      tie.divisor === undefined ? [] : [tie.divisor],
    );
    return { constant, parameters: [index, ...parameters] };
  }

  /** The positions of the plain integers, in order. */
  integers(): number[] {
    const positions = Array.from({ length: this.result }, (_, index) => index);
    return positions.filter((index) => integerOf(this.types[index]) !== undefined);
  }

  #indexOf(name: string): number {
    return this.declarators.findIndex((each, index) => index < this.result && each.name === name);
  }

  #names(): string[] {
    return this.declarators.slice(0, this.result).flatMap(({ name }) => name ?? []);
  }
}
