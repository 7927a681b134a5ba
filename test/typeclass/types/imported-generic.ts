// As imported.ts, for containers and derived instances.

import { fromFields } from 'haft/standard';
import { arrays, flatMap, map, Monad, Tree } from './containers.js';
import { anyAge, Greet, nearInAge, Person, Pretty, prettyPerson } from './deriving.js';
import { typeOf } from './expect.js';

typeOf(map(new Tree('a'), (text) => text.length)).is<Tree<number>>();
typeOf(flatMap(['a'], (text) => [text.length])).is<number[]>();
typeOf(arrays.map(['a'], (text) => text.length)).is<number[]>();
typeOf(Monad.for(Tree).of(new Date())).is<Tree<Date>>();

const person = new Person();
typeOf(anyAge.lessThan(person, person)).is<boolean>();
typeOf(nearInAge.near(person, person, 1)).is<boolean>();
fromFields(Pretty, { owner: prettyPerson }).pretty({ owner: person }, 0);
// @ts-expect-error: outside the base
Greet.instance(Date, {});
