// What a plan asks of whatever runs it. The tables are total, so a new word, role or kind of type does
// not compile until it says what it asks, and no fast path can ignore it.

import { linkedPartsOf, reached } from '../ctype/parts';
import { contentOf, isBuffer, lengthOf, unsupported } from '../ctype/queries';
import type { CType, DeclaredOnly, Kind, Of } from '../ctype/type';
import { keepOf, type Argument, type Plan, type Role } from '../prototype/plan';
import type { Word } from '../prototype/syntax';
import type { Effect } from '../wire/plan';

type Effects = readonly (Effect | false | undefined)[];
/** For the content of a value: what it points to, if it is a pointer. */
type ByKind = { readonly [K in Content]: (content: Of<K>, whole: CType) => Effects };
type Content = Exclude<Kind, DeclaredOnly | 'pointer'>;

function takenInside(whole: CType): Effects {
  const parts = linkedPartsOf(whole);
  return [
    parts && 'takesInnerPointers',
    reached(whole, 'record').some(({ record }) => record.alignment > 16) && 'aligns',
    parts?.some(({ kind }) => kind === 'pointer' || kind === 'view') && 'measures',
    parts?.some(({ kind }) => kind === 'handle') && 'takesHandleArrays',
    parts?.some(({ kind }) => kind === 'callback') && 'takesCallbacks',
  ];
}

function givenInside(whole: CType): Effects {
  return reached(whole, 'handle', 'view').map(({ kind }) =>
    kind === 'view' ? 'givesViews' : 'givesHandles',
  );
}

const TAKES: ByKind = {
  number: () => [],
  text: ({ unit }) => [unit.size === 1 ? 'takesText' : 'takesArrays'],
  bytes: () => ['takesBuffers'],
  array: (type, whole) =>
    isBuffer(type) && type !== whole ? ['takesBuffers'] : ['takesArrays', ...takenInside(whole)],
  record: (_, whole) => ['takesRecords', ...takenInside(whole)],
  handle: () => ['takesHandles'],
  view: () => ['takesBuffers'],
  callback: () => ['takesCallbacks'],
  userData: () => ['takesUserData'],
};

const GIVES: ByKind = {
  number: (type, whole) => [type !== whole && 'givesPointees'],
  text: ({ unit }) => [unit.size === 1 ? 'givesText' : 'givesArrays'],
  bytes: () => ['givesArrays'],
  array: (type, whole) => [
    type === whole || type.of.kind === 'record' ? 'givesRecords' : 'givesArrays',
    ...givenInside(whole),
  ],
  record: (_, whole) => ['givesRecords', ...givenInside(whole)],
  handle: () => ['givesHandles'],
  view: () => ['givesViews'],
  callback: unsupported,
  userData: () => ['givesUserData'],
};

function ofType(table: ByKind, whole: CType): Effects {
  const content = contentOf(whole);
  return (table[content.kind as Content] ?? unsupported)(content as never, whole);
}

const BY_ROLE: { readonly [K in Role['kind']]: (role: Role & { kind: K }) => Effects } = {
  argument: ({ type }) => [...ofType(TAKES, type), lengthOf(contentOf(type)) && 'measures'],
  constant: () => [],
  length: ({ formula, ofEach }) => [
    'tellsLengths',
    (formula !== undefined || ofEach) && 'measures',
  ],
  out: ({ type }) => [type.kind === 'handle' && 'measures'],
  allocation: () => ['measures'],
  context: () => [],
  release: () => [],
};

/** An effect, and whether a plan has it. */
type Rule = readonly [Effect, (plan: Plan) => unknown];

const anyArgument = (test: (argument: Argument) => unknown) => (plan: Plan) =>
  plan.parameters.some(({ role }) => role.kind === 'argument' && test(role));

const ADDRESSES: Rule = [
  'passesAddresses',
  (plan) => plan.parameters.some((each) => each.indirect),
];
const KEEPS: Rule = ['keeps', (plan) => plan.parameters.some(keepOf)];
const ENDS: Rule = [
  'endsHandles',
  anyArgument(({ consume, invalidates }) => consume ?? invalidates),
];

/** `null` is for a word that only checking reads, or that every path honours with its type. */
const BY_WORD: Readonly<Record<Word, Rule | null>> = {
  in: ADDRESSES,
  out: ADDRESSES,
  inout: ADDRESSES,
  nullable: null,
  unchecked: null,
  ignored: null,
  owned: [
    'frees',
    ({ outputs }) => outputs.some(({ type }) => type.kind === 'pointer' && type.free),
  ],
  borrowed: null,
  static: null,
  parent: null,
  sibling: null,
  kept: KEEPS,
  latest: KEEPS,
  key: KEEPS,
  released: ['releases', anyArgument(({ released }) => released)],
  consumed: ENDS,
  always: ENDS,
  onsuccess: null,
  invalidates: ENDS,
  errno: ['readsErrno', (plan) => plan.errno],
  async: ['isAsync', (plan) => plan.async],
  reentrant: ['isReentrant', (plan) => plan.reentrant],
  threadsafe: ['isThreadsafe', (plan) => plan.threadsafe],
  optional: null,
  mutable: null,
};

const RULES = [...new Set(Object.values(BY_WORD))].filter((rule) => rule !== null);

export function effectsOf(plan: Plan): Effect[] {
  const effects: Effects = [
    ...plan.parameters.flatMap(({ role }) => BY_ROLE[role.kind](role as never)),
    ...plan.outputs.flatMap(({ type }) => ofType(GIVES, type)),
    ...RULES.map(([effect, holds]) => Boolean(holds(plan)) && effect),
    anyArgument(({ becomesOwned }) => becomesOwned)(plan) && 'takesOver',
    plan.verdicts.length > 0 && 'judges',
    // A fast path could disturb the thread's last error before it hands a failure on.
    (plan.message ?? plan.verdicts.find(({ code }) => code)) && 'readsMessage',
    plan.access && 'accessesMemory',
  ];
  return [...new Set(effects)].filter((effect) => typeof effect === 'string');
}
