// Words the errors for what native code reports (src/wire/failure.ts).

import { contentOf } from '../ctype/queries';
import type { Scalar } from '../ctype/scalars';
import type { Of } from '../ctype/type';
import { describeValue, haftError, type HaftError, type HaftErrorCode } from '../errors';
import { cellOf } from '../handle/cell-holder';
import { ENDING_SENTENCES, endingOf } from '../handle/cells';
import { historyOf } from '../handle/debug';
import { DEADLOCK } from '../handle/waits';
import { traceOf, type ClassInfo } from '../library/class-info';
import type { Declarer } from '../library/declarer';
import { callbackNames } from '../link/callbacks';
import { Packed, type Link } from '../marshal/image';
import { unsafeInteger } from '../marshal/numbers';
import { elementAt } from '../marshal/path';
import { nulInString } from '../marshal/text';
import { argumentOf, type Plan } from '../prototype/plan';
import type { Failure, FailureKind } from '../wire/failure';
import { Ending } from '../wire/frame';

/** What the wording needs of a declared function. */
export interface Caller {
  readonly plan: Plan;
  readonly declarer: Declarer;
  label(): string;
  /** Names a parameter, after the label. */
  subjectOf(position: number): string;
}

/** The error for a value that is not an open handle of a class. */
export function handleError(
  subject: string,
  wanted: ClassInfo,
  value: unknown,
  nullable = false,
): HaftError {
  const cell = cellOf(value);
  if (cell?.info.isA(wanted)) {
    const ending = endingOf(cell);
    const name = (value as object).constructor.name || cell.info.name;
    if (ending === Ending.None)
      return haftError('ERR_HAFT_BUSY', `${subject} is a ${name} that a running call is consuming`);
    return haftError(
      'ERR_HAFT_CLOSED',
      `${subject} is a ${name} that ${ENDING_SENTENCES[ending]}${historyOf(value as object)}`,
    );
  }
  if (wanted.isCallable) {
    const expected = `a function that C gave as a ${wanted.cName}${nullable ? ', or null' : ''}`;
    return haftError(
      'ERR_HAFT_TYPE',
      `${subject} must be ${expected}, got ${cell ? `a ${cell.info.name}` : describeValue(value)}`,
    );
  }
  let got = describeValue(value);
  if (got === `an instance of ${wanted.name}`) {
    got =
      cell === undefined
        ? 'an object that only has its prototype'
        : `a handle of another class of that name`;
  }
  return haftError(
    'ERR_HAFT_TYPE',
    `${subject} must be a ${wanted.name}${nullable ? ' or null' : ''}, got ${got}`,
  );
}

