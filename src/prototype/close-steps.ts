// The steps that a `close` list takes before its destructor.

import { innermost, isPointer } from '../ctype/queries';
import type { Helper } from '../ctype/signature';
import { checkFree } from './helpers';
import type { Routine } from './lifecycle';
import type { PlacedMember } from './members';
import type { Namespace } from './namespace';
import { declarationError, mistake, suggestion } from './source';

/** A function of the handle or, with an `offset`, of the pointer that lies there. */
export interface CloseStep {
  readonly helper: Helper;
  readonly offset: number | undefined;
}

const isField = (text: unknown): text is string =>
  typeof text === 'string' && text.startsWith('->');

/** `ofHandle` checks a prototype as a destructor of the class, whose fields are `members`. */
export function checkCloseSteps(
  texts: readonly unknown[],
  members: readonly PlacedMember[],
  namespace: Namespace,
  ofHandle: (text: unknown) => Routine,
): CloseStep[] {
  const label = `${namespace.classNames[0]}.close`;
  return texts.flatMap((text, i): CloseStep[] => {
    const before = texts[i - 1];
    if (isField(text)) {
      if (i < texts.length - 1 && !isField(texts[i + 1])) return [];
      throw declarationError(
        label,
        `after '${text}' come the function that frees it, and the destructor`,
      );
    }
    if (isField(before)) {
      const offset = offsetOf(label, before, members);
      return [{ helper: checkFree(label, text, namespace), offset }];
    }
    const { helper, verdict, errno, mayRefuse } = ofHandle(text);
    if (verdict === undefined && !errno && !mayRefuse) return [{ helper, offset: undefined }];
    const problem = "only the last step of 'close' can fail; say 'ignored' of this result";
    throw mistake({ source: helper.source, at: 0 }, problem);
  });
}

function offsetOf(label: string, text: string, members: readonly PlacedMember[]): number {
  const name = text.slice(2).trim();
  // What a handle or haft owns must not be freed from here.
  const pointers = members.filter(
    ({ type, declarator: { words } }) =>
      isPointer(type) &&
      innermost(type).kind !== 'class' &&
      !words.has('kept') &&
      !words.has('mutable'),
  );
  const found = pointers.findLast((member) => member.name === name);
  if (found !== undefined) return found.offset;
  const hint = suggestion(
    name,
    pointers.map((member) => member.name),
  );
  const problem = `the class has no field '${name}' that points to memory which C alone manages`;
  throw mistake({ source: { label, text }, at: 2 }, problem + hint);
}
