// The errors of a dispatch that found no single instance.

import { haftError } from '../errors';
import type { Definition } from './definition';
import { type Key, labelOf } from './keys';
import { lineageOf, nameOfType, prototypeOf, typeId } from './lineage';
import { isIterable, tuple } from './messages';
import { tableOf, type Verdict } from './table';

const MOST_LISTED = 40;

function list(labels: readonly string[]): string {
  const more = labels.length - MOST_LISTED;
  return labels.slice(0, MOST_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

function failure(
  definition: Definition,
  method: string,
  verdict: Verdict,
  type: string,
  reason = '',
): Error {
  const { name } = definition;
  const properties = { typeclass: name, method, type };
  if (verdict.length > 0) {
    const candidates = verdict.map((entry) => labelOf(entry.keys));
    const message = `${name}.${method}: ${type} matches ${list(candidates)}, and none of them is the most specific in both parameters`;
    return haftError('ERR_HAFT_AMBIGUOUS', message, { ...properties, candidates });
  }
  const instances = tableOf(definition).entries.map((entry) => labelOf(entry.keys));
  const existing = instances.length > 0 ? `instances for ${list(instances)}` : 'no instances';
  const message = `${name}.${method}: no instance for ${type}${reason}. ${name} has ${existing}`;
  return haftError('ERR_HAFT_NO_INSTANCE', message, { ...properties, instances });
}

/** Names the element that kept a collection from its conditional instance, if one did. */
function blameElement(definition: Definition, value: unknown): string {
  if (definition.parameters !== 1 || !isIterable(value)) return '';
  const lineage = lineageOf(prototypeOf(value));
  for (const { keys } of tableOf(definition).entries) {
    const [{ prototype, condition }] = keys;
    if (typeof condition !== 'object' || !lineage.includes(typeId(prototype!))) continue;
    let index = 0;
    for (const element of value) {
      if (tableOf(condition).choose(element).length === 0) {
        return `, whose element ${index} (${nameOfType(element)}) has no instance of ${condition.name}`;
      }
      index++;
    }
  }
  return '';
}

/** The error for a verdict on values that names no single instance. */
export function failureForValues(
  definition: Definition,
  method: string,
  verdict: Verdict,
  values: readonly unknown[],
): Error {
  const type = tuple(values.map(nameOfType));
  return failure(definition, method, verdict, type, blameElement(definition, values[0]));
}

/** The error for a verdict on keys that names no single instance. */
export function failureForKeys(
  definition: Definition,
  verdict: Verdict,
  keys: readonly Key[],
): Error {
  return failure(definition, 'for', verdict, labelOf(keys));
}
