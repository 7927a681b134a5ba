// Lets `haft check` see what a module declares.

import type { Helper } from '../ctype/signature';
import type { CRecord, CType } from '../ctype/type';
import type { Fields, Plan, Variable } from '../prototype/plan';
import type { Memory } from '../prototype/memory';
import type { Namespace } from '../prototype/namespace';

/** The step of a library's `symbols` through which a function is found. */
export type Origin =
  | { readonly kind: 'table'; readonly name: string; readonly record: CRecord }
  | { readonly kind: 'resolver' };

/** One thing declared. The `types` of its namespace's surroundings identify its library. */
export type Declaration = { readonly namespace: Namespace } & (
  | {
      readonly kind: 'library';
      readonly name: string;
      /** Undefined for a function that the library exports. */
      readonly originOf: (symbol: string) => Origin | undefined;
    }
  | {
      readonly kind: 'class';
      readonly cName: string;
      readonly typedef: CType | undefined;
      readonly allocate: boolean;
      readonly memory: Memory | undefined;
      /** The names in its objects' table of functions, its ancestors' first. */
      readonly table: readonly string[];
      readonly fields: Fields | undefined;
    }
  | { readonly kind: 'function'; readonly plan: Plan; readonly found: boolean }
  | { readonly kind: 'helper'; readonly helper: Helper; readonly found: boolean }
  | { readonly kind: 'variable'; readonly variable: Variable; readonly found: boolean }
);

type Listener = (declaration: Declaration) => void;

let listener: Listener | undefined;

/** While there is a listener, a missing symbol is reported to it and not thrown, and nothing of C is called. */
export function observeDeclarations(newListener: Listener | undefined): void {
  listener = newListener;
}

export function observed(): Listener | undefined {
  return listener;
}
