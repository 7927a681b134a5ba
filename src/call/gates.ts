// The part of a generated stub that takes a fast crossing, and the arguments that need help on it.

import { addon } from '../addon';
import { contentOf, isFlat, isNullable } from '../ctype/queries';
import { GATE_TEXT, Header, Reply } from '../wire/frame';
import { bytes, regionAt } from '../wire/views';
import type { Input } from './bound-function';
import { doors } from './crossing';

/** An argument that does not travel in its slot, and the stub's name for it. */
interface Passed {
  readonly input: Input;
  readonly name: string;
}

interface GateSource {
  /** An expression: whether this call can cross. */
  readonly isOpen: string;
  /** Statements that leave a `Reply` in the frame. */
  readonly cross: string;
  readonly parts: object;
}

/** Copies a string to the frame, unless it is long, or has a NUL or anything but ASCII. */
function putText(text: string, at: number): boolean {
  const { length } = text;
  if (length > GATE_TEXT) return false;
  let bits = 0;
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    bits |= unit | (unit - 1);
    bytes[at + i] = unit;
  }
  return bits >>> 7 === 0;
}

function isText({ input: { type } }: Passed): boolean {
  const content = contentOf(type);
  return content.kind === 'text' && content.unit.size === 1;
}

/** Undefined if the plan always takes Node-API. */
export function gateSource(id: number, passed: readonly Passed[]): GateSource | undefined {
  const gate = addon.gateOf(id);
  const found = gate === 0 ? undefined : doors();
  if (found === undefined) return undefined;

  const puts = passed.filter(isText).map(({ input: { type, position }, name }) => {
    const put = `putText(${name}, ${regionAt(position)})`;
    return isNullable(type) ? `(${name} === undefined || ${put})` : put;
  });
  // A struct that is small enough lies in the frame, and then has no value.
  const others = passed.filter((each) => !isText(each));
  const buffers = others.map(({ name }) => `${name} ?? bytes`);
  return {
    isOpen: [`ints[${Header.Bars}] === 0`, ...puts].join(' && '),
    cross: others.some(({ input }) => isFlat(input.type))
      ? `ints[${Header.Failed}] = ${Reply.Declined}; crossWith(${gate}, ${buffers[0]}, ${buffers.at(-1)});`
      : `cross(${gate});`,
    parts: { ...found, putText, bytes, resume: addon.resume },
  };
}
