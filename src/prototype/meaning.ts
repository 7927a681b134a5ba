// What a declared type is to JavaScript, once its words are applied. Every place comes through here.

import { contentOf, isBuffer, isPointer, isString, pointerTo } from '../ctype/queries';
import { isCharacter, isWideCharacter, SCALARS } from '../ctype/scalars';
import type { ClassUse, CType, Extent, Of, Ownership } from '../ctype/type';
import { refuseRealignment } from './attributes';
import {
  classOf,
  isFunctionPointer,
  namedAs,
  pointeeOf,
  sequenceOf,
  type Sequence,
} from './declared';
import { requireByValue, requireOfInput, requireOfOutput, requireOfParts } from './directions';
import { checkFree, checkLength } from './helpers';
import { refuseUnsupported } from './limits';
import type { Namespace } from './namespace';
import { parseDeclarator } from './parse';
import { parseSize } from './parse-values';
import { WAYS, type Circumstances, type Place, type Value } from './places';
import { extentOf, isSizeText, NO_OPERANDS } from './sizes';
import { declarationError, listOf, mistake } from './source';
import type { Declarator, Expression } from './syntax';
import { allowWords, caretAt, nounFor, oneWord, OWNERSHIP_WORDS, wordsFor } from './words';

const PASSED_WHOLE: Partial<Record<Place, ClassUse['place']>> = {
  argument: 'argument',
  result: 'result',
  callbackArgument: 'result',
};

/** Checks a value, and gives the type that says how it converts. */
export function applyWords(value: Value, namespace: Namespace): CType {
  refuseUnsupported(value);
  const { declarator, place } = value;
  const way = WAYS[place];
  const said = way === 'in' ? undefined : (oneWord(declarator, OWNERSHIP_WORDS) ?? value.ownership);
  const isLent = place === 'callbackArgument' && (said === undefined || said === 'borrowed');
  const type = new Meaning(value, isLent ? 'lent' : said, namespace).of(value.type);
  if (place === 'argument' && isBuffer(contentOf(type)) && declarator.words.has('inout')) {
    const problem = "C writes into the caller's buffer; leave out 'inout'";
    throw mistake(caretAt(declarator, 'inout'), problem);
  }
  if (declarator.words.size > 0) {
    const [words, what] = wordsFor(type, way, value);
    allowWords(declarator, words.concat(value.otherWords ?? []), what);
  }
  if (way !== 'out') requireOfInput(type, value);
  else requireOfOutput(type, value);
  if (way !== 'either') requireOfParts(type, place, declarator);
  if (type.kind === 'record' && way !== 'either' && !value.inPlace && BY_VALUE.includes(place))
    requireByValue(type, declarator);
  if (said !== 'owned') return type;
  if (
    type.kind === 'view' ||
    type.kind === 'userData' ||
    (type.kind === 'handle' && type.use.callable)
  ) {
    throw mistake(caretAt(declarator, 'owned'), `${nounFor(type)} cannot be 'owned'`);
  }
  if (type.kind === 'record') return withFree(pointerTo(type), pointerTo(value.type), namespace);
  return value.inPlace ? type : withFree(type, value.type, namespace);
}

const BY_VALUE: readonly Place[] = ['argument', 'result', 'callbackArgument', 'callbackResult'];

/** Gives an `owned` pointer, or each in an array, the function that frees it. */
function withFree(type: CType, declared: CType, namespace: Namespace): CType {
  if (type.kind === 'array')
    return { ...type, of: withFree(type.of, (declared as Of<'array'>).of, namespace) };
  if (type.kind !== 'pointer') return type;
  const named =
    sequenceOf(declared) ??
    (type.to.kind === 'record' ? namedAs(contentOf(declared), 'struct', 'union') : undefined);
  const free = checkFree(`free of ${named?.name}`, named?.definition.free, namespace);
  return { ...type, free, writable: false };
}

/** Walks the declared type of one value. */
class Meaning {
  constructor(
    readonly value: Value,
    readonly ownership: Ownership | undefined,
    readonly namespace: Namespace,
  ) {}

