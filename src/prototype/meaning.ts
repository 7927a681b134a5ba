// What a declared type is to JavaScript, once its words are applied. Every place comes through here.

import { contentOf, elementOf, handleIn, integerOf, isBuffer, isString } from '../ctype/queries';
import { lengthOf } from '../ctype/queries';
import { isCharacter, SCALARS } from '../ctype/scalars';
import type { ClassUse, CType, Extent, Ownership } from '../ctype/type';
import { refuseRealignment } from './attributes';
import { classOf, isFunctionPointer, pointeeOf, sequenceOf, type Sequence } from './declared';
import { checkFree, checkLength } from './helpers';
import { refuseUnsupported } from './limits';
import type { Namespace } from './namespace';
import { parseDeclarator } from './parse';
import { declarationError, listOf, mistake } from './source';
import type { Declarator, Word } from './syntax';
import { allowWords, caretAt, nounFor, oneWord, OWNERSHIP_WORDS, wordsFor } from './words';

/** Which way a value travels from each place: into C, out of it, or with the struct that holds it. */
const WAYS = {
  argument: 'in',
  /** Also an `out` parameter. */
  result: 'out',
  callbackArgument: 'out',
  callbackResult: 'in',
  callbackOut: 'in',
  member: 'either',
  unionMember: 'either',
  field: 'out',
  keptField: 'in',
  variable: 'out',
} as const;

export type Place = keyof typeof WAYS;

const PASSED_WHOLE: Partial<Record<Place, ClassUse['place']>> = {
  argument: 'argument',
  result: 'result',
  callbackArgument: 'result',
};

/** What the rest of a declaration says of one of its values. */
export interface Circumstances {
  /** Words that are there for the place's sake, and not the value's. */
  readonly otherWords?: readonly Word[];
  readonly length?: Extent | undefined;
  /** C is told its length. */
  readonly counted?: boolean;
  /** Whoever gets the pointer may write through it. */
  readonly writable?: boolean;
  /** The memory is the call's own, so nobody is to free it. */
  readonly inPlace?: boolean;
  /** Of the call that gives it, by position. */
  readonly integerNames?: () => readonly (string | undefined)[];
}

export interface Value extends Circumstances {
  readonly place: Place;
  readonly declarator: Declarator;
  /** As C declares it: for an `out` parameter, without the star that C writes through. */
  readonly type: CType;
  /** How messages name it. */
  readonly label: string;
  /** The positions of the integers that a `length` prototype may take. */
  readonly integers?: () => readonly number[];
}

/** Checks a value, and gives the type that says how it converts. */
export function applyWords(value: Value, namespace: Namespace): CType {
  refuseUnsupported(value);
  const { declarator, place } = value;
  const way = WAYS[place];
  const said = way === 'out' ? oneWord(declarator, OWNERSHIP_WORDS) : undefined;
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
  if (way === 'in') requireOfInput(type, value);
  if (way !== 'out') return type;

  requireOfOutput(type, value);
  if (type.kind !== 'pointer' || said !== 'owned' || value.inPlace) return type;
  const sequence = sequenceOf(value.type);
  const free = checkFree(`free of ${sequence?.name}`, sequence?.definition.free, namespace);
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
        return this.#handle(type, declarator, declarator.words.has('out'));
      case 'userData':
        return { kind: 'userData', nullable };
      case 'array': {
        const { of, length } = type;
        return of.kind === 'number' && isCharacter(of.scalar)
          ? { kind: 'text', unit: of.scalar, length, isPadded: true }
          : { kind: 'array', of: this.of(of), length };
      }
      case 'pointer': {
        const sequence = sequenceOf(type);
        if (sequence !== undefined) return this.#sequence(sequence, nullable);
        if (!isFunctionPointer(type)) return this.#pointer(type, type.to, nullable);
        return { kind: 'callback', callback: namespace.callbackOf(type), nullable };
      }
      default:
        return type;
    }
  }

  #pointer(type: CType, pointee: CType, nullable: boolean): CType {
    const { declarator, place, length, counted } = this.value;
    let { writable = false } = this.value;
    const goesIn = WAYS[place] === 'in';
    const hasLength = length !== undefined || counted === true;
    if (pointee.kind === 'class' && !hasLength && !(goesIn && declarator.dimensions.length > 0)) {
      return this.#handle(type, declarator);
    }
    let to = this.#run(pointee, declarator, length);
    if (to.kind === 'text' && goesIn && writable) to = { kind: 'bytes', length };
    if (to.kind === 'array' && !hasLength) {
      if (to.of.kind === 'record' && !(goesIn && declarator.words.has('unchecked'))) to = to.of;
      else if (pointee.kind === 'number' && !goesIn) {
        const isWide = pointee.scalar.name === 'wchar_t' && pointee.names === undefined;
        to = isWide ? { kind: 'text', unit: pointee.scalar } : pointee;
      }
    }
    // Going in, only a buffer is written in place. A callback may change any object that it gets.
    writable &&= goesIn ? isBuffer(to) : to.kind !== 'text' && to.kind !== 'number';
    // On an array of pointers, the word is about the elements.
    const ofPointers = to.kind === 'array' && 'nullable' in to.of;
    return { kind: 'pointer', to, nullable: nullable && !ofPointers, writable };
  }

  /** What a run of `element` is. `declarator` has the words of the elements. */
  #run(element: CType, declarator: Declarator, length: Extent | undefined): CType {
    const arrayOf = (of: CType): CType => ({ kind: 'array', of, length });
    if (classOf(element)) return arrayOf(this.#handle(element, declarator));
    if (element.kind === 'void') return { kind: 'bytes', length };
    if (element.kind === 'record') return arrayOf(this.of(element));
    if (element.kind === 'number') {
      const { scalar } = element;
      if (scalar.size > 1 || scalar.kind === 'bool') return arrayOf({ kind: 'number', scalar });
      return isCharacter(scalar)
        ? { kind: 'text', unit: scalar, length }
        : { kind: 'bytes', length };
    }
    if (element.kind === 'pointer' && isString(element)) {
      const to = this.#run(element.to, declarator, undefined);
      return arrayOf({ kind: 'pointer', to, nullable: declarator.words.has('nullable') });
    }
    const ways = "say 'out' if C writes it, or fix it with '= NULL'";
    throw mistake(declarator, `haft cannot convert this pointer; ${ways}`);
  }

  #handle(type: CType, declarator: Declarator, mayAllocate = false): CType {
    const { ownership } = this;
    const { name, stars } = classOf(type)!;
    const owned = ownership === 'owned';
    const nullable = declarator.words.has('nullable');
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
      ...(isWhole && stars === 0 && integerNames && { integers: integerNames() }),
    };
    return {
      kind: 'handle',
      use: this.namespace.useClass(declarator, mention),
      nullable,
      ownership,
    };
  }

  #sequence(sequence: Sequence, nullable: boolean): CType {
    const { namespace, ownership } = this;
    const { kind, element: text, lasting } = sequence.definition;
    const length = this.value.length ?? this.#namedLength(sequence);
    if (kind === 'view') return { kind, nullable, ownership, length, lasting };
    if (kind !== 'array') {
      const to: CType =
        kind === 'text' ? { kind, unit: SCALARS.get('char')!, length } : { kind, length };
      return { kind: 'pointer', to, nullable };
    }
    const declarator = parseDeclarator({ label: `type ${sequence.name}`, text: text! }, namespace);
    allowWords(declarator, ['nullable'], "an array's element");
    if (declarator.dimensions.length > 0 || declarator.fixed !== undefined) {
      const problem = "an array's element takes no brackets and no value";
      throw mistake(declarator, `${problem}; multiply its length instead`);
    }
    refuseRealignment(declarator);
    const element = namespace.typeOf(declarator);
    const to: CType =
      element.kind === 'number'
        ? { kind: 'array', of: { kind: 'number', scalar: element.scalar }, length }
        : this.#run(element, declarator, length);
    return { kind: 'pointer', to, nullable };
  }

  #namedLength({ name, definition: { length } }: Sequence): Extent | undefined {
    if (length === undefined) return undefined;
    const label = `length of ${name}`;
    let constant = 1;
    const helpers = [];
    for (const factor of listOf<unknown>(length)) {
      if (typeof factor === 'string') {
        helpers.push(checkLength(label, factor, this.namespace, this.value.integers?.() ?? []));
      } else if (Number.isSafeInteger(factor) && (factor as number) >= 0) {
        constant *= factor as number;
      } else {
        const problem = 'a length must be a prototype or an integer that is not negative';
        throw declarationError(label, problem);
      }
    }
    return { constant, helpers };
  }
}

