// An ES module gets fast-check's other set of types.

import fc from 'fast-check';
import { checkLaws } from 'haft/laws';
import { Monoid } from 'haft/standard';

checkLaws(Monoid, Monoid.for(String), fc.string());
// @ts-expect-error: values of another type
checkLaws(Monoid, Monoid.for(String), fc.integer());
