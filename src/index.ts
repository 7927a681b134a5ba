/// <reference lib="esnext.disposable" preserve="true" />

// The public surface. The functions are written against `unknown`, since they check what they get;
// their static types, inferred from the prototypes, are in prototype/infer.

import * as holding from './handle/exclusive';
import * as interop from './declare/interop';
import * as libraries from './declare/library';
import * as tools from './declare/tools';
import type { Handle, HandleClass } from './prototype/infer/handle';
import type { Library, Loader } from './prototype/infer/library';
import type { NamedTypeMakers } from './prototype/infer/named-types';
import * as named from './prototype/named';
import type { ClassDeclaration, StructLayout } from './reflection';
import type { DescriptorWatcher } from './watch/types';
import * as watching from './watch/watcher';

export { crossing, type Crossing } from './call/crossing';
export { scope, type Use } from './handle/scope';
export type { HaftError, HaftErrorCode } from './errors';
export type { DeclaredClass, DeclaredHandle, Handle, HandleClass } from './prototype/infer/handle';
export type { Library } from './prototype/infer/library';
export type { ParameterNames } from './prototype/infer/parameter-names';
export type { Linked } from './prototype/infer/records';
export type { NamedType } from './prototype/infer/named-types';
export type { ClassDeclaration, StructLayout } from './reflection';
export type { DescriptorWatcher } from './watch/types';
export * from './typeclasses';

/** Loads a C library by bare name (`'sqlite3'`), by path, or from a list of candidates. */
export const library = libraries.library as unknown as Loader['library'];

/** A type for a result that reports failure: anything but `ok` throws `ERR_HAFT_CALL`. */
export const status = named.status as unknown as NamedTypeMakers['status'];
/** A type for a result whose listed codes map to values; any other throws `ERR_HAFT_CALL`. */
export const cases = named.cases as unknown as NamedTypeMakers['cases'];
/** A type for an integer that goes in and comes out by name. */
export const enumeration = named.enumeration as unknown as NamedTypeMakers['enumeration'];
/** A type for bits that go in and come out as an array of names. */
export const flags = named.flags as unknown as NamedTypeMakers['flags'];
/** A type for a struct that is copied to and from a plain object. */
export const struct = named.struct as unknown as NamedTypeMakers['struct'];
/** A type for a union: it comes out with every member, and goes in with at least one. */
export const union = named.union as unknown as NamedTypeMakers['union'];
/** A type for a result of bytes that knows its length. */
export const bytes = named.bytes as unknown as NamedTypeMakers['bytes'];
/** A type for a result of text that has a length or a `free` of its own. */
export const text = named.text as unknown as NamedTypeMakers['text'];
/** A type for a result that is an array of numbers, structs, strings or handles. */
export const array = named.array as unknown as NamedTypeMakers['array'];
/** A type for a result that is native memory itself, not a copy. It is emptied when its owner goes. */
export const view = named.view as unknown as NamedTypeMakers['view'];
/** A type for a JavaScript function that C calls. */
export const callback = named.callback as unknown as NamedTypeMakers['callback'];
/** A type for a function pointer that C gives, and JavaScript calls. */
export const callable = named.callable as unknown as NamedTypeMakers['callable'];
/** A type for any JavaScript value that travels as a `void *`. */
export const userData = named.userData as unknown as NamedTypeMakers['userData'];

/** The same handle, typed as a subclass, or `ERR_HAFT_TYPE` if it is not one. */
export const downcast = tools.downcast as <Instance extends Handle>(
  handle: Handle,
  Class: HandleClass<Instance>,
) => Instance;
/** A class's C name and prototypes as declared, inherited ones included. */
export const declarationOf: (Class: HandleClass) => ClassDeclaration = tools.declarationOf;
/** The size, alignment and offsets of a struct, a union or a class with `fields`. */
export const layoutOf: <Types>(lib: Library<Types>, name: string) => StructLayout = tools.layoutOf;
/** Counts this thread's open handles by class name, static ones left out. */
export const liveHandles: () => Record<string, number> = tools.liveHandles;

/**
 * Runs `body` with the handles' families to itself, once the calls made before have finished. Until
 * it and its calls have settled, other code's async calls queue, and its synchronous ones are busy.
 */
export const exclusive = holding.exclusive as <Result>(
  handles: Handle | readonly Handle[],
  body: () => Result,
) => Promise<Awaited<Result>>;
/** Waits for the calls made so far on a handle's family. The code that awaits it can then use that. */
export const idle: (handle: Handle) => Promise<void> = holding.idle;

/**
 * Calls `listener` from the event loop for as long as a descriptor is ready for one of `events`. The
 * descriptor is an integer, or a handle that is one; the watcher then closes with the handle.
 */
export const watchDescriptor = watching.watchDescriptor as (
  descriptor: number | bigint | Handle,
  events: DescriptorWatcher['events'],
  listener: (this: DescriptorWatcher, ready: ('readable' | 'writable' | 'error')[]) => void,
) => DescriptorWatcher;

/** A handle's address. The handle stays haft's, so the address is good only while that is open. */
export const unsafeAddress: (handle: Handle) => bigint = interop.unsafeAddress;
/** Gives up a handle without freeing it, and returns its address. Freeing is now the caller's job. */
export const unsafeDisown: (handle: Handle) => bigint = interop.unsafeDisown;
/** A handle for an address from elsewhere. haft cannot check the address, nor who owns it. */
export const unsafeAdopt = interop.unsafeAdopt as <Instance extends Handle>(
  Class: HandleClass<Instance>,
  address: bigint | number,
  options: {
    readonly ownership: 'owned' | 'borrowed' | 'static';
    readonly parent?: Handle;
  },
) => Instance;
/** A handle's Node-API external, for another addon to unwrap with `haft.h`. */
export const unsafeCapsule: (handle: Handle) => object = interop.unsafeCapsule;
/** A handle that owns what another addon put in a capsule with `haft.h`, destructor and all. */
export const unsafeAdoptCapsule = interop.unsafeAdoptCapsule as <Instance extends Handle>(
  Class: HandleClass<Instance>,
  capsule: object,
) => Instance;
