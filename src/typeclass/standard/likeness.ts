// Whether two values may be of one type, as far as the values themselves show.

import { ancestry } from '../lineage';

/** Its prototypes, without that of `Object`, which says nothing. */
function classesOf(value: object): object[] {
  return ancestry(value).slice(1, -1);
}

/** Primitives of one kind, objects with a class in common, or a plain one and another with a key in common. */
export function areAlike(first: unknown, second: unknown): boolean {
  if (typeof first !== typeof second || first === undefined) return false;
  if (typeof first !== 'object') return true;
  if (first === null || second === null) return first === second;
  const [x, y] = [first, second as object];
  const [ofX, ofY] = [classesOf(x), classesOf(y)];
  if (ofX.length > 0 && ofY.length > 0) return ofX.some((each) => ofY.includes(each));
  const [plain, other] = ofX.length === 0 ? [x, y] : [y, x];
  return Object.keys(plain).some((key) => key in other);
}
