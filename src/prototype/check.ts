// From the text of a function's prototype to its plan.

import { sizeOf } from '../ctype/layout';
import { integerOf, isPointer, isString, numberOf, scalarOf, VOID } from '../ctype/queries';
import type { Output, Source } from '../ctype/signature';
import type { CType, Of } from '../ctype/type';
import { namedAs, pointeeOf, pointsToConst } from './declared';
import { checkConstant } from './fixed';
import { checkInput, pointsToBuffer } from './inputs';
import { checkKey } from './keys';
import { applyWords, type Value } from './meaning';
import type { Namespace } from './namespace';
import { parsePrototype } from './parse';
import type { Parameter, Plan, Role, Verdict } from './plan';
import { Positions } from './positions';
import { checkStruct } from './records';
import { checkRelations } from './relations';
import { mistake } from './source';
import type { Fixed, LengthTie, Word } from './syntax';
import { judgementOf } from './verdicts';
import { allowWords, caretAt, oneWord } from './words';

const FUNCTION_WORDS: readonly Word[] = ['errno', 'async', 'reentrant', 'threadsafe', 'optional'];
const DIRECTIONS = ['in', 'out', 'inout'] as const;
type Direction = (typeof DIRECTIONS)[number];

/** Whether a handle of the namespace's own class is the receiver, or an argument like any other. */
export type Purpose = 'method' | 'function';

/** Parses and checks the prototype of a function that JavaScript calls. */
export function checkPrototype(source: Source, namespace: Namespace, purpose: Purpose): Plan {
  const prototype = parsePrototype(source, namespace);
  const { result: head, variadicFrom, viaPointer } = prototype;
  const positions = new Positions(prototype, namespace);
  const checker = new Checker(positions);
  checker.checkResult();

  const parameters: Parameter[] = [];
  const inputs: number[] = [];
  let receiver: number | undefined;
  for (let index = 0; index < positions.result; index++) {
    const parameter = checker.checkParameter(index);
    const { role } = parameter;
    parameters.push(parameter);
    if (role.kind !== 'argument') continue;
    const ownHandle = role.type.kind === 'handle' && role.type.use.name === namespace.classNames[0];
    if (ownHandle && purpose === 'method' && receiver === undefined) receiver = index;
    else inputs.push(index);
  }

  const { words } = head;
  const plan: Plan = {
    source,
    symbol: head.name!,
    viaPointer,
    result: positions.types[positions.result],
    parameters,
    variadicFrom,
    receiver,
    inputs,
    outputs: checker.outputs,
    message: checker.message,
    verdicts: checker.verdicts,
    errno: words.has('errno'),
    async: words.has('async'),
    reentrant: words.has('reentrant'),
    threadsafe: words.has('threadsafe'),
    optional: words.has('optional'),
  };
  checkRelations(plan, positions);
  return plan;
}

type Known = Pick<Value, 'type' | 'otherWords' | 'length' | 'inPlace'>;

/** Sorts the positions of a prototype into roles, and collects what comes out of them. */
class Checker {
  readonly outputs: Output[] = [];
  readonly verdicts: Verdict[] = [];
  message: Output | undefined;

  constructor(readonly positions: Positions) {}

  checkResult(): void {
    const { positions } = this;
    const { result: index, namespace } = positions;
    const declarator = positions.declarators[index];
    const type = positions.types[index];
    const { words, fixed } = declarator;
    if (fixed !== undefined) this.#checkReported(index, fixed);
    if (
      words.has('errno') &&
      !isPointer(type) &&
      type.kind !== 'class' &&
      !integerOf(type) &&
      !namedAs(type, 'status', 'cases')
    ) {
      throw mistake(
        caretAt(declarator, 'errno'),
        "'errno' needs a result that is an integer or a pointer",
      );
    }
    if (type.kind === 'void') {
      allowWords(declarator, FUNCTION_WORDS, 'a function without a result');
    } else if (words.has('ignored')) {
      allowWords(declarator, [...FUNCTION_WORDS, 'ignored'], "an 'ignored' result");
      if (type.kind === 'record') checkStruct(type, namespace);
      if (words.has('errno')) this.#judge(index, type);
    } else {
      this.#emit(index, { type, otherWords: FUNCTION_WORDS, length: this.#reportedLength(index) });
    }
  }