  of(type: CType): CType {
    const { namespace } = this;
    const { declarator } = this.value;
    const nullable = declarator.words.has('nullable');
    switch (type.kind) {
      case 'record':
        return { kind: 'record', record: namespace.recordOf(type)! };
      case 'class':
        return this.#handle(
          type,
          declarator,
          declarator.words.has('out') && this.value.place === 'result',
        );
      case 'userData':
        return { kind: 'userData', nullable };
      case 'array': {
        const { of, length } = type;
        return of.kind === 'number' && (isCharacter(of.scalar) || isWideCharacter(of.scalar))
          ? { kind: 'text', unit: of.scalar, length, isPadded: true }
          : { kind: 'array', of: this.of(of), length };
      }
      case 'pointer': {
        const sequence = sequenceOf(type);
        if (sequence !== undefined) return this.#sequence(type, nullable, this.value);
        if (!isFunctionPointer(type)) return this.#pointer(type, type.to, nullable);
        const name = namedAs(type, 'callable')?.name;
        if (name === undefined)
          return { kind: 'callback', callback: namespace.callbackOf(type), nullable };
        const use = {
          source: declarator.source,
          at: declarator.baseAt,
          name,
          stars: 0,
          callable: () => namespace.callableOf(type),
        };
        return { kind: 'handle', use, nullable, ownership: this.ownership };
      }
      default:
        return type;
    }
  }

  #pointer(type: CType, pointee: CType, nullable: boolean): CType {
    const { declarator, place, length, counted } = this.value;
    const way = WAYS[place];
    const goesIn = way === 'in';
    const unchecked = declarator.words.has('unchecked');
    const saysIn = declarator.words.has('in');
    let writable = way === 'either' ? !pointee.isConst && !saysIn : this.value.writable === true;
    const hasLength = length !== undefined || counted === true;
    const hasBrackets = place === 'argument' && declarator.dimensions.length > 0;
    if (pointee.kind === 'class' && !hasLength && !hasBrackets)
      return this.#handle(type, declarator);
    if (goesIn && pointeeOf(pointee) && !isString(pointee) && !classOf(pointee)) {
      // A bare `T **` is far more often an `out` that lacks its word than an array.
      const isArray =
        hasLength || hasBrackets || unchecked || pointee.isConst || this.value.eachCounted;
      if (!isArray) throw cannotConvert(declarator);
    }

    let to = this.#run(pointee, declarator, length);
    const isWchar =
      pointee.kind === 'number' && pointee.scalar.name === 'wchar_t' && !pointee.names;
    if (isWchar && (goesIn ? !writable : !hasLength))
      to = { kind: 'text', unit: pointee.scalar, length };
    if (to.kind === 'text' && goesIn && writable) {
      to =
        to.unit.size === 1
          ? { kind: 'bytes', length }
          : { kind: 'array', of: { kind: 'number', scalar: to.unit }, length };
    }
    if (to.kind === 'array' && !hasLength) {
      if (to.of.kind === 'record' && !(way !== 'out' && unchecked)) to = to.of;
      else if (pointee.kind === 'number' && (way === 'out' || (way === 'either' && saysIn)))
        to = pointee;
    }
    // Going in, only a buffer is written in place. A callback may change any object that it gets.
    writable &&= goesIn ? isBuffer(to) : to.kind !== 'text' && to.kind !== 'number';
    // On an array of pointers, the word is about the elements.
    const ofPointers = to.kind === 'array' && 'nullable' in to.of;
    return { kind: 'pointer', to, nullable: nullable && !ofPointers, writable, counted, unchecked };
  }

  /** What a run of `element` is. `declarator` has the words of the elements. */
  #run(element: CType, declarator: Declarator, length: Extent | undefined): CType {
    const arrayOf = (of: CType): CType => ({ kind: 'array', of, length });
    if (classOf(element)) return arrayOf(this.#handle(element, declarator));
    if (element.kind === 'void') return { kind: 'bytes', length };
    // Its members are left unchecked for now, since it may be the struct that points to it.
    if (element.kind === 'record') return arrayOf({ kind: 'record', record: element.record });
    if (element.kind === 'number') {
      const { scalar } = element;
      if (isCharacter(scalar) || isWideCharacter(scalar))
        return { kind: 'text', unit: scalar, length };
      return scalar.size > 1 || scalar.kind === 'bool'
        ? arrayOf({ kind: 'number', scalar })
        : { kind: 'bytes', length };
    }
    const nullable = declarator.words.has('nullable');
    const counted = this.value.eachCounted;
    if (sequenceOf(element)) return arrayOf(this.#sequence(element, nullable, { counted }));
    const pointee = pointeeOf(element);
    if (pointee === undefined || isPointer(pointee)) throw cannotConvert(declarator);
    const run = this.#run(pointee, declarator, undefined);
    const to = run.kind === 'array' && run.of.kind === 'record' ? run.of : run;
    const writable = !pointee.isConst && to.kind !== 'text';
    return arrayOf({
      kind: 'pointer',
      to,
      nullable,
      writable,
      counted,
      unchecked: declarator.words.has('unchecked'),
    });
  }

  #handle(type: CType, declarator: Declarator, mayAllocate = false): CType {
    const { ownership } = this;
    const { name, stars } = classOf(type)!;
    const owned = ownership === 'owned';
    const nullable = declarator.words.has('nullable');
    const { surroundings } = this.namespace;
    const saysBorrowed = declarator.words.has('borrowed');
    const { integerNames } = this.value;
    const isWhole = type === this.value.type;
    const place = isWhole ? PASSED_WHOLE[this.value.place] : undefined;
    const mention = {
      name,
      stars,
      mayAllocate,
      owned,
      place,
      nullable,
      saysBorrowed,
      isElement: !isWhole,
      ...(this.value.place === 'callbackArgument' &&
        declarator.words.has('sibling') && { saysSibling: true }),
      ...(isWhole && stars === 0 && integerNames && { integers: integerNames() }),
    };
    return {
      kind: 'handle',
      use: this.namespace.useClass(declarator, mention),
      get scalar() {
        return stars === 0 ? surroundings.classScalar?.(name) : undefined;
      },
      nullable,
      ownership,
    };
  }

  #sequence(declared: CType, nullable: boolean, tied: Circumstances): CType {
    const { namespace, ownership } = this;
    const sequence = sequenceOf(declared)!;
    // Coming straight out of C, it is JavaScript's own copy.
    const writable =
      WAYS[this.value.place] !== 'out' && !declared.isConst && sequence.definition.kind !== 'text';
    const { counted } = tied;
    const { kind, element: text, lasting } = sequence.definition;
    const length = tied.length ?? this.#namedLength(sequence);
    if (kind === 'view') return { kind, nullable, ownership, length, lasting, writable, counted };
    if (kind !== 'array') {
      const to: CType =
        kind === 'text' ? { kind, unit: SCALARS.get('char')!, length } : { kind, length };
      return { kind: 'pointer', to, nullable, writable, counted };
    }
    const declarator = parseDeclarator({ label: `type ${sequence.name}`, text: text! }, namespace);

    if (declarator.dimensions.length > 0 || declarator.fixed !== undefined) {
      const problem = "an array's element takes no brackets and no value";
      throw mistake(declarator, `${problem}; multiply its length instead`);
    }
    refuseRealignment(declarator);
    const element = namespace.typeOf(declarator);
    const mayBeOwned = element.kind === 'pointer' && !classOf(element);
    allowWords(declarator, mayBeOwned ? ['nullable', 'owned'] : ['nullable'], "an array's element");
    const run: CType =
      element.kind === 'number'
        ? { kind: 'array', of: { kind: 'number', scalar: element.scalar }, length }
        : this.#run(element, declarator, length);
    const to = declarator.words.has('owned')
      ? withFree(run, { kind: 'array', of: element }, namespace)
      : run;
    return { kind: 'pointer', to, nullable, writable, counted };
  }

  #namedLength({ name, definition: { length } }: Sequence): Extent | undefined {
    if (length === undefined) return undefined;
    const label = `length of ${name}`;
    let constant = 1;
    const helpers = [];
    const sizes: Expression[] = [];
    for (const factor of listOf<unknown>(length)) {
      if (typeof factor === 'string' && isSizeText(factor)) {
        sizes.push(...parseSize({ label, text: factor }));
      } else if (typeof factor === 'string') {
        helpers.push(checkLength(label, factor, this.namespace, this.value.integers?.() ?? []));
      } else if (Number.isSafeInteger(factor) && (factor as number) >= 0) {
        constant *= factor as number;
      } else {
        const problem = 'a length must be a size, a prototype or an integer that is not negative';
        throw declarationError(label, problem);
      }
    }
    const size = extentOf(sizes, this.value.operands ?? NO_OPERANDS, this.namespace);
    return { constant: constant * size.constant, helpers, formula: size.formula };
  }
}

function cannotConvert(declarator: Declarator): Error {
  const ways =
    "say 'out' if C writes it, fix it with '= NULL', or if it is an array tie its length";
  return mistake(declarator, `haft cannot convert this pointer; ${ways}`);
}
