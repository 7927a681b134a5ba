// The function that native code calls in place of the user's: it reads the arguments from the frame,
// and writes the results there.

import type { Of } from '../ctype/type';
import { watchedCall, type WatchedCall } from '../marshal/changes';
import { referenceEncoder, type Encoder } from '../marshal/encoders';
import { generate } from '../marshal/generate';
import { wrongKind, type Subject } from '../marshal/numbers';
import { countChecker, resultWriter, type Callback } from './answers';
import { Delivery } from './delivery';
import type { Maker } from './maker';

export function callbackEncoder(
  { callback: plan, nullable }: Of<'callback'>,
  index: number,
  maker: Maker,
  subject: Subject,
  isRecognised = true,
): Encoder {
  const delivery = new Delivery(plan.outputs, maker, subject, false, true);
  const invoker = invokerFactory(
    delivery,
    resultWriter(plan, maker, subject),
    watchedCall(plan.outputs, subject),
  );
  const checkCounts = countChecker(plan, subject);
  return referenceEncoder(index, (value, self) => {
    if (nullable && value === null) return null;
    if (typeof value !== 'function')
      throw wrongKind(subject, nullable ? 'a function or null' : 'a function', value);
    // Its class is all that is needed of the receiver, which the callback must not keep alive.
    const Class: unknown =
      delivery.needsParents && (typeof self === 'object' ? self?.constructor : self);
    let made = invoker(checkCounts?.(value as Callback) ?? (value as Callback), Class);
    if (plan.raise.length > 0) made = throwingText(made);
    // As in the box of user data: `released` knows a kept callback by it.
    return isRecognised ? Object.assign(made, { value }) : made;
  });
}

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
