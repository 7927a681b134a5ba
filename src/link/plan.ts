// Translates a checked plan for native code (src/wire/plan.ts): names become addresses and ids.

import { declarationOf } from '../audit/declarations';
import { auditing } from '../audit/start';
import { alignmentOf, flexibleMemberOf, sizeOf, unitOf } from '../ctype/layout';
import { reached } from '../ctype/parts';
import { handleIn, isPassedByAddress, scalarOf } from '../ctype/queries';
import { POINTER } from '../ctype/scalars';
import type { Output } from '../ctype/signature';
import type { ClassUse, CType } from '../ctype/type';
import type { ClassInfo } from '../library/class-info';
import type { Declarer } from '../library/declarer';
import { goesAsValue } from '../marshal/encoders';
import {
  argumentOf,
  type Access,
  type Parameter,
  type Plan,
  type Relation,
} from '../prototype/plan';
import { relationsOf } from '../prototype/relations';
import { mistake } from '../prototype/source';
import { effectsOf } from './effects';
import {
  describeConstant,
  describeField,
  describeFunction,
  describePassing,
  describeVerdicts,
} from './functions';
import {
  describeArgument,
  describeExtent,
  describeFormula,
  describeNumber,
  describeOutput,
  opaque,
} from './types';
import type * as wire from '../wire/plan';

/** A destructor that takes another handle finds it among the ancestors, so there must be some. */
export function requireContext(
  info: ClassInfo,
  use: ClassUse,
  relations: readonly (Relation | undefined)[],
): void {
  if (!info.closeNeedsContext || relations.some(Boolean)) return;
  const problem = `the destructor of '${use.name}' needs another handle`;
  throw mistake(use, `${problem}, so one here must say 'parent' or 'sibling'`);
}

function takesMessageKeeper({ parameters }: Plan, declarer: Declarer): boolean {
  return parameters.some(
    ({ role }) =>
      role.kind === 'argument' &&
      role.type.kind === 'handle' &&
      declarer.resolve(role.type.use).root.keepsMessage,
  );
}

export function describePlan(plan: Plan, declaredBy: Declarer): wire.Plan {
  const declarer = plan.threadsafe ? declaredBy.onAnyThread() : declaredBy;
  const { parameters, outputs, receiver, message, access, constructs = false } = plan;
  const relations = relationsOf(plan);
  let hasChecks = !access && receiver !== undefined && declarer.owner?.check !== undefined;
  for (const handle of outputs.flatMap(({ type }) => reached(type, 'handle'))) {
    if (
      handle.ownership === 'borrowed' &&
      !relations.some(Boolean) &&
      !access &&
      !('info' in handle.use)
    )
      declarer.resolve({ ...handle.use, needsRef: true });
    if (handle.ownership !== 'owned') continue;
    const info = declarer.resolve(handle.use);
    hasChecks ||= info.check !== undefined;
    requireContext(info, handle.use, relations);
  }
  for (const { role } of parameters) {
    if (role.kind !== 'argument' || !role.becomesOwned) continue;
    const use = { ...handleIn(role.type)!.use, owned: true };
    requireContext(declarer.resolve(use), use, relations);
  }
  const effects = effectsOf(plan);
  for (const { role } of parameters) {
    const measured = role.kind === 'length' ? argumentOf(parameters[role.of])?.type : undefined;
    if (measured?.kind !== 'handle') continue;
    declarer.resolve({ ...measured.use, isMeasured: true });
    effects.push('measuresHandles');
  }
  if (hasChecks) effects.push('runsChecks');
  const mayFail =
    plan.verdicts.length > 0 || plan.errno || outputs.some(({ type }) => type.kind !== 'number');
  if (!access && mayFail && !plan.threadsafe && takesMessageKeeper(plan, declarer))
    effects.push('clearsKeptMessage');
  if (auditing) effects.push('isAudited');
  let valueCount = 0;
  return {
    effects,
    declaration: auditing ? declarationOf(plan) : undefined,
    access: access && describeAccess(access, plan, declarer),
    function: access ? undefined : describeFunction(plan, declarer),
    parameters: parameters.map((parameter, index) => {
      const { role } = parameter;
      const value = role.kind === 'argument' && goesAsValue(role.type) ? valueCount++ : 0;
      return describeParameter(parameter, relations[index] ?? 'none', value, declarer);
    }),
    valueCount,
    outputs: outputs.map((output) => describeOutput(output, declarer)),
    message: message && describeOutput(message, declarer),
    verdicts: describeVerdicts(plan, declarer),
    blockSizes: outputs.flatMap((output) => describeBlockSize(output, plan, declarer)),
    unsetOnFailure:
      plan.setOnSuccess?.map((position) => describeUnset(plan, position, declarer)) ?? [],
    receiver,
    library: declarer.library.address,
    constructs,
  };
}

