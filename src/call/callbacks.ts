// The function that native code calls in place of the user's: it reads the arguments from the frame,
// and writes the results there.

import type { Callback as CallbackPlan } from '../ctype/signature';
import type { Of } from '../ctype/type';
import type { Declarer } from '../library/declarer';
import { Delivery } from './delivery';
import { numberEncoder, referenceEncoder, type Encoder } from '../marshal/encoders';
import { generate } from '../marshal/generate';
import { wrongKind, type Subject } from '../marshal/numbers';
import { watchedCall, type WatchedCall } from '../marshal/changes';

/** Writes what a callback returned: its result, then its `out` and `inout` numbers. */
function resultWriter(plan: CallbackPlan, subject: Subject): (returned: unknown) => void {
  const types = plan.written.map(({ type }) => type);
  if (plan.returned !== undefined) types.unshift(plan.returned);
  if (types.length === 0) return () => {};
  const returned = () => `${subject()} is a callback whose result`;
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
  return (tuple) => {
    if (!Array.isArray(tuple)) throw wrongKind(returned, `an array of ${types.length}`, tuple);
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
  const delivery = new Delivery(plan.outputs, declarer, subject);
  const invoker = invokerFactory(
    delivery,
    resultWriter(plan, subject),
    watchedCall(plan.outputs, subject),
  );
  return referenceEncoder(index, (value, self) => {
    if (nullable && value === null) return null;
    if (typeof value !== 'function')
      throw wrongKind(subject, nullable ? 'a function or null' : 'a function', value);
    // Its class is all that is needed of the receiver, which the callback must not keep alive.
    const Class: unknown =
      delivery.needsParents && (typeof self === 'object' ? self?.constructor : self);
    const made = invoker(value as Callback, Class);
    // As in the box of user data: `released` knows a kept callback by it.
    return isRecognised ? Object.assign(made, { value }) : made;
  });
}

type Callback = (...values: unknown[]) => unknown;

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
