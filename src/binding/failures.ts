// Words the errors for what native code reports (native/failure.h).

import { describeValue, haftError, type HaftError } from '../errors';
import type { CFunction, ClassUse, Plan } from '../prototype/plan';
import type { Scalar } from '../prototype/scalars';
import { cellOf } from './cell-holder';
import { Ending, ENDING_SENTENCES, endingOf } from './cells';
import { traceOf, type ClassInfo } from './class-info';
import { historyOf } from './debug';
import { callbackPlans } from './describe';
import { Packed } from './encoders';
import { unsafeInteger } from './numbers';
import { nulInString } from './struct-writers';

export interface Failure {
  readonly kind: string;
  /** The parameter that it is about, or the result. */
  readonly position: number;
  readonly element?: number;
  readonly code?: bigint;
  readonly needed?: number;
  readonly given?: number;
  readonly errno?: number;
  readonly errnoText?: string;
  readonly message?: string;
  readonly classId?: number;
  readonly callbackId?: number;
  readonly outputs: readonly (bigint | undefined)[];
  readonly thrown?: readonly [unknown];
}

/** What the wording needs of a declared function. */
export interface Caller {
  readonly plan: Plan;
  label(): string;
  /** Names a parameter, after the label. */
  subjectOf(position: number): string;
  classOf(use: ClassUse): ClassInfo;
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
  { symbol }: Pick<CFunction, 'symbol'>,
  failure: Failure,
  how: string,
  more?: object,
): HaftError {
  const { code, errno } = failure;
  const reasons = [
    failure.message?.trim(),
    errno ? `${failure.errnoText} (${errnoName(errno)})` : undefined,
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

function failedHow({ code, errno, message }: Failure): string {
  if (code !== undefined && !(errno && code === -1n))
    return `failed with status ${plainInteger(code)}`;
  return errno || message ? 'failed' : 'failed, giving NULL or no valid handle';
}

/** The error for a failure of a callback, whichever call it came in. */
export function callbackError(label: string | undefined, failure: Failure): unknown {
  const { label: own, names } = callbackPlans[failure.callbackId!];
  const subject = `${label === undefined ? '' : `${label}: `}${own}`;
  const gotOnError = `${subject} did not run, and C got its onError, because`;
  switch (failure.kind) {
    case 'thrown':
      return failure.thrown
        ? failure.thrown[0]
        : haftError('ERR_HAFT_CLOSED', `${gotOnError} JavaScript has stopped`);
    case 'otherThread':
    case 'stalled':
      return haftError(
        'ERR_HAFT_BUSY',
        `${gotOnError} C called it from another thread while JavaScript was inside a synchronous call, which would deadlock; declare that function 'async'`,
      );
    case 'exposed':
      return haftError(
        'ERR_HAFT_BUSY',
        `${gotOnError} this call gave C a buffer uncopied, as no handle in it keeps a callback; say how the handles are related, with 'parent' or 'kept'`,
      );
    case 'collected':
      return haftError(
        'ERR_HAFT_CLOSED',
        `${gotOnError} its handle was left to the garbage collector; the handle should have been closed`,
      );
    case 'released':
      return haftError(
        'ERR_HAFT_CLOSED',
        `${gotOnError} it had been released; if C holds on to it, say 'kept'`,
      );
    default: {
      const name = names[failure.position] ?? String(failure.position + 1);
      return outputError(`${subject}: parameter ${name}`, failure);
    }
  }
}

/** The error for a value that cannot be brought to JavaScript. */
function outputError(subject: string, failure: Failure): HaftError {
  switch (failure.kind) {
    case 'unsafe':
      return unsafeInteger(subject, failure.code!);
    case 'negative':
      return haftError(
        'ERR_HAFT_RANGE',
        `${subject} has a length that is negative, too large or not to be had`,
      );
    case 'large':
      return haftError('ERR_HAFT_RANGE', `${subject} is too large, or memory has run out`);
    case 'staleData':
      return haftError('ERR_HAFT_CLOSED', `${subject} is not user data that is still kept`);
    default:
      return haftError('ERR_HAFT_CALL', `${subject} is NULL; if that is allowed, say 'nullable'`);
  }
}

/** The error for a destructor that failed. */
export function destructorError(failure: Failure): unknown {
  if (failure.callbackId !== undefined) return callbackError('close', failure);
  const { name, close = { symbol: '', mayRefuse: false } } = traceOf(failure.classId!);
  const label = `${name}.close`;
  if (failure.kind === 'context') {
    return haftError(
      'ERR_HAFT_DECLARATION',
      `${label}: ${close.symbol} was not called, because no ancestor is the other handle that it needs`,
    );
  }
  return callError(
    label,
    close,
    failure,
    `${close.mayRefuse ? 'left it open, and ' : ''}${failedHow(failure)}`,
  );
}

const BUSY_BECAUSE: Readonly<Record<string, string | undefined>> = {
  busy: "belongs to a family that another call is inside of: await that call, or leave its callback first (or, if C allows it, say 'threadsafe' or 'reentrant')",
  inUse: 'cannot be consumed: it is kept by another handle, or in use by a call',
  descendantInUse:
    'has a child, a borrowed handle or a view that would have to end, but is kept or in use',
};

const REFUSED_BECAUSE: Readonly<Record<string, string | undefined>> = {
  notOwned: 'is borrowed or static, and only an owned handle can be consumed',
  lentKept: 'is only lent to a callback, so C cannot keep it',
  lentView: 'would be a view of a handle that is only lent to a callback; copy it with bytes()',
};

/** The error for a failed call. `values` are its prepared arguments, by parameter. */
export function callFailure(caller: Caller, failure: Failure, values: readonly unknown[]): unknown {
  const { plan } = caller;
  const { kind, position, element, needed, given } = failure;
  if (failure.callbackId !== undefined) return callbackError(caller.label(), failure);
  const subject = `${caller.subjectOf(position)}${element === undefined ? '' : `, element ${element},`}`;
  const [busy, refused] = [BUSY_BECAUSE[kind], REFUSED_BECAUSE[kind]];
  if (busy !== undefined) return haftError('ERR_HAFT_BUSY', `${subject} ${busy}`);
  if (refused !== undefined) return haftError('ERR_HAFT_TYPE', `${subject} ${refused}`);

  const range = (problem: string) => haftError('ERR_HAFT_RANGE', `${subject} ${problem}`);
  const role = plan.parameters[position]?.role;
  switch (kind) {
    case 'handle': {
      const { use, nullable } = (role.kind === 'memory' ? role.content : role) as {
        use: ClassUse;
        nullable: boolean;
      };
      const value = values[position];
      return handleError(
        subject,
        caller.classOf(use),
        value instanceof Packed ? value.elements[element ?? 0] : value,
        nullable,
      );
    }
    case 'lentAsync':
      return haftError(
        'ERR_HAFT_CLOSED',
        `${subject} is only lent to a callback, and will have expired before an async call runs`,
      );
    case 'nul':
      return nulInString(subject);
    case 'short':
      return range(`must have at least ${needed} elements, got ${given}`);
    case 'size':
      return range('would have a size that is negative or too large');
    case 'divisor':
      return range('is a length divided by a size, which must be positive');
    case 'long': {
      const isLength = role.kind === 'length';
      const counted = isLength ? caller.subjectOf(role.of) : subject;
      const length = isLength ? `its length (${role.scalar.name})` : 'its length';
      return haftError(
        'ERR_HAFT_RANGE',
        `${counted} has ${given} elements, more than ${length} can say`,
      );
    }
    case 'closure':
      return haftError(
        'ERR_HAFT_LIBRARY',
        `${subject} needs executable memory, which the system refuses`,
      );
    case 'nullFunction':
      return haftError(
        'ERR_HAFT_LIBRARY',
        `${caller.label()}: the function pointer ${plan.symbol} is NULL`,
      );
    case 'null': {
      const how = `gave NULL${placeOfNull(plan, failure)} (if that is no failure, say 'nullable')`;
      return callError(caller.label(), plan, failure, how, outputsOf(plan, failure));
    }
    case 'status':
    case 'invalid':
      return callError(caller.label(), plan, failure, failedHow(failure), outputsOf(plan, failure));
    default:
      return outputError(subject, failure);
  }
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
  const entries = parameters.flatMap(({ name, role, type }, index) => {
    const bits = failure.outputs[index];
    const isNumber = 'scalar' in role && role.scalar.kind !== 'pointer' && type.stars === 1;
    if (name === undefined || bits === undefined || !isNumber) return [];
    return [[name, numberOfBits(bits, role.scalar)] as const];
  });
  return entries.length > 0 ? { outputs: Object.fromEntries(entries) } : undefined;
}
