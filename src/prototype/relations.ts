// What the words and ties of one parameter need of the rest of its prototype.

import { relationsOf } from '../call/relations';
import type { Plan } from './plan';
import type { Signature } from './sizes';
import { mistake } from './source';
import { placeOfWord } from './types';

/** Checks a plan whose positions have each been checked alone. */
export function checkRelations(plan: Plan, signature: Signature): void {
  const { parameters, outputs } = plan;
  const dependents = outputs.filter(({ shape }) => /^(?:handles?|view)$/.test(shape.kind));
  for (let index = 0; index < parameters.length; index++) {
    const { role } = parameters[index];
    const declarator = signature.declarators[index];
    if (role.kind === 'handle' && role.relation !== undefined && dependents.length === 0) {
      const problem = `'${role.relation}' needs a result that is a handle or a view`;
      throw mistake(placeOfWord(declarator, role.relation), problem);
    }
    if (role.kind === 'length' && !hasKnownLength(plan, role.of)) {
      const problem =
        'only a buffer, a string or an array whose size is known has a length to tell C';
      throw mistake(declarator.fixed!, problem);
    }
    if (role.kind === 'release' && !keepsSomething(plan)) {
      throw mistake(declarator.fixed!, "'= release' needs a 'kept' parameter to release");
    }
  }
  for (const { ownership, shape, source } of dependents) {
    const standsAlone = ownership === 'static' || (ownership === 'owned' && shape.kind !== 'view');
    if (standsAlone || offersOwner(plan)) continue;
    const problem = "this result has no handle to belong to; if it lives for ever, say 'static'";
    throw mistake(signature.declarators[source], problem);
  }
  refuseInvalidatingLasting(plan, signature);
}

function refuseInvalidatingLasting(plan: Plan, { declarators }: Signature): void {
  const lasts = plan.outputs.some(
    ({ shape, ownership }) => shape.kind === 'view' && shape.lasting && ownership !== 'static',
  );
  if (!lasts) return;
  relationsOf(plan).forEach((relation, index) => {
    if (relation !== 'parent' || !declarators[index].words.has('invalidates')) return;
    const problem = 'a lasting view of this handle would keep the next call from invalidating it';
    throw mistake(
      placeOfWord(declarators[index], 'invalidates'),
      `${problem}; return a plain view, or a copy with bytes()`,
    );
  });
}

function hasKnownLength({ parameters }: Plan, index: number): boolean {
  const role = parameters[index]?.role;
  if (role?.kind !== 'allocation') return role?.kind === 'memory';
  // A size that depends on a length could depend on itself.
  return role.count.parameters.every((other) => parameters[other].role.kind !== 'length');
}

function keepsSomething({ parameters }: Plan): boolean {
  return parameters.some(({ role }) => 'keep' in role && role.keep !== undefined);
}

/** A consumed handle owns nothing after the call, though its parents may. */
function offersOwner({ parameters }: Plan): boolean {
  return parameters.some(
    ({ role }) =>
      role.kind === 'handle' && (role.consume === undefined || role.relation === 'sibling'),
  );
}