function requireOfInput(type: CType, value: Value): void {
  if (type.kind !== 'pointer') return;
  const { declarator, length, counted, writable } = value;
  const { words } = declarator;
  const { to } = type;
  if (isBuffer(to) && !counted && length === undefined && !words.has('unchecked')) {
    const one = to.kind === 'array' ? "say 'in', 'out' or 'inout' for one value, " : '';
    const ways =
      value.place === 'keptField'
        ? `add '= length(${value.label})' to its length, or say 'unchecked'`
        : `add '= length(name)' to its length, give it a size in brackets, ${one}or say 'unchecked'${adviceIfNoBuffer(value.type)}`;
    throw mistake(declarator, `this buffer's size is tied to nothing: ${ways}`);
  }
  if (elementOf(to).kind === 'record' && writable && !words.has('inout')) {
    const ways = "'const' or 'in' (reads it), 'out' or 'inout'";
    throw mistake(declarator, `say what C does with this struct: ${ways}`);
  }
}

function requireOfOutput(type: CType, { declarator, label, length, type: declared }: Value): void {
  if (declarator.words.has('owned') && (type.kind === 'view' || type.kind === 'userData')) {
    throw mistake(caretAt(declarator, 'owned'), `${nounFor(type)} cannot be 'owned'`);
  }
  const content = contentOf(type);
  const needsLength =
    content.kind === 'array'
      ? !('nullable' in content.of)
      : content.kind === 'bytes' || content.kind === 'view';
  if (needsLength && lengthOf(content) === undefined) {
    const ways = "tie it with '= length(...)', or name a type such as bytes({ length })";
    const problem = `haft cannot tell how long ${label} is: ${ways}, or say 'ignored'`;
    throw mistake(declarator, problem + adviceIfNoBuffer(declared));
  }
  if (length !== undefined && lengthOf(content) === undefined) {
    throw mistake(declarator, `${label} is ${nounFor(type)}, which has no length`);
  }
  const handle = handleIn(type);
  if (handle !== undefined && handle.ownership === undefined) {
    const choices =
      "'owned' (ours to free), 'borrowed' (it belongs to its parent) or 'static' (it lives for ever)";
    throw mistake(declarator, `say who owns ${label}: ${choices}`);
  }
}

/** For a message that takes a pointer for a buffer: what else C often means by that type. */
function adviceIfNoBuffer(type: CType): string {
  if (isString(type)) return "; if it is a string that C only reads, say 'const'";
  const pointee = pointeeOf(type);
  if (pointee?.kind === 'void') {
    return '; if it is an object, write the C name of a class in place of void';
  }
  return integerOf(pointee)?.size === 1 ? "; if it is a string, write 'const utf8 *'" : '';
}
