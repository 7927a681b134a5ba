// What the words and ties of one parameter need of the rest of its prototype.

import { parametersIn } from '../ctype/formula';
import { fixedMembersOf, reached } from '../ctype/parts';
import { contentOf, elementOf, isFlat } from '../ctype/queries';
import type { Output } from '../ctype/signature';
import type { Of } from '../ctype/type';
import { argumentOf, type Plan, type Relation, type Role } from './plan';
import type { Position } from './position';
import { mistake } from './source';
import { caretAt } from './words';

/** The handles and the views in an output, which may depend on the call's arguments. */
function dependentsIn({ type }: Output): Of<'handle' | 'view'>[] {
  return type.kind === 'number' ? [] : reached(type, 'handle', 'view');
}

/** For each parameter, what it is to the results: as declared, or by default for what is borrowed. */
export function relationsOf({ parameters, outputs, receiver }: Plan): (Relation | undefined)[] {
  const given = parameters.map(argumentOf);
  const declared = given.map((argument) => argument?.relation);
  const borrows = outputs
    .flatMap(dependentsIn)
    .some((type) =>
      type.kind === 'view' ? type.ownership !== 'static' : type.ownership === 'borrowed',
    );
  if (!borrows || declared.some(Boolean)) return declared;
  const eligible = given.map(
    (argument) =>
      argument?.type.kind === 'handle' && !argument.type.use.callable && !argument.consume,
  );
  const onlyReceiver = receiver !== undefined && eligible[receiver];
  return eligible.map((is, index) =>
    is && (!onlyReceiver || index === receiver) ? 'parent' : undefined,
  );
}

/** Checks a plan whose positions have each been checked alone. */
export function checkRelations(plan: Plan, positions: readonly Position[]): void {
  const { parameters, outputs } = plan;
  const dependents = outputs.filter((output) => dependentsIn(output).length > 0);
  for (let index = 0; index < parameters.length; index++) {
    const { role } = parameters[index];
    const declarator = positions[index].declarator;
    if (
      role.kind === 'argument' &&
      role.relation !== undefined &&
      dependents.length === 0 &&
      !takesOver(plan)
    ) {
      const problem = `'${role.relation}' needs a result that is a handle or a view`;
      throw mistake(caretAt(declarator, role.relation), problem);
    }
    const measured = role.kind === 'length' ? parameters[role.of]?.role : undefined;
    if (measured?.kind === 'argument' && measured.type.kind === 'handle') {
      const caret = { ...declarator, baseAt: declarator.fixed!.at };
      positions[index].namespace.useClass(caret, { ...measured.type.use, isMeasured: true });
    } else if (role.kind === 'length' && !hasKnownLength(plan, role.of)) {
      const problem =
        'only a buffer, a string or an array whose size is known has a length to tell C';
      throw mistake(declarator.fixed!, problem);
    }
    if (
      role.kind === 'allocation' &&
      role.keep &&
      plan.receiver === undefined &&
      !makesHandle(plan)
    ) {
      const problem = "a 'kept' message explains the failures of the handle that keeps it";
      throw mistake(
        caretAt(declarator, 'kept'),
        `${problem}, so declare this as one of its methods`,
      );
    }
    if (role.kind === 'argument' && role.released && index === plan.receiver) {
      const problem = "the receiver is what keeps, so it cannot be 'released'";
      throw mistake(
        caretAt(declarator, 'released'),
        `${problem}; make this a method of the keeper`,
      );
    }
    if (role.kind === 'length' && role.ofEach && !holdsBuffers(parameters[role.of].role)) {
      throw mistake(
        declarator.fixed!,
        'only an array of buffers or of strings has a length for each element',
      );
    }
    const releases = role.kind === 'argument' ? fixedMembersOf(role.type) : [role];
    if (releases.some(({ kind }) => kind === 'release') && !keepsSomething(plan)) {
      throw mistake(
        declarator.fixed ?? declarator,
        "'= release' needs a 'kept' parameter to release",
      );
    }
  }
  for (const output of dependents) {
    const needy = dependentsIn(output).filter(
      ({ ownership }) => ownership !== 'static' && ownership !== 'owned',
    );
    if (needy.length === 0 || offersOwner(plan)) continue;
    const { declarator, namespace } = positions[output.source];
    const handle =
      needy.length === 1 && needy[0].kind === 'handle' && !needy[0].use.callable
        ? needy[0]
        : undefined;
    const problem = "this result has no handle to belong to; if it lives for ever, say 'static'";
    if (handle === undefined) throw mistake(declarator, problem);
    // The caret is at the start, where the word is.
    namespace.useClass({ ...declarator, baseAt: declarator.at }, { ...handle.use, needsRef: true });
  }
  refuseInvalidatingLasting(plan, positions);
}

function refuseInvalidatingLasting(plan: Plan, positions: readonly Position[]): void {
  const lasts = plan.outputs
    .flatMap(dependentsIn)
    .some((type) => type.kind === 'view' && type.lasting && type.ownership !== 'static');
  if (!lasts) return;
  relationsOf(plan).forEach((relation, index) => {
    if (relation !== 'parent' || !positions[index].says('invalidates')) return;
    const problem = 'a lasting view of this handle would keep the next call from invalidating it';
    throw mistake(
      caretAt(positions[index].declarator, 'invalidates'),
      `${problem}; return a plain view, or a copy with bytes()`,
    );
  });
}

function hasKnownLength({ parameters }: Plan, index: number): boolean {
  const role = parameters[index]?.role;
  if (role?.kind === 'argument') return role.type.kind === 'pointer' || role.type.kind === 'record';
  if (role?.kind !== 'allocation') return false;
  // A size that depends on the length of an allocation could depend on itself.
  return !parametersIn(role.count.formula).some((other) => {
    const { role: factor } = parameters[other];
    return factor.kind === 'length' && parameters[factor.of]?.role.kind !== 'argument';
  });
}

function holdsBuffers(role: Role): boolean {
  const element = role.kind === 'argument' ? elementOf(contentOf(role.type)) : undefined;
  return element?.kind === 'pointer' && element.counted === true && isFlat(element);
}

function takesOver({ parameters }: Plan): boolean {
  return parameters.some((parameter) => argumentOf(parameter)?.becomesOwned);
}

function makesHandle({ outputs }: Plan): boolean {
  return outputs.some(({ type }) => type.kind === 'handle');
}

function keepsSomething({ parameters }: Plan): boolean {
  return parameters.some((parameter) => argumentOf(parameter)?.keep);
}

/** A consumed handle owns nothing after the call, though its parents may. */
function offersOwner({ parameters }: Plan): boolean {
  return parameters.some(
    ({ role }) =>
      role.kind === 'argument' &&
      role.type.kind === 'handle' &&
      !role.type.use.callable &&
      (!role.consume || role.relation === 'sibling'),
  );
}
