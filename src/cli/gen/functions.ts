// From one C function to its prototype, and to its place in the module.
import { checkPrototype } from '../../prototype/check';
import type { Plan } from '../../prototype/plan';
import { MAX_PARAMETERS } from '../../prototype/syntax';
import type { HeaderFunction } from '../header/model';
import { spell, spellFunction } from '../header/spell';
import { sizeNamesOf } from './blocks';
import { lentTo } from './callbacks';
import { BLANK, writePrototype, type DeclaratorDraft, type Notes } from './draft';
import type { Failures } from './failures';
import { FunctionDraft } from './function-draft';
import { isLinked, restOf, type HandleType } from './handle-type';
import { Obstacle } from './obstacles';
import { settleHandlesOut, settleParameters } from './parameters';
import { isConstantString } from './plain-data';
import { settleResult } from './results';
import type { TypeTable } from './type-table';
import { CONSTRUCTS, INITIALIZES } from './vocabulary';
import { settleWideTwin } from './wide-twins';

/** A function as the module will declare it. */
export interface Binding {
  readonly source: HeaderFunction;
  readonly prototype: string;
  readonly notes: Notes;
  /** Its class, if it is a method. */
  readonly owner: HandleType | undefined;
  /** The words of its name that its class and the library's prefix do not already say. */
  readonly words: readonly string[];
  /** It could be its class's `new`. */
  readonly constructs: boolean;
  /** The classes without whose handles it cannot be called, and those whose handles it gives. */
  readonly needs: readonly HandleType[];
  readonly gives: readonly HandleType[];
  /** Absent if an obstacle stands in its way. */
  readonly plan: Plan | undefined;
}

/** What a function that formats gets after its "%s". */
const FORMATTED: DeclaratorDraft = {
  isExtra: true,
  words: [],
  type: 'const char *',
  name: 'formatted',
};

/** Applies the rules to a function. */
export function draftFunction(
  source: HeaderFunction,
  types: TypeTable,
  failures: Failures,
): FunctionDraft {
  const draft = new FunctionDraft(source, types);
  const { notes, result } = draft;
  const whole = wholeObstacleOf(source, types);
  if (whole) {
    notes.obstacles.push(whole);
    return draft;
  }
  if (settleAllocator(draft)) return draft;
  const format = formatOf(source);
  if (format !== undefined) draft.settle(format, { fixed: '"%s"' });
  notes.attempt(() => failures.settleParameter(draft));
  settleWideTwin(draft);
  const met = notes.obstacles.length;
  if (result.type === '') notes.attempt(() => settleResult(draft));
  if (notes.obstacles.length > met) result.verbatim = spell(source.signature.result, source.symbol);
  settleHandlesOut(draft);
  settleParameters(draft);
  notes.attempt(() => failures.settleResult(draft));
  dropInitializersResult(draft);
  allowInCallbacks(draft);
  return draft;
}

function settleAllocator(draft: FunctionDraft): boolean {
  const { source, types, result } = draft;
  const names = sizeNamesOf(source, types.subject);
  if (!names || !types.block) return false;
  names.forEach((name, index) => draft.settle(index, { name }));
  Object.assign(result, { words: ['owned'], type: types.handle(types.block) });
  draft.given.push({ handle: types.block, declarator: result, ownership: 'owned' });
  draft.notes.guesses.push(
    `the result has ${names.join(' * ')} bytes, and ${types.block.close!.name} frees it.`,
  );
  return true;
}

/** An event loop's parts are made and used in its callbacks, where nothing can free them. */
function allowInCallbacks(draft: FunctionDraft): void {
  const receiver = draft.handleAt(draft.receiver);
  if (!draft.links && !(receiver && isLinked(receiver))) return;
  draft.result.words.unshift('reentrant');
  draft.notes.guesses.push('a callback may call it.');
}

