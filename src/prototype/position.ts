// The parameters and the result of one prototype, and how they give each other's sizes.

import { parametersIn, solveForLength } from '../ctype/formula';
import { integerOf, pointsToText } from '../ctype/queries';
import type { Caret, Output } from '../ctype/signature';
import type { CType, Extent, Formula } from '../ctype/type';
import { classOf, parameterType, pointeeOf } from './declared';
import { applyWords } from './meaning';
import type { Namespace } from './namespace';
import type { Circumstances, Place } from './places';
import { extentOf, toldBy, type Operands } from './sizes';
import { mistake, suggestion } from './source';
import type { Declarator, LengthTie, Prototype, Word } from './syntax';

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

export class Position implements Operands {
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
    const operands = this.isResult && place === 'result' ? this.#afterCall() : this;
    return applyWords(
      { place, declarator, type, label, integers, operands, ...circumstances },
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
    throw mistake(tie, `no parameter is named '${tie.of}'${suggestion(tie.of, this.names())}`);
  }

  /** The positions that are tied to this one by `= length(...)`. */
  ties(ofEach = false): Position[] {
    return this.all.filter(
      ({ declarator: { fixed } }) =>
        fixed?.kind === 'length' && fixed.ofEach === ofEach && this.targetOf(fixed) === this,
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
    if (tie.ofEach)
      throw mistake(tie, 'C can be told the length of each element, but cannot report it');
    const told = toldBy(tie, this, this.namespace);
    return {
      constant: 1,
      formula: solveForLength(told, { kind: 'parameter', position: this.index }),
    };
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
    return dimensions[0]?.length > 0
      ? extentOf(dimensions.flat(), this, this.namespace)
      : undefined;
  }

  /** A parameter that a size names. Its value must be known before the call. */
  find(name: string, caret: Caret, index?: number | 'own'): Formula | undefined {
    const named = this.#named(name);
    if (named === undefined) return index === undefined ? this.#field(name, caret) : undefined;
    const { index: position, declarator } = named;
    if (index === undefined) {
      if (named.#holdsInteger() && !named.says('out')) return { kind: 'parameter', position };
      throw mistake(caret, `'${name}' must be an integer that is known before the call`);
    }
    const scalar = integerOf(pointeeOf(named.type));
    if (scalar === undefined || !named.isMemory() || declarator.fixed || named.says('out')) {
      throw mistake(caret, `'${name}' must be an array of integers that JavaScript gives`);
    }
    return { kind: 'element', position, scalar, index: index === 'own' ? undefined : index };
  }

  /** A result is measured once the call has returned, so its size may name an `out` integer too. */
  #afterCall(): Operands {
    return {
      names: () => this.names(),
      find: (name, caret, index) => {
        const named = index === undefined ? this.#named(name) : undefined;
        return named?.says('out') && named.#holdsInteger()
          ? { kind: 'parameter', position: named.index }
          : this.find(name, caret, index);
      },
    };
  }

  /** A field of the first handle of the class that is being declared. */
  #field(name: string, caret: Caret): Formula | undefined {
    const {
      classNames: [own],
      surroundings,
    } = this.namespace;
    const handle = this.all.find(
      (each) => !each.isResult && !each.says('out') && classOf(each.type)?.name === own,
    );
    const fields =
      handle && !surroundings.constants.has(name) ? surroundings.classRecord?.(own) : undefined;
    const member = fields?.members.findLast((each) => each.name === name);
    if (handle === undefined || member === undefined) return undefined;
    const scalar = integerOf(member.type);
    if (scalar === undefined) throw mistake(caret, `'${name}' must be an integer`);
    if (this.all.at(-1)!.says('async') || this.all.at(-1)!.says('threadsafe')) {
      throw mistake(
        caret,
        `another call could change '${name}' before this one runs; pass the size as an argument`,
      );
    }
    if (
      handle.says('nullable') ||
      handle.says('consumed') ||
      handle.declarator.fixed ||
      handle.isMemory()
    ) {
      throw mistake(caret, `'${name}' needs one ${own} that is there before the call and after it`);
    }
    return {
      kind: 'stored',
      field: { offset: member.offset, scalar, bits: member.bits },
      stride: 0,
      position: handle.index,
    };
  }

  /** The positions whose values a count depends on. */
  factorsOf(extent: Extent | undefined): Position[] {
    return parametersIn(extent?.formula).map((index) => this.all[index]);
  }

  /** Whether it is one integer, directly or through `in`, `out` or `inout`. */
  #holdsInteger(): boolean {
    const indirect = this.says('in') || this.says('out') || this.says('inout');
    if (!integerOf(indirect ? pointeeOf(this.type) : this.type)) return false;
    return (this.declarator.fixed !== undefined && !this.says('out')) || !this.isMemory();
  }

  /** Whether it is a buffer or a string, whatever its direction. */
  isMemory(): boolean {
    const isText = this.says('in') && pointsToText(this.type);
    return isText || this.declarator.dimensions.length > 0 || this.ties().length > 0;
  }

  #named(name: string | bigint): Position | undefined {
    return this.all.find((each) => !each.isResult && each.declarator.name === name);
  }

  names(): string[] {
    return this.all.slice(0, -1).flatMap(({ declarator }) => declarator.name ?? []);
  }
}
