// Uses what another module exports: from its source, and again from its declaration file alone.

import { some, typeOf } from './expect.js';
import { Count, Last, Open, Pair, byLength, count, isCountable, record } from './exported.js';

typeOf(Last.last([['a']])).is<string[]>();
typeOf(Last.show('a')).is<string>();
typeOf(Pair.join(new Date(), 1)).is<number>();
typeOf(Open.open(new WeakRef(new Date()))).is<Date | undefined>();
typeOf(byLength.min('a', 'b')).is<string>();
record.equals({ name: 'a', tags: [[1]] }, { name: 'b', tags: [] });
// @ts-expect-error: a field of another type
record.equals({ name: 1, tags: [] }, { name: 'b', tags: [] });

count([new Set([1])]);
// @ts-expect-error: no instance for the elements
count([new Set(['a'])]);
Count.instance(String, { count: (text) => text.length }).count([new Set(['a'])]);
const value = some<unknown>();
if (isCountable(value)) count(value);