  checkParameter(index: number): Parameter {
    const { positions } = this;
    const declarator = positions.declarators[index];
    const type = positions.types[index];
    const { name, fixed } = declarator;
    const direction = oneWord(declarator, DIRECTIONS);
    if (direction !== undefined && pointeeOf(type) === undefined) {
      throw mistake(caretAt(declarator, direction), `'${direction}' needs a pointer`);
    }
    if (pointsToConst(type) && (direction === 'out' || direction === 'inout')) {
      throw mistake(
        caretAt(declarator, direction),
        `C cannot write through a pointer to const, so it is not '${direction}'`,
      );
    }
    let role: Role;
    if (fixed !== undefined && !(fixed.kind === 'length' && direction === 'out')) {
      role = this.#checkFixed(index, fixed, direction);
    } else if (direction === 'out') {
      if (fixed !== undefined) this.#checkReported(index, fixed);
      role = this.#checkOut(index);
    } else {
      role = this.#checkGiven(index, direction);
    }
    const isScalar = role.kind === 'argument' ? role.type.kind === 'number' : 'scalar' in role;
    const indirect =
      role.kind === 'out' ||
      (isScalar ? direction !== undefined : pointsToBuffer(declarator, type));
    return { name, type, role, indirect, key: checkKey(positions, index, role, indirect) };
  }

