// Compares a type of a binding with the type that stands in its place in the header.
import { isString, pointerTo } from '../../ctype/queries';
import type { CType, Member, Of } from '../../ctype/type';
import { isFunctionPointer, namedAs, pointeeOf, sequenceOf } from '../../prototype/declared';
import type { Namespace } from '../../prototype/namespace';
import { parseDeclarator } from '../../prototype/parse';
import { measured, plainNumberOf, pointee, recordOf } from '../header/model';
import type { HeaderRecord, HeaderType } from '../header/model';
import type { ClassIndex } from './classes';
import { compareNames } from './constants';
import { isCharacters } from './describe';
import type { Findings } from './findings';
import type { HeaderNames } from './names';
import { compareRecord } from './records';
import { compareCallback } from './signatures';

const SIGNLESS = /^(?:char|utf8|bool|_Bool)$/;

/** How a value is used, which decides how closely it must match. */
export interface Use {
  readonly namespace: Namespace;
  /** Neither side looks at it through the binding's type: it is fixed, or `ignored`. */
  readonly opaque?: boolean;
  /** It points to one struct of C's own, of which the binding may read just the start. */
  readonly partial?: boolean;
  /** Only its own bytes matter, so no pointer but a string is followed. */
  readonly shallow?: boolean;
}

/** Compares types. What it meets inside them, such as a struct's members, reports for itself. */
export class Types {
  /** The header's records with which each list of members has been compared. */
  readonly compared = new Map<readonly Member[], Set<HeaderRecord>>();

  constructor(
    readonly names: HeaderNames,
    readonly classes: ClassIndex,
    readonly findings: Findings,
  ) {}

  /** Whether the binding's type can stand for the header's, in any place. */
  fits(declared: CType, found: HeaderType, use: Use): boolean {
    switch (declared.kind) {
      case 'unknown':
        return true;
      case 'number':
        if (found.kind !== 'number') return false;
        if (declared.names && found.names) {
          compareNames(declared.names, found.names, this.names, this.findings);
        }
        return isSameNumber(declared, found, use);
      case 'record':
        if (found.kind !== 'record') return false;
        if (!use.opaque) compareRecord(this, declared.record, found.record, use);
        return true;
      case 'text':
      case 'array': {
        if (found.kind !== 'array') return false;
        const count = declared.length?.constant;
        if ((measured(found.length?.constant) ?? count) !== count) return false;
        if (declared.kind === 'text' || isCharacters(declared)) return isByte(found.of);
        return this.fits(declared.of, found.of, use);
      }
      case 'pointer':
        return found.kind === 'pointer' && this.#pointsTo(declared, found.to, use);
      case 'userData':
        return found.kind === 'pointer' && (use.shallow || found.to.kind === 'void');
      case 'class':
        return this.#fitsClass(declared.name, found, use);
      default:
        return declared.kind === found.kind;
    }
  }

  #pointsTo(declared: Of<'pointer'>, target: HeaderType, use: Use): boolean {
    const { namespace } = use;
    if (use.shallow) return !isString(declared) || isByte(target);
    // C's `void *` takes anything.
    if (target.kind === 'void') return true;
    const sequence = sequenceOf(declared)?.definition;
    if (sequence) {
      const element = parseDeclarator({ label: '', text: sequence.element ?? 'void' }, namespace);
      const opaque = sequence.kind === 'view';
      return this.#pointsTo(pointerTo(namespace.typeOf(element)), target, { namespace, opaque });
    }
    if (isFunctionPointer(declared)) {
      if (target.kind !== 'function') return false;
      if (namedAs(declared, 'callback'))
        compareCallback(this, declared, target.signature!, namespace);
      return true;
    }
    const { to } = declared;
    // A pointer that is never followed may be written as any other.
    if (use.opaque && !pointeeOf(to) && to.kind !== 'record' && to.kind !== 'class') return true;
    const isBytes = to.kind === 'void' || (to.kind === 'number' && to.scalar.size === 1);
    return isBytes ? isByte(target) : this.fits(to, target, use);
  }

  /** `found` is what the class's name stands for: a struct, or with `typedef` a whole handle. */
  #fitsClass(name: string, found: HeaderType, use: Use): boolean {
    const { cNames, typedef } = this.classes.describe(name, use.namespace);
    if (typedef && !pointeeOf(typedef)) return this.fits(typedef, found, use);
    const target = typedef ? pointee(found) : found;
    if (!target || (!typedef && pointee(found))) return false;
    const known = cNames.flatMap((each) => this.names.types(each));
    const records = known.flatMap((each) => recordOf(pointee(each) ?? each) ?? []);
    if (target.kind !== 'record') {
      return target.kind === 'void' || (typedef !== undefined && records.length === 0);
    }
    const { record } = target;
    return (
      known.length === 0 ||
      records.some((own) => beginsWith(own, record) || beginsWith(record, own))
    );
  }
}

/** Numbers are compared by what matters to a call: their kind, their width and their sign. */
function isSameNumber(one: Of<'number'>, other: Of<'number'>, { opaque }: Use): boolean {
  const [a, b] = [one.scalar, other.scalar];
  if (a.size !== b.size || (a.kind === 'float') !== (b.kind === 'float')) return false;
  // The sign of a `char` or an enum is the compiler's choice, and named values are only bits.
  const signless = [one, other].some(({ scalar, names }) => names ?? SIGNLESS.test(scalar.name));
  return opaque || signless || a.signed === b.signed;
}

function isByte(type: HeaderType): boolean {
  return plainNumberOf(type)?.size === 1;
}

/** C derives one struct from another by making that its first member. */
function beginsWith(outer: HeaderRecord, inner: HeaderRecord): boolean {
  let record: HeaderRecord | undefined = outer;
  while (record && record !== inner) record = recordOf(record.members.at(0)?.type);
  return record !== undefined;
}