/** With a second result it could not be `new`, and the destructor could meet a struct of zeros. */
function dropInitializersResult({
  gives,
  result,
  source,
  words,
  types,
  notes,
}: FunctionDraft): void {
  const type = source.signature.result;
  if (!gives?.allocated || !gives.close || !INITIALIZES.has(words.at(-1)) || type.kind !== 'number')
    return;
  if (result.words.length > 0 || result.type !== notes.attempt(() => types.write(type))) return;
  result.words.push('ignored');
  notes.guesses.push('it does not fail. If it can, make its result a status.');
}

/** Has haft check a draft, and writes it out. */
export function bindingOf(draft: FunctionDraft): Binding {
  const { source, types, notes, result, owner } = draft;
  const declarators = [
    ...draft.declarators,
    ...(formatOf(source) === undefined ? [] : [FORMATTED]),
  ];
  const rest = owner ? restOf(source, owner, types.subject).rest : draft.words;
  const check = (): Plan => {
    const text = writePrototype(result, declarators, true);
    return types.check(owner, (namespace) =>
      checkPrototype({ label: '', text }, namespace, owner ? 'method' : 'function'),
    );
  };
  const plan = notes.obstacles.length === 0 ? notes.attempt(check) : undefined;
  // `easy_init` is as plain as `init`, beside `easy_cleanup`.
  const shared = owner?.close ? types.subject.wordsOf(owner.close.name) : [];
  const verbs = rest.filter((word) => !shared.includes(word));
  const isPlain = verbs.length === 1 && CONSTRUCTS.words.includes(verbs[0]);
  const constructs =
    (draft.links ? isPlain || draft.gives!.linkedBy!.length === 1 : draft.creates && isPlain) &&
    owner === draft.gives &&
    notes.questions.length === 0 &&
    plan?.receiver === undefined &&
    plan?.outputs.length === 1 &&
    !draft.given[0].declarator.words.includes('nullable');
  const prototype = wholeObstacleOf(source, types)
    ? `${BLANK} ${spellFunction(source.signature, source.symbol)}`
    : writePrototype(result, declarators);
  const needs = draft.handles
    .filter((index) => !declarators[index].words.includes('nullable'))
    .map((index) => draft.handleAt(index)!);
  const gives = [
    ...draft.given.map(({ handle }) => handle),
    ...draft.alsoGives,
    ...draft.parameters.flatMap(({ type }) => lentTo(type, types)),
  ];
  return { source, prototype, notes, owner, words: rest, constructs, needs, gives, plan };
}

/** The format of a function like `printf`, which is safe once it is fixed. */
function formatOf({ name, signature, attributes }: HeaderFunction): number | undefined {
  const last = signature.parameters.at(-1);
  if (signature.variadicFrom === undefined || !last || !isConstantString(last.type))
    return undefined;
  const isMarked = attributes.some((each) => each.name === 'format' && /printf/.test(each.args[0]));
  return isMarked || /printf$/i.test(name) ? signature.parameters.length - 1 : undefined;
}

function wholeObstacleOf(source: HeaderFunction, { subject }: TypeTable): Obstacle | undefined {
  const { variadicFrom, parameters } = source.signature;
  if (!subject.exports(source)) {
    return source.inline
      ? new Obstacle(
          'inline',
          'Can you write this in JavaScript? It is inline, so not in the library; --wrap exports it.',
        )
      : new Obstacle(
          'unexported',
          'Is it in other builds? This one lacks it; "optional" allows that.',
        );
  }
  if (parameters.length > MAX_PARAMETERS) {
    return new Obstacle(
      'type',
      `Is there a shorter form? haft passes at most ${MAX_PARAMETERS} arguments.`,
    );
  }
  const question =
    'Which arguments will you pass? Write their types after "...", once for each shape.';
  const isOpenEnded = variadicFrom !== undefined && formatOf(source) === undefined;
  return isOpenEnded ? new Obstacle('variadic', question) : undefined;
}
