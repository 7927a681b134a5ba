// Types as C declares them, before any word is applied.

import { pointerTo } from '../ctype/queries';
import type { CType, Typedef } from '../ctype/type';
import { refuseRealignment } from './attributes';
import type { Defined, Definition } from './named';
import type { Namespace } from './namespace';
import { mistake } from './source';
import type { Declarator } from './syntax';

/** An entry of `types` that was made by `status()`, `struct()` or the like. */
export interface Named<Kind extends Definition['kind'] = Definition['kind']> extends Typedef {
  readonly definition: Defined<Kind>;
}

/** The outermost entry of one of these kinds that a type was written through. */
export function namedAs<Kind extends Definition['kind']>(
  type: CType,
  ...kinds: Kind[]
): Named<Kind> | undefined {
  for (let step = type.typedef; step !== undefined; step = step.target.typedef) {
    if (kinds.includes((step as Partial<Named<Kind>>).definition?.kind as Kind)) {
      return step as Named<Kind>;
    }
  }
  return undefined;
}

export type Sequence = Named<'bytes' | 'text' | 'array' | 'view'>;

/** A sequence is declared as `void *`: what it points to is worked out where it is used. */
export function sequenceOf(type: CType): Sequence | undefined {
  return type.typedef && namedAs(type, 'bytes', 'text', 'array', 'view');
}

export function isFunctionPointer(type: CType): boolean {
  return type.kind === 'pointer' && type.to.kind === 'function';
}

/** What stands before a type's last star. Functions and sequences are pointers without one. */
export function pointeeOf(type: CType | undefined): CType | undefined {
  if (type?.kind !== 'pointer' || isFunctionPointer(type) || sequenceOf(type)) return undefined;
  return type.to;
}

/** Whether a type has one star, and `const` before it. */
export function pointsToConst(type: CType): boolean {
  const pointee = pointeeOf(type);
  return pointee?.isConst === true && pointeeOf(pointee) === undefined;
}

/** The class that a type spells a handle of, with or without a star. */
export function classOf(type: CType): { name: string; stars: number } | undefined {
  const base = pointeeOf(type) ?? type;
  return base.kind === 'class' ? { name: base.name, stars: base === type ? 0 : 1 } : undefined;
}

/** A parameter's type: as in C, its brackets make it a pointer. */
export function parameterType(declarator: Declarator, namespace: Namespace): CType {
  refuseRealignment(declarator);
  const unused = declarator.fixed !== undefined || declarator.words.has('ignored');
  const type = namespace.typeOf(declarator, unused);
  if (declarator.dimensions.length > 0) return pointerTo(type);
  if (type.kind === 'void') throw mistake(declarator, "a parameter cannot be 'void'");
  return type;
}
