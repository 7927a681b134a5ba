// From the text of a function's prototype to its plan.

import { checkConstant, extentOf } from './fixed';
import { checkInput, pointsToBuffer } from './inputs';
import { checkKey } from './keys';
import { checkStruct, measure } from './layout';
import { checkOutput, contentOf, elementSizeOf, plainOutput, type Outlet } from './outputs';
import { parsePrototype } from './parse';
import type { Output, Parameter, Plan, Role, Verdict } from './plan';
import { checkRelations } from './relations';
import { POINTER } from './scalars';
import type { Scope } from './scope';
import { Signature } from './sizes';
import { mistake, type Source } from './source';
import type { Fixed, LengthTie, Word } from './syntax';
import { allowWords, integerOf, isPointer, isString, isVoid, numberOf } from './types';
import { oneWord, placeOfWord, pointeeOf, scalarOf } from './types';
import { judgementOf } from './verdicts';

const FUNCTION_WORDS: readonly Word[] = ['errno', 'async', 'reentrant', 'threadsafe', 'optional'];
const DIRECTIONS = ['in', 'out', 'inout'] as const;
type Direction = (typeof DIRECTIONS)[number];

/** Whether a handle of the scope's own class is the receiver, or an argument like any other. */
export type Purpose = 'method' | 'function';

