// `using`, for the versions of Node that lack it.

import { describeValue, haftError } from '../errors';
import { warn } from '../warning';
import { ASYNC_DISPOSE, DISPOSE } from './handle';

/** Registers something to be closed when the scope ends, and returns it. `null` passes through. */
export type Use = <
  T extends Disposable | AsyncDisposable | { close(): unknown } | null | undefined,
>(
  resource: T,
) => T;

type Resource = Partial<Record<typeof DISPOSE | typeof ASYNC_DISPOSE | 'close', () => unknown>>;

/** The first error is thrown. One that comes after it is a warning, so that neither is lost. */
class Outcome {
  #failure: { error: unknown } | undefined;

  fail(error: unknown): void {
    if (this.#failure === undefined) this.#failure = { error };
    else warn(error);
  }

  give<T>(value: T): T {
    if (this.#failure !== undefined) throw this.#failure.error;
    return value;
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/**
 * Calls `body(use)`, then closes what was passed to `use`, last first. If `body` returns a promise,
 * it closes when that settles, and waits for the destructors.
 */
export function scope<T>(body: (use: Use) => T): T {
  if (typeof body !== 'function')
    throw haftError('ERR_HAFT_TYPE', `scope: expected a function, got ${describeValue(body)}`);
  const resources: Resource[] = [];
  const outcome = new Outcome();
  let ended = false;

  const use: Use = (resource) => {
    if (resource === null || resource === undefined) return resource;
    const closable = resource as Resource;
    if (typeof (closable[DISPOSE] ?? closable.close ?? closable[ASYNC_DISPOSE]) !== 'function') {
      throw haftError(
        'ERR_HAFT_TYPE',
        `scope: use() takes what can be closed or disposed, got ${describeValue(resource)}`,
      );
    }
    if (ended)
      throw haftError('ERR_HAFT_CLOSED', 'scope: use() was called after its scope had ended');
    resources.push(closable);
    return resource;
  };

  const closeWhenSettled = async (promise: PromiseLike<unknown>) => {
    const value = await promise.then(undefined, (error) => outcome.fail(error));
    ended = true;
    for (const resource of resources.toReversed()) {
      try {
        await (resource[ASYNC_DISPOSE] ?? resource[DISPOSE] ?? resource.close)!.call(resource);
      } catch (error) {
        outcome.fail(error);
      }
    }
    return outcome.give(value);
  };

  let value!: T;
  try {
    value = body(use);
    if (isThenable(value)) return closeWhenSettled(value) as T;
  } catch (error) {
    outcome.fail(error);
  }
  ended = true;
  for (const resource of resources.toReversed()) {
    try {
      (resource[DISPOSE] ?? resource.close ?? resource[ASYNC_DISPOSE])!.call(resource);
    } catch (error) {
      outcome.fail(error);
    }
  }
  return outcome.give(value);
}
