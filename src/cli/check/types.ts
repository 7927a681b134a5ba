// Compares a type of a binding with the type that stands in its place in the header.
import { pointerTo } from '../../ctype/queries';
import type { CRecord, CType, Member, Of } from '../../ctype/type';
import { isFunctionPointer, namedAs, pointeeOf, sequenceOf } from '../../prototype/declared';
import type { Namespace } from '../../prototype/namespace';
import { parseDeclarator } from '../../prototype/parse';
import { measured, plainNumberOf, pointee, recordOf, signatureOf } from '../header/model';
import type { HeaderMember, HeaderRecord, HeaderType } from '../header/model';
import { wordsOf } from '../header/words';
import type { ClassIndex } from './classes';
import { compareNames } from './constants';
import { countOf, isCharacters } from './describe';
import { Findings } from './findings';
import type { HeaderNames } from './names';
import { isSameNumber } from './numbers';
import { compareRecord } from './records';
import { isFirstTime } from './seen';
import { compareCallable, compareCallback } from './signatures';

/** How a value is used, which decides how closely it must match. */
export interface Use {
  readonly namespace: Namespace;
  /** Neither side looks at it through the binding's type: it is fixed, or `ignored`. */
  readonly opaque?: boolean;
  /** It points to one struct of C's own, of which the binding may read just the start. */
  readonly partial?: boolean;
  /** It comes out of C, so the structs that its members point to are C's own as well. */
  readonly isFromC?: boolean;
}

/** The header's records with which each list of members has been compared. */
type Compared = Map<readonly Member[], Set<HeaderRecord>>;

/** Compares types. What it meets inside them, such as a struct's members, reports for itself. */
export class Types {
  #compared: Record<'toC' | 'fromC', Compared> = { toC: new Map(), fromC: new Map() };
  #verdicts = new Map<CType, Map<HeaderType, boolean>>();

  constructor(
    readonly names: HeaderNames,
    readonly classes: ClassIndex,
    readonly findings: Findings,
  ) {}

  /** Notes that the members of two records are compared for a use, and says whether that is new. */
  isFirstTime({ members }: CRecord, found: HeaderRecord, { isFromC }: Use): boolean {
    return isFirstTime(this.#compared[isFromC ? 'fromC' : 'toC'], members, found);
  }

  /** The header's record that C has been seen to give for one of the binding's. */
  counterpartOf({ members }: CRecord): HeaderRecord | undefined {
    return [...(this.#compared.fromC.get(members) ?? [])].at(0);
  }

  /** Whether a type fits with no mismatch inside it either. Nothing is reported. */
  fitsWholly(declared: CType, found: HeaderType, use: Use): boolean {
    const verdicts = this.#verdicts.get(declared) ?? new Map<HeaderType, boolean>();
    this.#verdicts.set(declared, verdicts);
    if (!verdicts.has(found)) {
      // A type that reaches itself fits there if it fits everywhere else.
      verdicts.set(found, true);
      const trial = new Types(this.names, this.classes, new Findings());
      trial.#verdicts = this.#verdicts;
      verdicts.set(found, trial.fits(declared, found, use) && trial.findings.mismatches.size === 0);
    }
    return verdicts.get(found)!;
  }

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
        return isSameNumber(declared, found, use.opaque);
      case 'record':
        if (found.kind !== 'record') return false;
        if (!use.opaque) compareRecord(this, declared.record, found.record, use);
        return true;
      case 'array':
        if (found.kind !== 'array' || !lengthsAgree(declared, found, use)) return false;
        return isCharacters(declared) ? isByte(found.of) : this.fits(declared.of, found.of, use);
      case 'pointer':
        if (isFunctionPointer(declared) && isAnyFunction(found)) return true;
        return found.kind === 'pointer' && this.#pointsTo(declared, found.to, use);
      case 'userData':
        return found.kind === 'pointer' && found.to.kind === 'void';
      case 'class':
        return this.#fitsClass(declared.name, found, use);
      default:
        return declared.kind === found.kind;
    }
  }

  #pointsTo(declared: Of<'pointer'>, target: HeaderType, use: Use): boolean {
    const { namespace, isFromC } = use;
    // C's `void *` takes anything, and POSIX's `struct sockaddr *` an address of any family.
    if (target.kind === 'void') return true;
    if (recordOf(target)?.tag === 'sockaddr' && isOtherAddress(declared.to)) return true;
    if (declared.to.kind === 'void' && !sequenceOf(declared) && endsInFlexible(target)) return true;
    const sequence = sequenceOf(declared)?.definition;
    if (sequence) {
      const element = parseDeclarator({ label: '', text: sequence.element ?? 'void' }, namespace);
      const opaque = sequence.kind === 'view';
      return this.#pointsTo(pointerTo(namespace.typeOf(element)), target, {
        namespace,
        opaque,
        isFromC,
      });
    }
    if (isFunctionPointer(declared)) {
      if (target.kind !== 'function') return false;
      if (namedAs(declared, 'callback'))
        compareCallback(this, declared, target.signature!, namespace);
      if (namedAs(declared, 'callable'))
        compareCallable(this, declared, target.signature!, namespace);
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

/** A flexible array may be `[]`, `[0]` or `[1]` in the header; one of C's own may fill only a part. */
function lengthsAgree(
  declared: Of<'array'>,
  found: HeaderType & { kind: 'array' },
  use: Use,
): boolean {
  const [ours, theirs] = [countOf(declared), measured(found.length?.constant)];
  if (theirs === undefined) return true;
  return ours === undefined ? theirs <= 1 || use.isFromC === true : ours === theirs;
}

/** Whether a type is a `void (*)(void)` that C code casts other functions to, as GCallback is. */
function isAnyFunction(type: HeaderType): boolean {
  const signature = signatureOf(type);
  const name = type.typedef && wordsOf(type.typedef.name).join(' ');
  if (signature?.result.kind !== 'void' || signature.parameters.length > 0 || !name) return false;
  return /^g callback$|\b(?:void|generic|any)\b|proc$/.test(name);
}

/** A struct whose size varies may be handled as bytes. */
function endsInFlexible(type: HeaderType): boolean {
  const last = recordOf(type)?.members.at(-1)?.type;
  return last?.kind === 'array' && (last.length?.constant ?? 0) <= 1;
}

function isOtherAddress(type: CType): boolean {
  if (type.kind === 'record') return type.record.name !== 'sockaddr';
  return type.kind === 'void' || (type.kind === 'number' && type.scalar.size === 1);
}

function isByte(type: HeaderType): boolean {
  return plainNumberOf(type)?.size === 1;
}

/** C derives one struct from another by making that its first member, or by repeating its members. */
function beginsWith(outer: HeaderRecord, inner: HeaderRecord): boolean {
  const { length } = inner.members;
  const isRepeated = ({ name, offset, size }: HeaderMember, index: number): boolean => {
    const other = outer.members[index];
    return other.name === name && other.offset === offset && other.size === size;
  };
  if (length > 1 && length < outer.members.length && inner.members.every(isRepeated)) return true;
  let record: HeaderRecord | undefined = outer;
  while (record && record !== inner) record = recordOf(record.members.at(0)?.type);
  return record !== undefined;
}
