// Reads the structured parts of a comment: Doxygen's tags, and the annotations of gtk-doc.
import { oneLine } from './comments';
import type { Stated, ValueFacts } from './facts';
import type { HeaderParameter } from './model';

type Some = Partial<ValueFacts>;
type IndexOf = (name: string | undefined) => number | undefined;

/** A section runs to a blank line or to the next tag. `@p name` and its like are part of the prose. */
const SECTION_START =
  /\n\n|\n(?=@\w+:|Return(?:s| value)?:|Since:|[@\\](?!(?:[abcep]|em|ref)\b)[a-z]+\b(?![,.']))|(?=[@\\](?:param|returns?|retval)\b)/;
const DOXYGEN_PARAMETER = /^[@\\]param\b ?(\[[^\]]*\])? ?(\w+(?:, ?\w+)*) ?[-:]? ?(.*)$/;
const GTK_DOC_PARAMETER = /^@(\w+): ?(.*)$/;
const RESULT = /^(?:[@\\](?:returns?|retval|result)\b ?:?|Return(?:s| value)?:) ?(.*)$/;
const ANNOTATIONS = /^((?:\([^()]*\) ?)+)(?:: ?|$)(.*)$/;
/** `[out]`, `(in)`, `OUT:`, or the word alone. "Out of range" and "in bytes" are prose. */
const DIRECTION =
  /^(?:[[(](in|out|in ?[,/]? ?out|out, ?in)[\])]:?|(in|out|in ?[,/]? ?out) ?(?::|$)) ?(.*)$/i;

/** What the tags of a function's comment state. */
export function taggedFacts(comment: string, parameters: readonly HeaderParameter[]): Stated {
  const indexOf: IndexOf = (name) => {
    const index = parameters.findIndex((each) => name && bare(each.name) === bare(name));
    return index < 0 ? undefined : index;
  };
  const results: Some[] = [];
  const tagged: [name: string, facts: Some][] = [];
  for (const section of comment.split(SECTION_START).map(oneLine)) {
    const [, returned] = RESULT.exec(section) ?? [];
    const [, brackets = '', names, text] = DOXYGEN_PARAMETER.exec(section) ?? [];
    const [, name, annotated] = GTK_DOC_PARAMETER.exec(section) ?? [];
    if (returned !== undefined) {
      results.push(annotatedFacts(returned, indexOf));
    } else if (names !== undefined) {
      const facts = { ...remarkFacts(brackets), ...annotatedFacts(text, indexOf) };
      for (const each of names.split(/, ?/)) tagged.push([each, facts]);
    } else if (name !== undefined) {
      tagged.push([name, annotatedFacts(annotated, indexOf, indexOf(name))]);
    }
  }

  const byName = new Map(tagged.map(([name, facts]) => [indexOf(name), facts]));
  const isComplete = tagged.length === parameters.length;
  const byPosition = ({ name }: HeaderParameter, index: number): Some =>
    name === undefined && isComplete ? tagged[index][1] : {};
  return {
    result: { ...results[0], text: results.map(({ text }) => text).join(' ') },
    parameters: parameters.map((each, index) => byName.get(index) ?? byPosition(each, index)),
  };
}

/** Headers put underscores around a parameter's name, and their comments do not. */
function bare(name = ''): string {
  return name.replace(/^_+|(?<!_)_+$/g, '');
}

/** A remark on a parameter, which may open with its direction. */
export function remarkFacts(remark: string): Some {
  const [, bracketed, plain, text] = DIRECTION.exec(remark) ?? [];
  if (text === undefined) return { text: remark };
  const word = (bracketed ?? plain).toLowerCase();
  return { text, direction: word === 'in' || word === 'out' ? word : 'inout' };
}

/** Text that may open with annotations: `(transfer full) (nullable): a new string`. */
function annotatedFacts(annotated: string, indexOf: IndexOf, own?: number): Some {
  const [, list, text] = ANNOTATIONS.exec(annotated) ?? [];
  if (list === undefined) return remarkFacts(annotated);
  const stated = [...list.matchAll(/\((.*?)\)/g)].map(([, words]) =>
    annotationFacts(words.trim().split(' '), indexOf, own),
  );
  const facts: Some = Object.assign({ text }, ...stated);
  // The older word has both meanings, by the direction.
  if (!list.includes('(allow-none)')) return facts;
  return { ...facts, [(facts.direction ?? 'in') === 'in' ? 'nullable' : 'optional']: true };
}

function annotationFacts([word, ...options]: string[], indexOf: IndexOf, own?: number): Some {
  const [option] = options;
  const valueOf = (key: string): string | undefined =>
    options.find((each) => each.startsWith(`${key}=`))?.slice(key.length + 1);
  switch (word) {
    case 'in':
    case 'out':
    case 'inout':
      return { direction: word, callerAllocates: option === 'caller-allocates' || undefined };
    case 'transfer':
      return { transfer: transferOf(option) };
    case 'nullable':
    case 'optional':
      return { [word]: true };
    case 'not':
      return option === 'nullable' || option === 'optional' ? { [option]: false } : {};
    case 'scope':
      return { scope: scopeOf(option) };
    case 'closure':
      return { closure: option === undefined ? own : indexOf(option) };
    case 'destroy':
      return { destroy: indexOf(option) };
    case 'array': {
      const isEnded = options.includes('zero-terminated') || valueOf('zero-terminated') === '1';
      return { array: arrayOf(indexOf(valueOf('length')), Number(valueOf('fixed-size')), isEnded) };
    }
    default:
      return {};
  }
}

export function transferOf(word: string | undefined): ValueFacts['transfer'] {
  return (['none', 'container', 'full', 'floating'] as const).find((each) => each === word);
}

export function scopeOf(word: string | undefined): ValueFacts['scope'] {
  return (['call', 'async', 'notified', 'forever'] as const).find((each) => each === word);
}

/** An array's facts, without those that are not stated. */
export function arrayOf(
  length: number | undefined,
  fixed: number,
  zeroTerminated: boolean,
): ValueFacts['array'] {
  return {
    ...(length !== undefined && { length }),
    ...(fixed > 0 && { fixed }),
    ...(zeroTerminated && { zeroTerminated }),
  };
}