function plainInteger(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function errnoName(errno: number): string {
  const { constants } = require('node:os') as typeof import('node:os');
  return (
    Object.entries(constants.errno).find(([, value]) => value === errno)?.[0] ?? `errno ${errno}`
  );
}

/** C reported a failure. */
function callError(
  label: string,
  symbol: string,
  failure: Failure,
  how: string,
  more?: object,
): HaftError {
  const { code, errorNumber: errno } = failure;
  const reasons = [
    failure.message?.trim(),
    errno ? `${failure.errorText} (${errnoName(errno)})` : undefined,
  ];
  const because = reasons.filter(Boolean).map((reason) => `: ${reason}`);
  const properties = {
    ...(symbol && { function: symbol }),
    ...(code !== undefined && { status: plainInteger(code) }),
    ...(errno !== undefined && { errno }),
    ...more,
  };
  return haftError(
    'ERR_HAFT_CALL',
    `${label}: ${symbol || 'it'} ${how}${because.join('')}`,
    properties,
  );
}

function failedHow({ kind, code, errorNumber: errno, message }: Failure): string {
  if (code !== undefined && !(errno && code === -1n))
    return `failed with status ${plainInteger(code)}`;
  return errno || message || kind === 'status'
    ? 'failed'
    : 'failed, giving NULL or no valid handle';
}

/** What a failure is about. */
interface Circumstances {
  readonly failure: Failure;
  /** The parameter, the result or the callback. */
  readonly subject: string;
  /** Absent for a callback. `values` are the call's prepared arguments, by parameter. */
  readonly call?: { readonly caller: Caller; readonly values: readonly unknown[] };
}

type Wording = (circumstances: Circumstances) => unknown;

const says =
  (code: HaftErrorCode, problem: string): Wording =>
  ({ subject }) =>
    haftError(code, `${subject} ${problem}`);

const callSays =
  (code: HaftErrorCode, problem: string): Wording =>
  ({ call }) =>
    haftError(code, `${call!.caller.label()} ${problem}`);

const gotOnError = (code: HaftErrorCode, reason: string): Wording =>
  says(code, `did not run, and C got its onError, because ${reason}`);

const wouldDeadlock = gotOnError(
  'ERR_HAFT_BUSY',
  "C called it from another thread while JavaScript was inside a synchronous call, which would deadlock; declare that function 'async'",
);

const reportedByC: Wording = ({ failure, call }) => {
  const { plan } = call!.caller;
  const how =
    failure.kind === 'null'
      ? `gave NULL${placeOfNull(plan, failure)} (if that is no failure, say 'nullable')`
      : failedHow(failure);
  return callError(call!.caller.label(), plan.symbol, failure, how, outputsOf(plan, failure));
};

/** Those of a prepared argument that has any. */
function linksOf(prepared: unknown): readonly Link[] | undefined {
  return cellOf(prepared) ? undefined : (prepared as Partial<Packed> | null | undefined)?.links;
}

const WORDINGS: Readonly<Record<FailureKind, Wording>> = {
  notOpen({ failure: { position, element }, subject, call }) {
    let type = argumentOf(call!.caller.plan.parameters[position])!.type;
    let given = call!.values[position];
    const links = linksOf(given)?.filter((link) => link.type?.kind === 'handle');
    // A call that has waited its turn does not say which of them has gone meanwhile.
    const isGone = ({ value }: Link) => value !== null && endingOf(cellOf(value)!) !== Ending.None;
    const link =
      element === undefined ? (links?.find(isGone) ?? links?.[0]) : linksOf(given)![element];
    if (link !== undefined) [type, given] = [link.type!, link.value];
    const { use, nullable } = type as Of<'handle'>;
    return handleError(subject, call!.caller.declarer.resolve(use), given, nullable);
  },
  busy: says(
    'ERR_HAFT_BUSY',
    "belongs to a family that another call is inside of, or that exclusive() holds: await that call or idle(), or leave its callback first (or, if C allows it, say 'threadsafe' or 'reentrant')",
  ),
  inUse: says(
    'ERR_HAFT_BUSY',
    'cannot be consumed: it is kept by another handle, or in use by a call',
  ),
  descendantInUse: says(
    'ERR_HAFT_BUSY',
    'has a child, a borrowed handle or a view that would have to end, but is kept or in use',
  ),
  notOwned: says(
    'ERR_HAFT_TYPE',
    'is borrowed or static, and only an owned handle can be consumed',
  ),
  isStatic: says('ERR_HAFT_TYPE', 'is static, and so cannot become owned'),
  sizeUnknown: says(
    'ERR_HAFT_RANGE',
    "has no known size: the call that gave it lacks the parameters that its class's 'memory' names",
  ),
  lentKept: says('ERR_HAFT_TYPE', 'is only lent to a callback, so C cannot keep it'),
  lentAsync: says(
    'ERR_HAFT_CLOSED',
    'is only lent to a callback, and will have expired before an async call runs',
  ),
  lentView: says(
    'ERR_HAFT_TYPE',
    'would be a view of a handle that is only lent to a callback; copy it with bytes()',
  ),

  nulInString: ({ subject }) => nulInString(subject),
  tooShort: ({ failure: { needed, given }, subject }) =>
    haftError('ERR_HAFT_RANGE', `${subject} must have at least ${needed} elements, got ${given}`),
  tooLong({ failure: { position, given }, subject, call }) {
    const { role } = call!.caller.plan.parameters[position];
    const isLength = role.kind === 'length';
    const counted = isLength ? call!.caller.subjectOf(role.of) : subject;
    const length = isLength ? `its length (${role.scalar.name})` : 'its length';
    return haftError(
      'ERR_HAFT_RANGE',
      `${counted} has ${given} elements, more than ${length} can say`,
    );
  },
  badSize: says('ERR_HAFT_RANGE', 'would have a size that is negative or too large'),
  badDivisor: says('ERR_HAFT_RANGE', 'is a length divided by a size, which must be positive'),
  governs: says(
    'ERR_HAFT_BUSY',
    'says how long the memory behind another field is, so it can be assigned only while that is NULL',
  ),
  noExecutableMemory: says('ERR_HAFT_LIBRARY', 'needs executable memory, which the system refuses'),

  nullFunction: ({ call }) =>
    haftError(
      'ERR_HAFT_LIBRARY',
      `${call!.caller.label()}: the function pointer ${call!.caller.plan.symbol} is NULL`,
    ),
  deadlock: callSays('ERR_HAFT_BUSY', DEADLOCK),
  threadBusy: callSays(
    'ERR_HAFT_BUSY',
    "gave up waiting for its library's thread, which may be waiting for the callback that made this call; declare it 'async' or, if C allows it on any thread, 'threadsafe'",
  ),
  stopped: callSays('ERR_HAFT_CLOSED', 'did not run, because JavaScript is ending'),
  status: reportedByC,
  invalid: reportedByC,
  noContext: says(
    'ERR_HAFT_DECLARATION',
    'was not called, because no ancestor is the other handle that it needs',
  ),

  null: (circumstances) =>
    (circumstances.call
      ? reportedByC
      : says('ERR_HAFT_CALL', "is NULL; if that is allowed, say 'nullable'"))(circumstances),
  unsafeInteger: ({ failure, subject }) => unsafeInteger(subject, failure.code!),
  badLength: says('ERR_HAFT_RANGE', 'has a length that is negative, too large or not to be had'),
  tooLarge: says('ERR_HAFT_RANGE', 'is too large, or memory has run out'),
  staleData: says('ERR_HAFT_CLOSED', 'is not user data that is still kept'),

  thrown: (circumstances) =>
    circumstances.failure.thrown
      ? circumstances.failure.thrown[0]
      : gotOnError('ERR_HAFT_CLOSED', 'JavaScript has stopped')(circumstances),
  jumped: says('ERR_HAFT_CALL', 'ended the call, since it may not return to C'),
  otherThread: wouldDeadlock,
  stalled: wouldDeadlock,
  exposed: gotOnError(
    'ERR_HAFT_BUSY',
    "this call gave C a buffer uncopied, as no handle in it keeps a callback; say how the handles are related, with 'parent' or 'kept'",
  ),
  collected: gotOnError(
    'ERR_HAFT_CLOSED',
    'its handle was left to the garbage collector; the handle should have been closed',
  ),
  released: gotOnError('ERR_HAFT_CLOSED', "it had been released; if C holds on to it, say 'kept'"),
};

/** The failures of a callback that are about one of its arguments. */
const ABOUT_VALUES: readonly FailureKind[] = [
  'null',
  'unsafeInteger',
  'badLength',
  'tooLarge',
  'staleData',
];

/** The error for a failure of a callback, whichever call it came in. */
export function callbackError(label: string | undefined, failure: Failure): unknown {
  const { kind, position, callbackId } = failure;
  const { label: own, names } = callbackNames[callbackId!];
  let subject = label === undefined ? own : `${label}: ${own}`;
  if (ABOUT_VALUES.includes(kind)) subject += `: parameter ${names[position] ?? position + 1}`;
  return WORDINGS[kind]({ failure, subject });
}

/** The error for a destructor that failed. */
export function destructorError(failure: Failure): unknown {
  if (failure.callbackId !== undefined) return callbackError('close', failure);
  const { name, close = { symbol: '', mayRefuse: false } } = traceOf(failure.classId!);
  const label = `${name}.close`;
  if (failure.kind === 'noContext')
    return WORDINGS.noContext({ failure, subject: `${label}: ${close.symbol}` });
  const how = `${close.mayRefuse ? 'left it open, and ' : ''}${failedHow(failure)}`;
  return callError(label, close.symbol, failure, how);
}

/** The error for a failed call. `values` are its prepared arguments, by parameter. */
export function callFailure(caller: Caller, failure: Failure, values: readonly unknown[]): unknown {
  const { kind, position, element, callbackId } = failure;
  if (callbackId !== undefined) return callbackError(caller.label(), failure);
  const steps =
    element === undefined ? '' : (linksOf(values[position])?.[element].steps ?? `[${element}]`);
  const subject = elementAt(caller.subjectOf(position), steps);
  return WORDINGS[kind]({ failure, subject, call: { caller, values } });
}

function placeOfNull({ parameters }: Plan, { position, element }: Failure): string {
  const asElement = element === undefined ? '' : ` as element ${element}`;
  if (position === parameters.length) return asElement;
  const { name } = parameters[position];
  return (name ? ` in '${name}'` : ` in parameter ${position + 1}`) + asElement;
}

function numberOfBits(bits: bigint, { kind, size }: Scalar): number | bigint {
  if (kind !== 'float') return plainInteger(bits);
  const { buffer } = BigUint64Array.of(bits);
  return (size === 4 ? new Float32Array(buffer) : new Float64Array(buffer))[0];
}

/** The error's `outputs`: what C left in its named `out` numbers. */
function outputsOf({ parameters }: Plan, failure: Failure): object | undefined {
  const entries = parameters.flatMap(({ name, type, indirect }, index) => {
    const bits = failure.outputs.find(({ position }) => position === index)?.bits;
    const pointee = contentOf(type);
    if (name === undefined || bits === undefined || !indirect || pointee.kind !== 'number')
      return [];
    return [[name, numberOfBits(bits, pointee.scalar)] as const];
  });
  return entries.length > 0 ? { outputs: Object.fromEntries(entries) } : undefined;
}