  #checkGiven(index: number, direction: 'in' | 'inout' | undefined): Role {
    const { positions } = this;
    const declarator = positions.declarators[index];
    const type = positions.types[index];
    const single =
      direction && declarator.dimensions.length === 0 && positions.tiesTo(index).length === 0;
    const number =
      single && !(direction === 'in' && isString(type)) ? numberOf(pointeeOf(type)) : undefined;
    if (number !== undefined) {
      allowWords(declarator, DIRECTIONS, 'a number');
      if (direction === 'inout' && !this.#sizesAnAllocation(index)) {
        this.#emit(index, { type: number, otherWords: DIRECTIONS });
      }
      return { kind: 'argument', type: number };
    }
    const role = checkInput(positions, index);
    if (direction === 'inout') {
      // Only a pointer to one struct or to an array of them can say so.
      const given = role.type as Of<'pointer'>;
      // The array comes back as long as it went in, so this only has to be no less.
      const length = { constant: Number.MAX_SAFE_INTEGER };
      const to = given.to.kind === 'array' ? { ...given.to, length } : given.to;
      this.outputs.push({ source: index, label: positions.labelOf(index), type: { ...given, to } });
    }
    return role;
  }

  #checkFixed(index: number, fixed: Fixed, direction: Direction | undefined): Role {
    const { positions } = this;
    const declarator = positions.declarators[index];
    const type = positions.types[index];
    if (fixed.kind === 'message') return this.#checkMessage(index, fixed);
    allowWords(declarator, isPointer(type) ? ['in', 'inout', 'nullable'] : [], 'a fixed argument');
    const valueType = direction === undefined ? type : pointeeOf(type)!;
    if (fixed.kind === 'context' || fixed.kind === 'release') {
      if (!isPointer(type) || direction !== undefined)
        throw mistake(fixed, `'= ${fixed.kind}' needs a plain pointer`);
      return { kind: fixed.kind };
    }
    const size = direction && positions.bracketsOf(index);
    if (size && (size.constant > 1 || size.parameters?.length)) {
      throw mistake(fixed, `with '${direction}', C gets the address of one value, not of an array`);
    }
    if (direction === 'inout') this.#emit(index, { type: valueType, otherWords: DIRECTIONS });
    if (fixed.kind === 'length') return this.#checkLength(index, fixed, direction);
    return checkConstant(fixed, valueType, positions.namespace);
  }

  /** A length that C is told. */
  #checkLength(index: number, tie: LengthTie, direction: Direction | undefined): Role {
    const { positions } = this;
    const type = positions.types[index];
    const scalar = integerOf(direction === undefined ? type : pointeeOf(type));
    if (scalar === undefined)
      throw mistake(
        tie,
        "a length must be an integer, or a pointer to one that says 'inout' or 'out'",
      );
    const divisor = tie.divisor && positions.product([tie.divisor]);
    if (
      divisor?.parameters?.some((other) => positions.declarators[other].fixed?.kind === 'length')
    ) {
      throw mistake(tie.divisor!, 'a length cannot be divided by another length');
    }
    return { kind: 'length', scalar, of: positions.targetOf(tie), divisor };
  }

  /** A length that C reports: it must belong to something that comes out. */
  #checkReported(index: number, fixed: Fixed): void {
    if (fixed.kind !== 'length')
      throw mistake(fixed, "a result can only be tied with '= length(...)'");
    const { positions } = this;
    const target = positions.targetOf(fixed);
    const { words } = positions.declarators[target];
    const comesOut =
      target === positions.result ? positions.types[target].kind !== 'void' : words.has('out');
    if (target === index || !comesOut || words.has('ignored')) {
      throw mistake(
        fixed,
        `C reports this length, so '${fixed.of}' must be 'out' or the result; to tell C a length, say 'inout'`,
      );
    }
  }

  #checkMessage(index: number, fixed: Fixed): Role {
    const { positions } = this;
    const type = positions.types[index];
    const count = positions.bracketsOf(index);
    const inPlace = count !== undefined && isString(type);
    const text = inPlace ? type : (pointeeOf(type) ?? VOID);
    if (this.message !== undefined || !isString(text)) {
      throw mistake(fixed, "'= message' needs one parameter of type 'char **' or 'char name[N]'");
    }
    this.message = this.#output(index, { type: text, otherWords: ['out'], inPlace });
    return inPlace ? { kind: 'allocation', elementSize: 1, count } : { kind: 'out', type: text };
  }

  #checkOut(index: number): Role {
    const { positions } = this;
    const { namespace } = positions;
    const declarator = positions.declarators[index];
    const type = positions.types[index];
    const value = pointeeOf(type)!;
    const count = positions.bracketsOf(index);
    const reported = this.#reportedLength(index);
    const otherWords = ['out'] as const;
    const ignored = declarator.words.has('ignored');
    if (ignored) allowWords(declarator, ['out', 'ignored'], "an 'ignored' parameter");

    if (count !== undefined) {
      const cut =
        reported ?? (isString(type) && !this.#isInout(count.parameters) ? undefined : count);
      if (!ignored) this.#emit(index, { type, otherWords, length: cut, inPlace: true });
      else if (value.kind === 'class')
        namespace.useClass(declarator, { name: value.name, stars: 0 });
      return { kind: 'allocation', elementSize: sizeOf(value), count };
    }
    if (
      value.kind === 'void' ||
      isString(type) ||
      declarator.dimensions.length > 0 ||
      (reported && !isPointer(value))
    ) {
      throw mistake(declarator, "'out' here needs a size in brackets, such as name[64] or name[n]");
    }
    if (numberOf(value)?.scalar.name.endsWith(' char')) {
      const problem = "'out' on a character type needs a size in brackets, such as name[64]";
      throw mistake(declarator, `${problem}; for one number, write int8_t or uint8_t`);
    }
    if (value.kind === 'record') {
      if (!ignored) this.#emit(index, { type: value, otherWords, inPlace: true });
      return { kind: 'allocation', elementSize: sizeOf(value), count: { constant: 1 } };
    }
    const output = ignored
      ? undefined
      : this.#emit(index, { type: value, otherWords, length: reported });
    if (output?.type.kind === 'handle') return { kind: 'out', type: output.type };
    if (scalarOf(value) === undefined)
      throw mistake(declarator, "haft cannot tell how much room this 'ignored' handle needs");
    return { kind: 'out', type: value };
  }

  /** The length that C reports for a position, through an `out` parameter or the result. */
  #reportedLength(index: number) {
    const { positions } = this;
    const ties = positions
      .tiesTo(index)
      .filter(
        (other) => other === positions.result || positions.declarators[other].words.has('out'),
      );
    return positions.reportedLength(index, ties);
  }

  #isInout(indexes: readonly number[] = []): boolean {
    return indexes.some((index) => this.positions.declarators[index].words.has('inout'));
  }

  #sizesAnAllocation(index: number): boolean {
    const { positions } = this;
    return positions.declarators.some(
      ({ words }, other) =>
        words.has('out') && positions.bracketsOf(other)?.parameters?.includes(index),
    );
  }

  #judge(index: number, type: CType) {
    const judgement = judgementOf(type, this.positions.namespace);
    if (judgement === undefined) return undefined;
    const declarator = this.positions.declarators[index];
    if (declarator.words.has('nullable') && judgement.test.kind === 'pointer') {
      throw mistake(
        caretAt(declarator, 'nullable'),
        `'${namedAs(type, 'status')!.name}' fails on NULL, so it cannot be 'nullable'`,
      );
    }
    this.verdicts.push({ source: index, test: judgement.test, message: judgement.message });
    return judgement;
  }

  /** Judges a position if it is a status, and lets JavaScript see it unless it is only that, or a length. */
  #emit(index: number, known: Known): Output {
    const declarator = this.positions.declarators[index];
    const judgement = known.inPlace ? undefined : this.#judge(index, known.type);
    let output = this.#output(index, known);
    if (judgement?.cases !== undefined && output.type.kind === 'number') {
      output = { ...output, type: { ...output.type, cases: judgement.cases } };
    }
    const onlyLength = declarator.fixed !== undefined && !declarator.words.has('inout');
    if (!onlyLength && judgement?.returns !== false) this.outputs.push(output);
    return output;
  }

  #output(index: number, { type, otherWords, length, inPlace = false }: Known): Output {
    const { positions } = this;
    const declarator = positions.declarators[index];
    const label = positions.labelOf(index);
    const integers = () => positions.integers();
    const value: Value = {
      place: 'result',
      declarator,
      type,
      label,
      otherWords,
      length,
      integers,
      inPlace,
    };
    return { source: index, label, type: applyWords(value, positions.namespace) };
  }
}
