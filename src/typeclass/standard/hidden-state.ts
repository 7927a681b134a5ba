// Whether an object has state that deep equality overlooks. JavaScript has no way to list an
// object's private fields, so this reads the source of its classes.

import { isDeepStrictEqual } from 'node:util';
import { ownValue } from '../lineage';

/** A `#name` that is neither used, nor static, nor a method's. */
const PRIVATE_FIELD =
  /(?<!\.|\bstatic\s+)#[\p{ID_Start}$_][\p{ID_Continue}$]*(?![\p{ID_Continue}$]|\s*\()/gu;

/** A field in a `WeakMap`: as written by hand and by TypeScript, by esbuild, and by Babel and SWC. */
const LOWERED_FIELD = /\.set\(this\s*,|(?:privateAdd|private_?field_?init\w*)\(this\b/i;

function declaresPrivateField(source: string): boolean {
  // A name that nothing reads is no state, and is more likely in a string or a comment.
  const isRead = (name: string) => source.includes(`.${name}`);
  return LOWERED_FIELD.test(source) || (source.match(PRIVATE_FIELD) ?? []).some(isRead);
}

const verdicts = new WeakMap<object, boolean>();

/** Whether the class that has this prototype, or an ancestor, gives its objects a private field. */
function hidesFields(prototype: object | null): boolean {
  if (prototype === null) return false;
  let verdict = verdicts.get(prototype);
  if (verdict === undefined) {
    const Class = ownValue(prototype, 'constructor');
    const source = typeof Class === 'function' ? Function.prototype.toString.call(Class) : '';
    verdict = declaresPrivateField(source) || hidesFields(Object.getPrototypeOf(prototype));
    verdicts.set(prototype, verdict);
  }
  return verdict;
}

/** The built-in objects whose state is in the engine, where deep equality does not look. */
function isOpaqueBuiltIn(value: object): boolean {
  const tag = Object.prototype.toString.call(value);
  return /(?: Iterator|Generator|Iterator Helper|Weak(?:Ref|Map|Set))\]$/.test(tag);
}

/** Newer versions of Node look into a `URL`, although it has private fields. */
function isComparedUrl(value: object): boolean {
  return value instanceof URL && !isDeepStrictEqual(new URL('a:1'), new URL('a:2'));
}

export function hasHiddenState(value: object): boolean {
  if (isOpaqueBuiltIn(value)) return true;
  return hidesFields(Object.getPrototypeOf(value)) && !isComparedUrl(value);
}
