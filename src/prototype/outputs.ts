// Values that C gives: results, `out` parameters, callbacks' arguments, fields and variables.

import { refuseRealignment } from './attributes';
import { checkFree, checkLength } from './helpers';
import { checkStruct } from './layout';
import type { Defined } from './named';
import { parseDeclarator } from './parse';
import type { Content, CType, Extent, Output, Ownership, Shape } from './plan';
import { isCharacter } from './scalars';
import type { Scope } from './scope';
import { declarationError, listOf, mistake } from './source';
import type { Declarator, Word } from './syntax';
import { allowWords, integerOf, isString, isVoid, oneWord, OWNERSHIP_WORDS } from './types';
import { isReadOnly, placeOfWord, pointeeOf } from './types';

/** Where a value comes out, and what is known of it there. */
export interface Outlet {
  readonly declarator: Declarator;
  /** The value's own type: for an `out` parameter, without the star that C writes through. */
  readonly type: CType;
  readonly source: number;
  readonly label: string;
  /** Words that are there for another reason than this value. */
  readonly otherWords: readonly Word[];
  readonly length?: Extent | undefined;
  /** The positions of the integers that a `length` prototype may take. */
  readonly integers?: () => readonly number[];
  /** The memory is the call's own, or the handle's, so nobody is to free it. */
  readonly inPlace?: boolean;
  readonly inCallback?: boolean;
}

/** The bytes of one element. */
export function elementSizeOf(content: Content): number {
  if (content.kind === 'numbers') return content.scalar.size;
  if (content.kind === 'struct' || content.kind === 'structs') return content.layout.size;
  return content.kind === 'text' || content.kind === 'bytes' ? 1 : 8;
}

/** What a run of `element` is, whichever way it travels. */
export function contentOf(
  element: CType,
  declarator: Declarator,
  scope: Scope,
  owned = false,
): Content {
  const { base, stars } = element;
  const nullable = declarator.words.has('nullable');
  if (base.kind === 'class' && stars <= 1) {
    const use = scope.useClass(declarator, { name: base.name, stars, mayAllocate: false, owned });
    return { kind: 'handles', use, nullable };
  }
  if (isString(element)) return { kind: 'texts', nullable };
  if (stars === 0) {
    if (base.kind === 'void') return { kind: 'bytes' };
    if (base.kind === 'struct') return { kind: 'structs', layout: checkStruct(base, scope) };
    if (base.kind === 'number') {
      const { scalar } = base;
      if (scalar.size > 1 || scalar.kind === 'bool') return { kind: 'numbers', scalar };
      return { kind: isCharacter(scalar) ? 'text' : 'bytes' };
    }
  }
  throw mistake(
    declarator,
    "haft cannot convert this pointer; say 'out' if C writes it, or fix it with '= NULL'",
  );
}

/** For a message that takes a pointer for a buffer: what else C often means by that type. */
export function adviceIfNoBuffer(type: CType): string {
  if (isString(type)) return "; if it is a string that C only reads, say 'const'";
  const pointee = pointeeOf(type);
  if (isVoid(pointee)) return '; if it is an object, write the C name of a class in place of void';
  return integerOf(pointee)?.size === 1 ? "; if it is a string, write 'const utf8 *'" : '';
}

/** What messages call the output of a field, or of anything else that has no prototype. */
export const VALUE_LABEL = 'its value';

/** A value that is copied from where it lies, with nothing to own or to free. */
export function plainOutput(source: number, label: string, shape: Shape, length?: Extent): Output {
  return {
    source,
    label,
    shape,
    nullable: false,
    ownership: undefined,
    length,
    free: undefined,
    writable: false,
  };
}

/** Checks a value that C gives. */
export function checkOutput(outlet: Outlet, scope: Scope): Output {
  const { declarator, type, source, label, otherWords } = outlet;
  const said = oneWord(declarator, OWNERSHIP_WORDS);
  const shape = shapeOf(outlet, scope, said === 'owned');
  const sequence = type.base.kind === 'sequence' ? type.base : undefined;
  const length =
    outlet.length ?? (sequence && namedLength(sequence.name, sequence.definition, outlet, scope));
  const isHandle = shape.kind === 'handle' || shape.kind === 'handles';
  const byValue = shape.kind === 'number' || (shape.kind === 'struct' && type.stars === 0);

  if (declarator.words.size > 0) {
    const own: Word[] =
      byValue || (outlet.inPlace && !isHandle && shape.kind !== 'texts') ? [] : ['nullable'];
    if (isHandle || (!byValue && !outlet.inPlace)) own.push(...OWNERSHIP_WORDS);
    allowWords(declarator, [...otherWords, ...own], `${label}, which is ${describeShape(shape)}`);
  }
  if (said === 'owned' && (shape.kind === 'view' || shape.kind === 'userData')) {
    throw mistake(placeOfWord(declarator, 'owned'), `${describeShape(shape)} cannot be 'owned'`);
  }
  if (length === undefined && NEEDS_LENGTH.has(shape.kind)) {
    const ways = "tie it with '= length(...)', or name a type such as bytes({ length })";
    const problem = `haft cannot tell how long ${label} is: ${ways}, or say 'ignored'`;
    throw mistake(declarator, problem + adviceIfNoBuffer(type));
  }
  if (length !== undefined && !HAS_LENGTH.has(shape.kind)) {
    throw mistake(declarator, `${label} is ${describeShape(shape)}, which has no length`);
  }

  let ownership: Ownership | undefined = said;
  if (isHandle && outlet.inCallback && (said === undefined || said === 'borrowed'))
    ownership = 'lent';
  if (isHandle && ownership === undefined) {
    const choices =
      "'owned' (ours to free), 'borrowed' (it belongs to its parent) or 'static' (it lives for ever)";
    throw mistake(declarator, `say who owns ${label}: ${choices}`);
  }
  const frees = said === 'owned' && shape.kind !== 'handle' && !outlet.inPlace;
  const free = frees
    ? checkFree(`free of ${sequence?.name}`, sequence?.definition.free, scope)
    : undefined;
  const ofPointers = shape.kind === 'texts' || shape.kind === 'handles';
  const isLent = outlet.inCallback === true && type.stars > 0 && !frees;
  return {
    source,
    label,
    shape,
    nullable: declarator.words.has('nullable') && (!ofPointers || sequence !== undefined),
    ownership,
    length,
    free,
    writable: isLent && CHANGEABLE.has(shape.kind) && !isReadOnly(declarator, type),
  };
}

