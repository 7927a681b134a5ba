// Numbers the types that keys name, and lists those that a value has. A type is a prototype.

import type { AnyClass } from './key-types';
import { OBJECT_TYPE } from './native';

const BUILT_IN_NAME =
  /^(Object|Function|Boolean|Number|BigInt|String|Symbol|Date|RegExp|Promise|Iterator|DataView|WeakRef|FinalizationRegistry|(Weak)?(Map|Set)|(Shared)?ArrayBuffer|(Typed|(Big)?(Int|Uint|Float)\d+|Uint8Clamped)?Array|(Async)?(Generator)?Function|(Aggregate|Eval|Range|Reference|Suppressed|Syntax|Type|URI)?Error|(Async)?DisposableStack)$/;

// Stand-ins for values that have no prototype.
const NULL = Object.create(null) as object;
const UNDEFINED = Object.create(null) as object;

// Every realm has its own copy of the built-in classes, so those go by name.
const builtInIds = new Map([['Object', OBJECT_TYPE]]);
const classIds = new WeakMap<object, number>();
let nextId = OBJECT_TYPE + 1;

/** The object by which a value's dispatch is cached: its prototype, or a stand-in. */
export function prototypeOf(value: unknown): object {
  if (typeof value === 'object') {
    return value === null ? NULL : (Object.getPrototypeOf(value) ?? Object.prototype);
  }
  // Spelled out because `Object.getPrototypeOf` would box the value.
  if (typeof value === 'string') return String.prototype;
  if (typeof value === 'number') return Number.prototype;
  if (typeof value === 'boolean') return Boolean.prototype;
  return value === undefined ? UNDEFINED : (Object.getPrototypeOf(value) ?? Object.prototype);
}

/** Whether a value is a function with a prototype, as `instanceof` needs. */
export function isClass(value: unknown): value is AnyClass {
  return typeof value === 'function' && Object(value.prototype) === value.prototype;
}

/** Whether a function is implemented by the engine or an addon. */
export function isNativeFunction(candidate: Function): boolean {
  return /\{\s*\[native code\]\s*\}\s*$/.test(Function.prototype.toString.call(candidate));
}

/** A prototype and its ancestors, nearest first. */
export function ancestry(prototype: object): object[] {
  const chain = [];
  for (let link: object | null = prototype; link !== null; link = Object.getPrototypeOf(link)) {
    chain.push(link);
  }
  return chain;
}

/** An own data property, read without running a getter. */
export function ownValue(object: object, name: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(object, name)?.value;
}

function classOf(prototype: object): Function | undefined {
  const constructor = ownValue(prototype, 'constructor');
  const isItsClass =
    typeof constructor === 'function' && ownValue(constructor, 'prototype') === prototype;
  return isItsClass ? constructor : undefined;
}

/** A class's name, for messages. */
export function nameOfClass(constructor: Function): string {
  const name = ownValue(constructor, 'name');
  return typeof name === 'string' && name !== '' ? name : '(anonymous class)';
}

/** The name of a value's type, for messages: `null`, `Number`, `Database`. */
export function nameOfType(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  const constructor = ancestry(prototypeOf(value)).map(classOf).find(Boolean);
  return constructor === undefined ? 'Object' : nameOfClass(constructor);
}

function builtInName(prototype: object): string | undefined {
  const constructor = classOf(prototype);
  if (constructor === undefined) return undefined;
  const name = nameOfClass(constructor);
  return BUILT_IN_NAME.test(name) && isNativeFunction(constructor) ? name : undefined;
}

/** The id of a class, not built in, that some key names. */
export function keyTypeId(prototype: object): number | undefined {
  return classIds.get(prototype);
}

function knownId(prototype: object): number | undefined {
  return classIds.get(prototype) ?? builtInIds.get(builtInName(prototype) ?? '');
}

/** The id of the type that a key names; made on first use. */
export function typeId(prototype: object): number {
  const known = knownId(prototype);
  if (known !== undefined) return known;
  const name = builtInName(prototype);
  if (name === undefined) classIds.set(prototype, nextId);
  else builtInIds.set(name, nextId);
  return nextId++;
}

/** The ids of a prototype and its ancestors, nearest first. Those that no key names have none. */
export function lineageOf(prototype: object): number[] {
  const ids = ancestry(prototype)
    .map(knownId)
    .filter((id): id is number => id !== undefined && id !== OBJECT_TYPE);
  return prototype === NULL || prototype === UNDEFINED ? ids : [...ids, OBJECT_TYPE];
}
