// Most prototypes are plain: numbers, strings and handles, with no word but an `owned` result. Those
// are proved valid here, far more cheaply than they are parsed, so that their plans can wait until used.

import type { Source } from '../ctype/signature';
import type { CType } from '../ctype/type';
import { namedAs } from './declared';
import type { Namespace } from './namespace';
import { isReserved } from './parse';
import { isCharacter, SCALARS } from '../ctype/scalars';
import { MAX_LENGTH, MAX_PARAMETERS } from './syntax';
import { isName } from './tokens';
import { judgementOf } from './verdicts';

/** What declaring a function needs to know of it. */
interface Outline {
  readonly symbol: string;
  /** The class of which the result is an `owned` handle. */
  readonly makes: string | undefined;
  readonly parameterCount: number;
  /** Whether a parameter is a handle of the namespace's own class. */
  readonly takesOwnHandle: boolean;
}

/** Without brackets or `=`, no parameter changes the meaning of another. */
const SHAPE = /^[\w *]+\([\w *,]*\)$/;
/** `const`, a type, a star and a name, up to the next declarator. */
const DECLARATOR =
  /(const )?(unsigned (?:char|short|int|long)|\w+)\b ?(\*?) ?([A-Za-z_]\w*)?(?:\((?:void\)$|\)$)?|, ?(?!$)|\)$)/y;
const OWNED = 'owned ';

/**
 * The outline of a prototype that `checkPrototype` is certain to accept; undefined for any other.
 * The types that it names are checked, and its classes noted, as they would be there.
 */
export function outlineOfPlain(source: Source, namespace: Namespace): Outline | undefined {
  const { text } = source;
  if (typeof text !== 'string' || text.length > MAX_LENGTH || !SHAPE.test(text)) return undefined;
  const owned = text.startsWith(OWNED);
  const names: (string | undefined)[] = [];
  let makes: string | undefined;
  let takesOwnHandle = false;

  for (let at = owned ? OWNED.length : 0, end; at < text.length; at = end) {
    DECLARATOR.lastIndex = at;
    const match = DECLARATOR.exec(text);
    if (match === null) return undefined;
    end = DECLARATOR.lastIndex;
    // Destructuring would run an iterator, which is slow in code that is not yet optimized.
    const { 1: qualifier = '', 2: typeName, 3: star, 4: name } = match;
    if (name !== undefined && (isReserved(name) || names.includes(name))) return undefined;
    if (names.push(name) > MAX_PARAMETERS || names[0] === undefined) return undefined;

    if (!isTypeName(typeName, namespace)) return undefined;
    const type = namespace.typeNamed(typeName);
    const isResult = names.length === 1;
    if (isResult && !owned) {
      if (!isPlainResult(type, star, namespace)) return undefined;
    } else if (type.kind === 'class' && !(isResult && (isJudged(type) || !star))) {
      const use = {
        name: type.name,
        stars: star.length,
        owned: isResult,
        place: isResult ? 'result' : 'argument',
      } as const;
      namespace.useClass({ source, baseAt: at + qualifier.length }, use);
      if (isResult) makes = type.name;
      else takesOwnHandle ||= type.name === namespace.classNames[0];
    } else if (isResult || !isPlainValue(type, qualifier, star)) {
      return undefined;
    }
  }
  return { symbol: names[0]!, makes, parameterCount: names.length - 1, takesOwnHandle };
}

/** A number, or a string that C only reads. */
function isPlainValue(type: CType, qualifier: string, star: string): boolean {
  return type.kind === 'number' && (!star || (qualifier !== '' && isCharacter(type.scalar)));
}

/** Whether the parser takes this spelling as it stands. */
function isTypeName(name: string, namespace: Namespace): boolean {
  if (SCALARS.has(name) || name === 'void') return true;
  return isName(name) && !isReserved(name) && namespace.isType(name);
}

function isJudged(type: CType): boolean {
  return namedAs(type, 'status', 'cases') !== undefined;
}

function isPlainResult(type: CType, star: string, namespace: Namespace): boolean {
  if (type.kind !== 'number') return type.kind === 'void' && !star && !isJudged(type);
  if (star) return isCharacter(type.scalar);
  // This throws if the type is a status with a mistake in it.
  judgementOf(type, namespace);
  return true;
}
