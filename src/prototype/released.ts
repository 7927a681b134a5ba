// `released`: C lets go of something that an earlier call said it `kept`.

import { contentOf, handleIn, isBuffer } from '../ctype/queries';
import type { CType } from '../ctype/type';
import type { Position } from './position';
import { mistake } from './source';
import { caretAt, oneWord } from './words';

/** Whether an argument of this type says `released`. haft must be able to recognise it again. */
export function checkReleased(position: Position, type: CType): boolean {
  if (!position.says('released')) return false;
  const { declarator } = position;
  for (const rival of ['kept', 'consumed', 'key'] as const)
    oneWord(declarator, [rival, 'released']);
  const content = contentOf(type);
  const caret = caretAt(declarator, 'released');
  if (type.kind === 'pointer' && isBuffer(content) && type.writable) {
    const problem =
      "a 'kept' buffer is a copy, which is known by its bytes, and C may change these";
    throw mistake(caret, `${problem}; say 'const' or 'in', or use a class with 'memory'`);
  }
  const isKnown = type.kind !== 'pointer' || isBuffer(content) || content.kind === 'text';
  if (isKnown || handleIn(type)) return true;
  throw mistake(caret, "'released' is for a handle, a callback, user data, a string or a buffer");
}
