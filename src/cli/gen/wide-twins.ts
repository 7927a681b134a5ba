// Functions such as `column_name16`, whose `const void *` is the UTF-16 of their twin's string.
import { isCountable } from '../header/lengths';
import { pointee, pointsToConst, type HeaderFunction, type HeaderType } from '../header/model';
import { spell } from '../header/spell';
import type { FunctionDraft } from './function-draft';
import { isConstantString } from './plain-data';
import type { Subject } from './subject';

const WIDE_TEXT = 'const char16_t *';

const speakers = new WeakMap<Subject, boolean>();

/** Settles the result and the parameters that are text in the twin, if no integer could be a length. */
export function settleWideTwin(draft: FunctionDraft): void {
  const { source, types, notes } = draft;
  const stem = /^(.+?)_?16$/.exec(source.name)?.[1];
  const twin = types.subject.header.functions.get(stem ?? '');
  if (!twin || !speaksOfUtf16(types.subject)) return;
  const [own, narrow] = [source, twin].map(typesOf);
  const isWide = (type: HeaderType, at: number): boolean =>
    pointee(type)?.kind === 'void' && pointsToConst(type) && isConstantString(narrow[at]);
  const agree =
    own.length === narrow.length &&
    own.every((type, at) => isWide(type, at) || spell(type) === spell(narrow[at]));
  if (!agree || own.some((type) => isCountable(pointee(type)))) return;
  const hasInteger = draft.parameters.some(({ type }) => isCountable(type));
  own.forEach((type, at) => {
    if (!isWide(type, at) || (at > 0 && hasInteger)) return;
    if (at === 0) Object.assign(draft.result, { words: ['nullable'], type: WIDE_TEXT });
    else draft.settle(at - 1, { type: WIDE_TEXT });
    const what = at === 0 ? 'the result' : draft.label(at - 1);
    notes.guesses.push(`${what} is the string of ${twin.name}, in UTF-16.`);
  });
}

/** Elsewhere, 16 is as likely the width of a checksum. */
function speaksOfUtf16(subject: Subject): boolean {
  if (!speakers.has(subject)) {
    const said = subject.declared.map((each) => subject.header.facts.ofFunction(each));
    speakers.set(
      subject,
      said.some(({ text, shared }) => /\bUTF-?16/i.test(text + shared)),
    );
  }
  return speakers.get(subject)!;
}

function typesOf({ signature }: HeaderFunction): HeaderType[] {
  return [signature.result, ...signature.parameters.map(({ type }) => type)];
}
