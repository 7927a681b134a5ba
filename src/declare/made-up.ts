// Plans that haft makes up itself, so that a field or an adoption has every check of a real call.

import { pointerTo, VOID } from '../ctype/queries';
import type { Output, Source } from '../ctype/signature';
import type { CType, Of } from '../ctype/type';
import type { ClassInfo } from '../library/class-info';
import type { Plan, Role } from '../prototype/plan';
import { VALUE_LABEL } from '../prototype/properties';

const ADDRESS = pointerTo(VOID);

/** By default it calls a function that gives back its first argument. */
export function madeUpPlan(source: Source, roles: readonly Role[], more: Partial<Plan>): Plan {
  const parameters = roles.map((role) => ({ type: ADDRESS, role, indirect: false, key: false }));
  const identity = { symbol: 'identity', builtIn: true, result: ADDRESS };
  return { source, ...identity, parameters, inputs: [], outputs: [], verdicts: [], ...more };
}

export function onlyOutput(source: number, type: CType): Output[] {
  return [{ source, label: VALUE_LABEL, type }];
}

/** A handle of a class that is at hand, and so need not be found by its name. */
export function handleOf(info: ClassInfo, source: Source): Of<'handle'> {
  const stars = info.typedef && !info.byValue ? 0 : 1;
  const use = { source, at: 0, name: info.cName, stars, info };
  return { kind: 'handle', use };
}
