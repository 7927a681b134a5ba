// Compares one type of a binding with the type that stands in its place in the header.
import { checkStruct } from '../../prototype/layout';
import { parseDeclarator } from '../../prototype/parse';
import type { Base, CType as Declared } from '../../prototype/plan';
import type { Scope } from '../../prototype/scope';
import { bare, pointee, recordOf, scalarOf } from '../header/model';
import type { CRecord, CType, Signature } from '../header/model';
import type { ClassIndex } from './classes';
import { compareNames } from './constants';
import type { Layouts } from './layouts';
import { describeScalar, isSameNumber } from './numbers';

const GLOSSES: Partial<Record<Base['kind'], string>> = {
  function: ' pointer',
  callback: ' (a callback)',
  sequence: ' (a pointer)',
};

/** How a value is used, which decides how closely it must match. */
export interface Use {
  readonly scope: Scope;
  /** Neither side looks at it through the binding's type: it is fixed, or `ignored`. */
  readonly opaque?: boolean;
  /** It points to one struct of C's own, of which the binding may read just the start. */
  readonly partial?: boolean;
}

/** Compares types. What it meets inside them, such as a struct's members, reports for itself. */
export class Types {
  constructor(
    readonly layouts: Layouts,
    readonly classes: ClassIndex,
    readonly onCallback: (
      base: Base & { kind: 'callback' },
      signature: Signature,
      scope: Scope,
    ) => void,
  ) {}

  /** Whether the binding's type can stand for the header's. */
  fits(declared: Declared, type: CType, use: Use): boolean {
    const { base, stars } = declared;
    if (stars === 0) return this.#fitsValue(base, type, use);
    const target = pointee(type);
    if (!target) return false;
    const { kind } = bare(target);
    // C's `void *` takes anything, and a pointer that is never followed may be written as one.
    if (kind === 'void' || (use.opaque && stars === 1 && !/struct|class/.test(base.kind))) {
      return true;
    }
    const isByte = base.kind === 'void' || (base.kind === 'number' && base.scalar.size === 1);
    if (stars === 1 && isByte) return scalarOf(target)?.size === 1;
    return this.fits({ ...declared, stars: stars - 1 }, target, use);
  }

  #fitsValue(base: Base, type: CType, use: Use): boolean {
    const resolved = bare(type);
    const target = resolved.kind === 'pointer' ? bare(resolved.to) : undefined;
    switch (base.kind) {
      case 'void':
        return resolved.kind === 'void';
      case 'unknown':
        return true;
      case 'number':
        if (base.names && resolved.kind === 'enum') {
          compareNames(base.names, resolved.enumeration, this.layouts.names, this.layouts.findings);
        }
        return isSameNumber(base, type, use.opaque);
      case 'struct':
        if (resolved.kind !== 'record') return false;
        if (!use.opaque) {
          this.layouts.compare(checkStruct(base, use.scope), resolved.record, !use.partial);
        }
        return true;
      case 'class':
        return this.#fitsClass(base.name, type, use);
      case 'userData':
        return target?.kind === 'void';
      case 'function':
      case 'callback':
        if (base.kind === 'callback' && target?.kind === 'function') {
          this.onCallback(base, target, use.scope);
        }
        return target?.kind === 'function' || target?.kind === 'void';
      case 'sequence': {
        const { kind, element = 'void' } = base.definition;
        const each = use.scope.typeOf(parseDeclarator({ label: '', text: element }, use.scope));
        return this.fits({ ...each, stars: each.stars + 1 }, type, {
          scope: use.scope,
          opaque: kind === 'view',
        });
      }
    }
  }

  /** `type` is what the class's name stands for: a struct, or with `typedef` a whole handle. */
  #fitsClass(name: string, type: CType, use: Use): boolean {
    const { cNames, typedef } = this.classes.describe(name, use.scope);
    if (typedef?.stars === 0) return this.#fitsValue(typedef.base, type, use);
    const target = typedef ? pointee(type) : type;
    if (!target || (!typedef && pointee(type))) return false;
    const record = recordOf(target);
    const known = cNames.flatMap((each) => this.layouts.names.types(each));
    const records = known.flatMap((each) => recordOf(pointee(each) ?? each) ?? []);
    if (!record) {
      return bare(target).kind === 'void' || (typedef !== undefined && records.length === 0);
    }
    return (
      known.length === 0 ||
      records.some((own) => beginsWith(own, record) || beginsWith(record, own))
    );
  }
}

/** C derives one struct from another by making that its first member. */
function beginsWith(outer: CRecord, inner: CRecord): boolean {
  let record: CRecord | undefined = outer;
  while (record && record !== inner) record = recordOf(record.members?.[0]?.type);
  return record !== undefined;
}

/** A binding's type, with what it amounts to. */
export function describeDeclared({ base, stars, isConst }: Declared): string {
  if (base.kind === 'number' && stars === 0) return describeScalar(base);
  const name = base.kind === 'number' ? base.scalar.name : 'name' in base ? base.name : base.kind;
  const gloss = GLOSSES[base.kind] ?? '';
  return `${isConst ? 'const ' : ''}${name}${stars > 0 ? ` ${'*'.repeat(stars)}` : gloss}`;
}
