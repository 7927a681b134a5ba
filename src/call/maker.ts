import type { Declarer } from '../library/declarer';
import type { Plan } from '../prototype/plan';

export type Stub = (this: unknown, ...values: unknown[]) => unknown;

/**
 * What a call's own parts need to make further stubs, for a function that C gives or for what a
 * callback returns.
 */
export interface Maker {
  readonly declarer: Declarer;
  readonly stub: (name: string, plan: Plan) => Stub;
}
