// Typeclasses as the first release wrote them into declaration files, which are published and stay.

import type { A, Dispatcher, Guarded, Method, Typeclass } from 'haft';
import { fromFields } from 'haft/standard';
import { some, typeOf } from './expect.js';

type Show = Typeclass<
  {
    name: 'Show';
    members: { show: Method<(value: A) => string> };
    parameters: 1;
    extends: never;
    inherited: unknown;
    defaults: never;
  },
  { type: number } | { type: string }
>;
declare const Size: Typeclass<
  {
    name: 'Size';
    members: { size: Method<(value: A) => number>; big: Method<(value: A) => boolean> };
    parameters: 1;
    extends: Show;
    inherited: { show: Method<(value: A) => string> };
    defaults: 'big';
  },
  { type: string }
>;

typeOf(Size.show('a')).is<string>();
// @ts-expect-error: no instance
Size.size(1);
Size.instance(some<Guarded<number>>(), { size: (n) => n }).big(1);
fromFields(some<Show>(), { x: Number }).show({ x: 1 });
typeOf(some<Dispatcher<{ type: string }, [], A>>()('a')).is<string>();
