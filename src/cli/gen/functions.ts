// From one C function to its prototype, and to its place in the module.
import { checkPrototype } from '../../prototype/check';
import type { Plan } from '../../prototype/plan';
import { MAX_PARAMETERS } from '../../prototype/syntax';
import type { HeaderFunction } from '../header/model';
import { spell, spellFunction } from '../header/spell';
import type { Conventions } from './conventions';
import { BLANK, writePrototype, type Notes } from './draft';
import { FunctionDraft } from './function-draft';
import { restOf, type HandleType } from './handle-type';
import { Obstacle } from './obstacles';
import { settleHandlesOut, settleParameters } from './parameters';
import { settleResult } from './results';
import type { TypeTable } from './type-table';
import { CONSTRUCTS, COPIES } from './vocabulary';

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
  /** Absent if an obstacle stands in its way. */
  readonly plan: Plan | undefined;
}

/** Drafts a function's prototype, and has haft check it. */
export function bindFunction(
  source: HeaderFunction,
  types: TypeTable,
  conventions: Conventions,
): Binding {
  const draft = new FunctionDraft(source, types);
  const { notes, result, declarators } = draft;
  const whole = wholeObstacleOf(source, types);
  if (whole) notes.obstacles.push(whole);
  else settle(draft, conventions);

  const owner = ownerOf(draft);
  const rest = owner ? restOf(source, owner, types.subject).rest : draft.words;
  const check = (): Plan => {
    const text = writePrototype(result, declarators, true);
    return types.check(owner, (namespace) =>
      checkPrototype({ label: '', text }, namespace, owner ? 'method' : 'function'),
    );
  };
  const plan = notes.obstacles.length === 0 ? notes.attempt(check) : undefined;
  const constructs =
    draft.creates &&
    owner === draft.gives &&
    notes.questions.length === 0 &&
    rest.length === 1 &&
    CONSTRUCTS.words.includes(rest[0]) &&
    plan?.receiver === undefined &&
    plan?.outputs.length === 1;
  const prototype = whole
    ? `${BLANK} ${spellFunction(source.signature, source.symbol)}`
    : writePrototype(result, declarators);
  return { source, prototype, notes, owner, words: rest, constructs, plan };
}

function wholeObstacleOf(source: HeaderFunction, { subject }: TypeTable): Obstacle | undefined {
  const { variadicFrom, parameters } = source.signature;
  if (!subject.exports(source)) {
    return source.inline
      ? new Obstacle(
          'inline',
          'Can you write this in JavaScript? It is inline, so not in the library.',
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
  return variadicFrom === undefined ? undefined : new Obstacle('variadic', question);
}

function settle(draft: FunctionDraft, conventions: Conventions): void {
  const { notes, result, source } = draft;
  const free = conventions.free?.name;
  notes.attempt(() => settleResult(draft, free));
  if (notes.obstacles.length > 0) result.verbatim = spell(source.signature.result, source.symbol);
  settleHandlesOut(draft);
  settleParameters(draft, free);
  notes.attempt(() => conventions.applyStatus(draft));
}

/** The class that a function makes, if it names it or takes no other; otherwise its receiver's. */
function ownerOf(draft: FunctionDraft): HandleType | undefined {
  const { gives, source, types } = draft;
  const receiver = draft.handleAt(draft.receiver);
  if (!gives || !receiver) return gives ?? receiver;
  const { named } = restOf(source, gives, types.subject);
  const isAboutReceiver = COPIES.occursIn(draft.words);
  const takesItsOwn = draft.parameters.some((_, index) => draft.handleAt(index) === gives);
  return draft.creates && named && !takesItsOwn && !isAboutReceiver ? gives : receiver;
}