const NEEDS_LENGTH = new Set<Shape['kind']>(['bytes', 'numbers', 'structs', 'view']);
const HAS_LENGTH = new Set<Shape['kind']>([...NEEDS_LENGTH, 'text', 'texts', 'handles']);

/** What JavaScript gets as an object that it can change. */
const CHANGEABLE = new Set<Shape['kind']>([
  'bytes',
  'numbers',
  'struct',
  'structs',
  'texts',
  'handles',
]);

function describeShape({ kind }: Shape): string {
  if (kind === 'number' || kind === 'pointee') return 'a number';
  if (kind === 'text' || kind === 'wideText') return 'a string';
  if (kind === 'bytes') return 'a buffer';
  if (kind === 'userData') return 'user data';
  return kind === 'struct' || kind === 'handle' || kind === 'view' ? `a ${kind}` : 'an array';
}

function shapeOf(outlet: Outlet, scope: Scope, owned: boolean): Shape {
  const { declarator, type, length } = outlet;
  const { base, stars } = type;
  if (base.kind === 'class' && (stars === 0 || (stars === 1 && length === undefined))) {
    const mayAllocate = stars === 0 && declarator.words.has('out');
    return {
      kind: 'handle',
      use: scope.useClass(declarator, { name: base.name, stars, mayAllocate, owned }),
    };
  }
  if (stars === 0) {
    if (base.kind === 'number') return base;
    if (base.kind === 'struct') return { kind: 'struct', layout: checkStruct(base, scope) };
    if (base.kind === 'userData') return { kind: 'userData' };
    if (base.kind === 'sequence') return namedShape(base.name, base.definition, scope, owned);
    throw mistake(declarator, "a function pointer cannot come out of C; say 'ignored'");
  }
  const content = contentOf(pointeeOf(type), declarator, scope, owned);
  if (length === undefined && base.kind === 'number' && content.kind === 'numbers') {
    const { scalar, names } = base;
    const isWide = scalar.name === 'wchar_t' && names === undefined;
    return isWide ? { kind: 'wideText', scalar } : { kind: 'pointee', scalar, names };
  }
  return length === undefined && content.kind === 'structs'
    ? { ...content, kind: 'struct' }
    : content;
}

type Sequence = Defined<'bytes' | 'text' | 'array' | 'view'>;

function namedShape(
  name: string,
  { kind, element, lasting }: Sequence,
  scope: Scope,
  owned: boolean,
): Shape {
  if (kind === 'view') return { kind, lasting };
  if (kind !== 'array') return { kind };
  const declarator = parseDeclarator({ label: `type ${name}`, text: element! }, scope);
  allowWords(declarator, ['nullable'], "an array's element");
  if (declarator.dimensions.length > 0 || declarator.fixed !== undefined) {
    throw mistake(
      declarator,
      "an array's element takes no brackets and no value; multiply its length instead",
    );
  }
  refuseRealignment(declarator);
  const type = scope.typeOf(declarator);
  const content = contentOf(type, declarator, scope, owned);
  if (type.base.kind === 'number' && type.stars === 0)
    return { kind: 'numbers', scalar: type.base.scalar };
  return content;
}

function namedLength(
  name: string,
  { length }: Sequence,
  outlet: Outlet,
  scope: Scope,
): Extent | undefined {
  if (length === undefined) return undefined;
  const label = `length of ${name}`;
  let constant = 1;
  const helpers = [];
  for (const factor of listOf<unknown>(length)) {
    if (typeof factor === 'string') {
      helpers.push(checkLength(label, factor, scope, outlet.integers?.() ?? []));
    } else if (Number.isSafeInteger(factor) && (factor as number) >= 0) {
      constant *= factor as number;
    } else {
      throw declarationError(
        label,
        'a length must be a prototype or an integer that is not negative',
      );
    }
  }
  return { constant, parameters: [], helpers };
}
