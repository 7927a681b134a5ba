// Most prototypes are plain: numbers, strings and handles, with no word but an `owned` result. Those
// are proved valid here, far more cheaply than they are parsed, so that their plans can wait until used.

import { isReserved } from './parse';
import type { CType } from './plan';
import { isCharacter, SCALARS } from './scalars';
import type { Scope } from './scope';
import type { Source } from './source';
import { MAX_LENGTH, MAX_PARAMETERS } from './syntax';
import { isName } from './tokens';
import { judgementOf } from './verdicts';

/** What declaring a function needs to know of it. */
export interface Outline {
  readonly symbol: string;
  /** The class of which the result is an `owned` handle. */
  readonly makes: string | undefined;
  readonly parameterCount: number;
  /** Whether a parameter is a handle of the scope's own class. */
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
export function outlineOfPlain(source: Source, scope: Scope): Outline | undefined {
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

    const type = isTypeName(typeName) ? scope.starlessType(typeName) : undefined;
    if (type === undefined) return undefined;
    const { base } = type;
    const isResult = names.length === 1;
    if (isResult && !owned) {
      if (!isPlainResult(type, star, scope)) return undefined;
    } else if (base.kind === 'class' && !(isResult && type.status)) {
      const use = { name: base.name, stars: star.length, mayAllocate: false, owned: isResult };
      scope.useClass({ source, baseAt: at + qualifier.length }, use);
      if (isResult) makes = base.name;
      else takesOwnHandle ||= base.name === scope.classNames[0];
    } else if (isResult || !isPlainValue(type, qualifier, star)) {
      return undefined;
    }
  }
  return { symbol: names[0]!, makes, parameterCount: names.length - 1, takesOwnHandle };
}

/** A number, or a string that C only reads. */
function isPlainValue({ base }: CType, qualifier: string, star: string): boolean {
  return base.kind === 'number' && (!star || (qualifier !== '' && isCharacter(base.scalar)));
}

/** Whether the parser takes this spelling as it stands. */
function isTypeName(name: string): boolean {
  return SCALARS.has(name) || name === 'void' || (isName(name) && !isReserved(name));
}

function isPlainResult(type: CType, star: string, scope: Scope): boolean {
  const { base } = type;
  if (base.kind !== 'number') return base.kind === 'void' && !star && type.status === undefined;
  if (star) return isCharacter(base.scalar);
  // This throws if the type is a status with a mistake in it.
  judgementOf(type, scope);
  return true;
}
