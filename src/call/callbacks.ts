// The function that native code calls in place of the user's: it reads the arguments from the frame,
// and writes the results there.

import { holdsPointers, isFlat, VOID } from '../ctype/queries';
import { POINTER } from '../ctype/scalars';
import type { Callback as CallbackPlan } from '../ctype/signature';
import type { Of } from '../ctype/type';
import type { Declarer } from '../library/declarer';
import { answersByPlan } from '../link/types';
import { watchedCall, type WatchedCall } from '../marshal/changes';
import { numberEncoder, referenceEncoder, type Encoder } from '../marshal/encoders';
import { generate } from '../marshal/generate';
import { wrongKind, type Subject } from '../marshal/numbers';
import type { Plan, Role } from '../prototype/plan';
import { Delivery } from './delivery';
import { makeStub, type Stub } from './stub';

/** The plan by which native code takes what a callback returned, with every check of an argument. */
function answerPlan({ source, parameters, answers, told }: CallbackPlan): Plan {
  const roleAt = (position: number): Role => {
    const answer = answers.find((each) => each.position === position);
    const length = told.find((each) => each.position === position);
    if (length !== undefined) return { kind: 'length', ...length, ofEach: false };
    if (answer === undefined) return { kind: 'constant', scalar: POINTER, value: 0n };
    const { type, owned, latest } = answer;
    const isKept = holdsPointers(type) && !(owned && isFlat(type));
    return {
      kind: 'argument',
      type,
      consume: owned ? 'always' : undefined,
      keep: isKept ? (latest ? 'latest' : 'always') : undefined,
    };
  };
  return {
    source,
    symbol: '',
    result: VOID,
    parameters: Array.from({ length: parameters.length + 1 }, (_, i) => ({
      type: VOID,
      role: roleAt(i),
      indirect: false,
      key: false,
    })),
    inputs: answers.map(({ position }) => position),
    outputs: [],
    verdicts: [],
    // Giving C a handle does nothing to its object, so it matters not who is inside that.
    reentrant: true,
    threadsafe: true,
    access: { action: 'answer', offset: 0 },
  };
}

/** Writes what a callback returned: its result, then its `out` and `inout` parameters. */
function resultWriter(
  plan: CallbackPlan,
  declarer: Declarer,
  subject: Subject,
): (returned: unknown) => void {
  const types = plan.answers.map(({ type }) => type as Of<'number'>);
  if (types.length === 0) return () => {};
  const returned = () => `${subject()} is a callback whose result`;
  const asTuple = (tuple: unknown): unknown[] => {
    if (Array.isArray(tuple)) return tuple;
    throw wrongKind(returned, `an array of ${types.length}`, tuple);
  };
  if (answersByPlan(plan)) {
    let give: Stub | undefined;
    return (value) => {
      give ??= makeStub(subject(), answerPlan(plan), declarer);
      give(...(types.length === 1 ? [value] : types.map((_, i) => asTuple(value)[i])));
    };
  }
  const encoders = types.map((type, index) =>
    numberEncoder(
      type,
      index,
      types.length === 1 ? returned : () => `${returned()}, element ${index},`,
    ),
  );
  if (encoders.length === 1) {
    const [{ prepare, write }] = encoders;
    return prepare === undefined ? write : (value) => write(prepare(value, undefined));
  }
  return (value) => {
    const tuple = asTuple(value);
    const values = encoders.map(({ prepare }, i): unknown =>
      prepare ? prepare(tuple[i], undefined) : tuple[i],
    );
    encoders.forEach(({ write }, i) => write(values[i]));
  };
}

export function callbackEncoder(
  { callback: plan, nullable }: Of<'callback'>,
  index: number,
  declarer: Declarer,
  subject: Subject,
  isRecognised = true,
): Encoder {
  const delivery = new Delivery(plan.outputs, declarer, subject, false, true);
  const invoker = invokerFactory(
    delivery,
    resultWriter(plan, declarer, subject),
    watchedCall(plan.outputs, subject),
  );
  return referenceEncoder(index, (value, self) => {
    if (nullable && value === null) return null;
    if (typeof value !== 'function')
      throw wrongKind(subject, nullable ? 'a function or null' : 'a function', value);
    // Its class is all that is needed of the receiver, which the callback must not keep alive.
    const Class: unknown =
      delivery.needsParents && (typeof self === 'object' ? self?.constructor : self);
    let made = invoker(value as Callback, Class);
    if (plan.raise.length > 0) made = throwingText(made);
    // As in the box of user data: `released` knows a kept callback by it.
    return isRecognised ? Object.assign(made, { value }) : made;
  });
}

type Callback = (...values: unknown[]) => unknown;

/** For a callback that fails by calling C, which gets the exception as text. */
function throwingText(invoker: Callback): Callback {
  return (...values) => {
    try {
      invoker(...values);
    } catch (error) {
      const { message } = Object(error) as Partial<Error>;
      // oxlint-disable-next-line typescript/only-throw-error -- native code reads it
      throw typeof message === 'string' ? message : String(error);
    }
  };
}

/** Makes the invoker of a callback. `Class` is the receiver's, for handles of the same class. */
type InvokerFactory = (callback: Callback, Class: unknown) => Callback;

/** Where a struct may be changed, native code passes an array for the changes after the values. */
function invokerFactory(
  delivery: Delivery,
  writeResult: (returned: unknown) => void,
  watch: WatchedCall | undefined,
): InvokerFactory {
  const values = Array.from({ length: delivery.valueCount }, (_, place) => `v${place}`);
  const decoded = delivery.sources((place) => `v${place}`).join();
  const call = watch ? `watch(callback, [${decoded}], outbox)` : `callback(${decoded})`;
  if (watch) values.push('outbox');
  const generated = delivery.needsParents
    ? undefined
    : generate<InvokerFactory>(
        { writeResult, watch, ...delivery.parts },
        `return (callback) => (${values.join()}) => { writeResult(${call}); };`,
      );
  return (
    generated ??
    ((callback, Class) =>
      (...given) => {
        const delivered = delivery.deliver(given, undefined, Class);
        writeResult(
          watch ? watch(callback, delivered, given[delivery.valueCount]) : callback(...delivered),
        );
      })
  );
}