/** Parses and checks the prototype of a function that JavaScript calls. */
export function checkPrototype(source: Source, scope: Scope, purpose: Purpose): Plan {
  const prototype = parsePrototype(source, scope);
  const { result: head, variadicFrom, viaPointer } = prototype;
  const signature = new Signature(prototype, scope);
  const checker = new Checker(signature);
  checker.checkResult();

  const parameters: Parameter[] = [];
  const inputs: number[] = [];
  let receiver: number | undefined;
  for (let index = 0; index < signature.result; index++) {
    const parameter = checker.checkParameter(index);
    const { role } = parameter;
    parameters.push(parameter);
    const ownHandle = role.kind === 'handle' && role.use.name === scope.classNames[0];
    if (ownHandle && purpose === 'method' && receiver === undefined) receiver = index;
    else if (GIVEN.has(role.kind)) inputs.push(index);
  }

  const { words } = head;
  const plan: Plan = {
    source,
    symbol: head.name!,
    viaPointer,
    result: signature.types[signature.result],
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
  checkRelations(plan, signature);
  return plan;
}

/** The roles that JavaScript gives a value for. */
const GIVEN = new Set<Role['kind']>(['number', 'handle', 'memory', 'callback', 'userData']);

/** Sorts the positions of a prototype into roles, and collects what comes out of them. */
class Checker {
  readonly outputs: Output[] = [];
  readonly verdicts: Verdict[] = [];
  message: Output | undefined;

  constructor(readonly signature: Signature) {}

  checkResult(): void {
    const { signature } = this;
    const { result: index, scope } = signature;
    const declarator = signature.declarators[index];
    const type = signature.types[index];
    const { words, fixed } = declarator;
    if (fixed !== undefined) this.#checkReported(index, fixed);
    if (
      words.has('errno') &&
      !isPointer(type) &&
      type.base.kind !== 'class' &&
      !integerOf(type) &&
      !type.status
    ) {
      throw mistake(
        placeOfWord(declarator, 'errno'),
        "'errno' needs a result that is an integer or a pointer",
      );
    }
    if (isVoid(type)) {
      allowWords(declarator, FUNCTION_WORDS, 'a function without a result');
    } else if (words.has('ignored')) {
      allowWords(declarator, [...FUNCTION_WORDS, 'ignored'], "an 'ignored' result");
      if (type.base.kind === 'struct' && type.stars === 0) checkStruct(type.base, scope);
      if (type.status !== undefined && words.has('errno')) this.#judge(index, type);
    } else {
      this.#emit(index, { type, otherWords: FUNCTION_WORDS, length: this.#reportedLength(index) });
    }
  }

  checkParameter(index: number): Parameter {
    const { signature } = this;
    const declarator = signature.declarators[index];
    const type = signature.types[index];
    const { name, fixed } = declarator;
    const direction = oneWord(declarator, DIRECTIONS);
    if (direction !== undefined && type.stars === 0) {
      throw mistake(placeOfWord(declarator, direction), `'${direction}' needs a pointer`);
    }
    if (type.isConst && type.stars === 1 && (direction === 'out' || direction === 'inout')) {
      throw mistake(
        placeOfWord(declarator, direction),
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
    const isScalar = role.kind === 'number' || role.kind === 'length' || role.kind === 'constant';
    const indirect =
      role.kind === 'slot' ||
      role.kind === 'handleSlot' ||
      (isScalar ? direction !== undefined : pointsToBuffer(declarator, type));
    return { name, type, role, indirect, key: checkKey(signature, index, role, indirect) };
  }

  #checkGiven(index: number, direction: 'in' | 'inout' | undefined): Role {
    const { signature } = this;
    const declarator = signature.declarators[index];
    const type = signature.types[index];
    const single =
      direction && declarator.dimensions.length === 0 && signature.tiesTo(index).length === 0;
    const number =
      single && !(direction === 'in' && isString(type)) ? numberOf(pointeeOf(type)) : undefined;
    if (number !== undefined) {
      allowWords(declarator, DIRECTIONS, 'a number');
      if (direction === 'inout' && !this.#sizesAnAllocation(index)) {
        this.#emit(index, { type: pointeeOf(type), otherWords: DIRECTIONS });
      }
      return { kind: 'number', scalar: number.scalar, names: number.names };
    }
    const role = checkInput(signature, index);
    if (direction === 'inout') {
      if (role.kind !== 'memory')
        throw mistake(declarator, "only a number or a struct can be 'inout'");
      // The array comes back as long as it went in, so this only has to be no less.
      const length =
        role.content.kind === 'structs' ? extentOf(Number.MAX_SAFE_INTEGER) : undefined;
      const output = plainOutput(index, signature.labelOf(index), role.content, length);
      this.outputs.push({ ...output, nullable: role.nullable });
    }
    return role;
  }

  #checkFixed(index: number, fixed: Fixed, direction: Direction | undefined): Role {
    const { signature } = this;
    const declarator = signature.declarators[index];
    const type = signature.types[index];
    if (fixed.kind === 'message') return this.#checkMessage(index, fixed);
    allowWords(declarator, isPointer(type) ? ['in', 'inout', 'nullable'] : [], 'a fixed argument');
    const valueType = direction === undefined ? type : pointeeOf(type);
    if (fixed.kind === 'context' || fixed.kind === 'release') {
      if (!isPointer(type) || direction !== undefined)
        throw mistake(fixed, `'= ${fixed.kind}' needs a plain pointer`);
      return { kind: fixed.kind };
    }
    const size = direction && signature.bracketsOf(index);
    if (size && (size.constant > 1 || size.parameters.length > 0)) {
      throw mistake(fixed, `with '${direction}', C gets the address of one value, not of an array`);
    }
    if (direction === 'inout') this.#emit(index, { type: valueType, otherWords: DIRECTIONS });
    if (fixed.kind === 'length') return this.#checkLength(index, fixed, direction);
    return checkConstant(fixed, valueType, signature.scope, measure);
  }

  /** A length that C is told. */
  #checkLength(index: number, tie: LengthTie, direction: Direction | undefined): Role {
    const { signature } = this;
    const type = signature.types[index];
    const scalar = integerOf(direction === undefined ? type : pointeeOf(type));
    if (scalar === undefined)
      throw mistake(
        tie,
        "a length must be an integer, or a pointer to one that says 'inout' or 'out'",
      );
    const divisor = tie.divisor && signature.product([tie.divisor]);
    if (
      divisor?.parameters.some((other) => signature.declarators[other].fixed?.kind === 'length')
    ) {
      throw mistake(tie.divisor!, 'a length cannot be divided by another length');
    }
    return { kind: 'length', scalar, of: signature.targetOf(tie), divisor };
  }

  /** A length that C reports: it must belong to something that comes out. */
  #checkReported(index: number, fixed: Fixed): void {
    if (fixed.kind !== 'length')
      throw mistake(fixed, "a result can only be tied with '= length(...)'");
    const { signature } = this;
    const target = signature.targetOf(fixed);
    const { words } = signature.declarators[target];
    const comesOut =
      target === signature.result ? !isVoid(signature.types[target]) : words.has('out');
    if (target === index || !comesOut || words.has('ignored')) {
      throw mistake(
        fixed,
        `C reports this length, so '${fixed.of}' must be 'out' or the result; to tell C a length, say 'inout'`,
      );
    }
  }

  #checkMessage(index: number, fixed: Fixed): Role {
    const { signature } = this;
    const declarator = signature.declarators[index];
    const type = signature.types[index];
    const count = signature.bracketsOf(index);
    const inPlace = count !== undefined && isString(type);
    if (this.message !== undefined || (!inPlace && !isString(pointeeOf(type)))) {
      throw mistake(fixed, "'= message' needs one parameter of type 'char **' or 'char name[N]'");
    }
    const label = signature.labelOf(index);
    const outlet = {
      declarator,
      type: inPlace ? type : pointeeOf(type),
      source: index,
      label,
      otherWords: ['out'] as const,
      inPlace,
    };
    this.message = checkOutput(outlet, signature.scope);
    return inPlace
      ? { kind: 'allocation', elementSize: 1, count }
      : { kind: 'slot', scalar: POINTER };
  }

  #checkOut(index: number): Role {
    const { signature } = this;
    const { scope } = signature;
    const declarator = signature.declarators[index];
    const type = signature.types[index];
    const value = pointeeOf(type);
    const count = signature.bracketsOf(index);
    const reported = this.#reportedLength(index);
    const otherWords = ['out'] as const;
    const ignored = declarator.words.has('ignored');
    if (ignored) allowWords(declarator, ['out', 'ignored'], "an 'ignored' parameter");

    if (count !== undefined) {
      const elementSize = isPointer(value)
        ? POINTER.size
        : elementSizeOf(contentOf(value, declarator, scope));
      const cut =
        reported ?? (isString(type) && !this.#isInout(count.parameters) ? undefined : count);
      if (!ignored) this.#emit(index, { type, otherWords, length: cut, inPlace: true });
      return { kind: 'allocation', elementSize, count };
    }
    const { base } = value;
    if (
      isVoid(value) ||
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
    if (base.kind === 'struct' && value.stars === 0) {
      if (!ignored) this.#emit(index, { type: value, otherWords, inPlace: true });
      return { kind: 'allocation', elementSize: checkStruct(base, scope).size, count: extentOf(1) };
    }
    const output = ignored
      ? undefined
      : this.#emit(index, { type: value, otherWords, length: reported });
    if (output?.shape.kind === 'handle') return { kind: 'handleSlot', use: output.shape.use };
    const scalar = scalarOf(value);
    if (scalar === undefined)
      throw mistake(declarator, "haft cannot tell how much room this 'ignored' handle needs");
    return { kind: 'slot', scalar };
  }

  /** The length that C reports for a position, through an `out` parameter or the result. */
  #reportedLength(index: number) {
    const { signature } = this;
    const ties = signature
      .tiesTo(index)
      .filter(
        (other) => other === signature.result || signature.declarators[other].words.has('out'),
      );
    return signature.reportedLength(index, ties);
  }

  #isInout(positions: readonly number[]): boolean {
    return positions.some((index) => this.signature.declarators[index].words.has('inout'));
  }

  #sizesAnAllocation(index: number): boolean {
    const { signature } = this;
    return signature.declarators.some(
      ({ words }, other) =>
        words.has('out') && signature.bracketsOf(other)?.parameters.includes(index),
    );
  }

  #judge(index: number, type: Outlet['type']) {
    const judgement = judgementOf(type, this.signature.scope);
    if (judgement === undefined) return undefined;
    const declarator = this.signature.declarators[index];
    if (declarator.words.has('nullable') && judgement.test.kind === 'pointer') {
      throw mistake(
        placeOfWord(declarator, 'nullable'),
        `'${type.status!.name}' fails on NULL, so it cannot be 'nullable'`,
      );
    }
    this.verdicts.push({ source: index, test: judgement.test, message: judgement.message });
    return judgement;
  }

  /** Judges a position if it is a status, and lets JavaScript see it unless it is only that, or a length. */
  #emit(index: number, known: Pick<Outlet, 'type' | 'otherWords' | 'length' | 'inPlace'>): Output {
    const { signature } = this;
    const declarator = signature.declarators[index];
    const judgement = known.inPlace ? undefined : this.#judge(index, known.type);
    const { type, otherWords, length, inPlace } = known;
    const label = signature.labelOf(index);
    const integers = () => signature.integers();
    let output = checkOutput(
      { declarator, type, source: index, label, otherWords, length, integers, inPlace },
      signature.scope,
    );
    if (judgement?.cases !== undefined && output.shape.kind === 'number') {
      output = { ...output, shape: { ...output.shape, cases: judgement.cases } };
    }
    const onlyLength = declarator.fixed !== undefined && !declarator.words.has('inout');
    if (!onlyLength && judgement?.returns !== false) this.outputs.push(output);
    return output;
  }
}
