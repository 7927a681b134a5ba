// What the audit needs to know of a declaration as it is written, beyond what a plan says.

import { alignmentOf, flexibleMemberOf, sizeOf, unitOf } from '../ctype/layout';
import { contentOf, elementOf, isBuffer, isPointer } from '../ctype/queries';
import type { Helper, Source } from '../ctype/signature';
import type { CType } from '../ctype/type';
import { pointeeOf, sequenceOf } from '../prototype/declared';
import { argumentOf, type Plan } from '../prototype/plan';
import type * as wire from '../wire/plan';

function quoted({ label, text }: Source): Pick<wire.Declaration, 'label' | 'text'> {
  return { label, text: text.trim().replaceAll(/\s+/g, ' ') };
}

/** Whether a declared pointer promises that C leaves its memory alone. */
function isReadOnly(pointer: CType | undefined): boolean {
  return (pointer && sequenceOf(pointer) ? pointer : pointeeOf(pointer))?.isConst === true;
}

/** The pointers in a struct, and in the structs that it holds. In a union an offset may have several. */
function pointersIn(type: CType, at: number, prefix: string): wire.Inner[] {
  if (type.kind !== 'record' || type.record.isUnion) return [];
  return type.record.members.flatMap(({ name, type: inner, declared, offset }) => {
    if (inner.kind !== 'pointer') return pointersIn(inner, at + offset, `${prefix}${name}.`);
    return {
      offset: at + offset,
      name: prefix + name,
      isConst: isReadOnly(declared),
      bufferUnit: isBuffer(inner.to)
        ? unitOf(inner.to.kind === 'array' ? inner.to.of : inner.to)
        : 0,
    };
  });
}

function nameOf({ parameters, access }: Plan, position: number): string {
  if (access !== undefined && access.action !== 'answer') return 'the value';
  if (position === parameters.length || access !== undefined) return 'the result';
  const { name } = parameters[position];
  return `parameter ${position + 1}${name === undefined ? '' : ` (${name})`}`;
}

function declaredAt(plan: Plan, position: number): wire.Declared {
  const parameter = plan.parameters.at(position);
  const given = parameter && argumentOf(parameter)?.type;
  const output = plan.outputs.find(({ source }) => source === position)?.type;
  // Where C gets the address of a variable, this is the type of that.
  const value = parameter?.indirect ? pointeeOf(parameter.type) : (parameter?.type ?? plan.result);
  const element = given && elementOf(contentOf(given));
  const struct = element?.kind === 'record' && !flexibleMemberOf(element) ? element : undefined;
  const isAddress = output?.kind === 'handle' || (value !== undefined && isPointer(value));
  return {
    name: nameOf(plan, position),
    isConst: isReadOnly(value),
    isConstVariable: parameter?.indirect === true && !output && value?.isConst === true,
    givesPointer: isAddress && (parameter?.indirect ?? true),
    isBorrowed: output?.kind === 'handle' && output.ownership === 'borrowed',
    isOneStruct: struct !== undefined && given?.kind === 'pointer' && given.to === struct,
    stride: struct ? sizeOf(struct) : 0,
    alignment: struct ? alignmentOf(struct) : 1,
    members: struct ? pointersIn(struct, 0, '') : [],
  };
}

export function declarationOf(plan: Plan): wire.Declaration {
  const length = plan.parameters.length + 1;
  return {
    ...quoted(plan.source),
    positions: Array.from({ length }, (_, i) => declaredAt(plan, i)),
  };
}

export function declarationOfHelper({ source }: Helper): wire.Declaration {
  return { ...quoted(source), positions: [] };
}
