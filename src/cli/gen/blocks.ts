// A library's own `malloc` and `free`, as a class whose handles are blocks of memory.
import { isCountable } from '../header/lengths';
import type { HeaderFunction } from '../header/model';
import type { Free } from './free';
import type { HandleType } from './handle-type';
import { isVoidPointer } from './plain-data';
import type { Subject } from './subject';

/** The class's `memory`: the sizes of what `calloc` and `malloc` give. */
export const BLOCK_SIZES = ['count * size', 'size'];

/** The class, if the library exports the function that would be its destructor. */
export function blockClassOf(subject: Subject, free: Free | undefined): HandleType | undefined {
  const close = subject.functions.find(({ name }) => name === free?.name);
  // Beside a `free` of another name, such as `x_page_free`, `x_malloc` may need a different one.
  if (!close || subject.wordsOf(close.name).join() !== 'free') return undefined;
  const traits = { hidesPointer: true, allocated: false, byValue: false, isBlock: true };
  const identity = { names: ['block'], nouns: [['block']], place: close.place, isOwn: true };
  return { ...identity, ...traits, record: undefined, close, variants: new Map() };
}

/** What to call the parameters of an allocator; undefined for any other function. */
export function sizeNamesOf(each: HeaderFunction, subject: Subject): string[] | undefined {
  const { result, parameters, variadicFrom } = each.signature;
  const kind = /^([mc])alloc(?:64|z|0)?$/.exec(subject.wordsOf(each.name).join(''))?.[1];
  const names = kind === 'm' ? ['size'] : ['count', 'size'];
  const fits =
    kind !== undefined &&
    isVoidPointer(result) &&
    variadicFrom === undefined &&
    parameters.length === names.length &&
    parameters.every(({ type }) => isCountable(type));
  return fits ? names : undefined;
}