function describeBlockSize(
  { source, type }: Output,
  plan: Plan,
  declarer: Declarer,
): wire.BlockSize[] {
  if (type.kind !== 'handle') return [];
  const { memory } = declarer.resolve(type.use);
  const size = plan.sizeOfResult ?? (type.use.integers && memory?.sizeIn(type.use.integers));
  return size === undefined ? [] : [{ source, extent: describeExtent(size, declarer)! }];
}

function describeUnset({ outputs }: Plan, position: number, declarer: Declarer): wire.Unset {
  const type = outputs.find(({ source }) => source === position)?.type;
  const info = type?.kind === 'handle' ? declarer.resolve(type.use) : undefined;
  return { position, word: info?.integer === undefined ? 0n : info.invalid };
}

function describeAccess(
  { action, offset, bits, lengths = [], governs = [] }: Access,
  { source, result }: Plan,
  declarer: Declarer,
): wire.Access {
  const scalar = isPassedByAddress(result)
    ? 'void'
    : describePassing(result, source, declarer).scalar;
  return {
    action,
    field: { ...describeField({ offset, bits, scalar: POINTER }), scalar },
    size: sizeOf(result),
    lengthFields: lengths.map(describeField),
    governs,
  };
}

function describeParameter(
  { role, indirect, key: isKey, labels = false }: Parameter,
  relation: wire.Relation,
  value: number,
  declarer: Declarer,
): wire.Parameter {
  switch (role.kind) {
    case 'argument': {
      const { keep = 'no', consume = 'no', invalidates = false } = role;
      const words = {
        isKey,
        labels,
        keep,
        released: role.released === true,
        becomesOwned: role.becomesOwned === true,
        consume,
        invalidates,
        relation,
      } as const;
      return {
        from: 'argument',
        ...describeArgument(role.type, declarer),
        indirect,
        ...words,
        value,
      };
    }
    case 'constant': {
      const constant = describeConstant(role.value, role.scalar);
      return {
        from: 'constant',
        type: describeNumber(role.scalar),
        constant,
        indirect,
        isKey,
        labels,
      };
    }
    case 'length': {
      const { scalar, of, formula, ofEach } = role;
      return {
        from: 'length',
        type: describeNumber(scalar),
        of,
        formula: formula && describeFormula(formula),
        ofEach,
        indirect,
      };
    }
    case 'out':
      return describeOut(role.type, declarer);
    case 'allocation':
      return allocation(role.element, describeExtent(role.count, declarer), false, role.keep);
    default:
      return { from: role.kind };
  }
}

/** C may read a size or a version in a struct that it is to fill. */
function presetsOf(type: CType, at: number): wire.Preset[] {
  if (type.kind !== 'record' || flexibleMemberOf(type)) return [];
  return type.record.members.flatMap(({ type: inner, offset, bits, fixed }) => {
    if (fixed?.kind !== 'constant') return type.record.isUnion ? [] : presetsOf(inner, at + offset);
    const { scalar, value } = fixed;
    return {
      field: describeField({ offset: at + offset, scalar, bits }),
      constant: describeConstant(value, scalar),
    };
  });
}

function allocation(
  element: CType,
  extent: wire.Extent | undefined,
  becomesHandle: boolean,
  keep: wire.Keep = 'no',
): wire.Parameter {
  return {
    from: 'allocation',
    type: opaque(unitOf(element)),
    alignment: alignmentOf(element),
    presets: presetsOf(element, 0),
    extent,
    becomesHandle,
    keep,
  };
}

function describeOut(type: CType, declarer: Declarer): wire.Parameter {
  const use = type.kind === 'handle' ? type.use : undefined;
  const info = use && declarer.resolve(use);
  if (info?.allocate && use?.mayAllocate) {
    const keep = use.saysBorrowed ? 'always' : 'no';
    return allocation({ kind: 'record', record: info.fields!.record }, undefined, true, keep);
  }
  if (info?.byValue && use?.mayAllocate) return allocation(info.byValue, undefined, true);
  // If C leaves it untouched, that must not read as a handle; 0 is a file descriptor.
  const constant = info?.integer === undefined ? 0n : info.invalid;
  const scalar = info?.integer ?? scalarOf(type) ?? POINTER;
  return {
    from: 'constant',
    type: describeNumber(scalar),
    constant,
    indirect: true,
    isKey: false,
    labels: false,
  };
}
