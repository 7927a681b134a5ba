// Handles in and out of haft's care. Each is a made-up declaration of an identity function, so it has
// every check that a real call would.

import { addon } from '../addon';
import { describeValue, haftError } from '../errors';
import type { Ownership } from '../ctype/type';
import type { Plan, Role } from '../prototype/plan';
import { OWNERSHIP_WORDS } from '../prototype/words';
import { POINTER, SCALARS, type Scalar } from '../ctype/scalars';
import { cellOf } from '../handle/cell-holder';
import { exposeCapsule, putSubject, type Cell } from '../handle/cells';
import type { ClassInfo } from '../library/class-info';
import { Declarer } from '../library/declarer';
import { ints } from '../wire/views';
import { measureHandle } from '../handle/handle';
import { handleOf, madeUpPlan, onlyOutput } from './made-up';
import { noteSharing } from '../call/crossing';
import { makeStub, boundFunctionOf, type Stub } from '../call/stub';
import { requireClass } from './tools';
import { Header } from '../wire/frame';

const NO_PARAMETER = -1;
const ADDRESS = SCALARS.get('uint64_t')!;
const SIGNED_ADDRESS = SCALARS.get('int64_t')!;

const stubsByClass = new WeakMap<ClassInfo, Map<string, Stub>>();

/** The stub of a made-up plan, which is made once for each class and key. */
function remembered(info: ClassInfo, key: string, make: () => Plan): Stub {
  const stubs = stubsByClass.get(info) ?? new Map<string, Stub>();
  stubsByClass.set(info, stubs);
  if (!stubs.has(key)) {
    const plan = make();
    stubs.set(key, makeStub(plan.source.label, plan, new Declarer(info.declarer.library)));
  }
  return stubs.get(key)!;
}

function requireHandle(label: string, handle: unknown): Cell {
  const cell = cellOf(handle);
  if (cell !== undefined) return cell;
  throw haftError('ERR_HAFT_TYPE', `${label}: expected a handle, got ${describeValue(handle)}`);
}

export function addressOf(label: string, handle: unknown, consume: 'always' | undefined): bigint {
  const { info } = requireHandle(label, handle);
  const stub = remembered(info, label, () => {
    const source = { label, text: '' };
    const scalar = info.integer?.signed ? SIGNED_ADDRESS : ADDRESS;
    // Looking does nothing to the C object, so it matters not who is inside it.
    const onlyLooks = consume === undefined;
    return madeUpPlan(source, [{ kind: 'argument', type: handleOf(info, source), consume }], {
      inputs: [0],
      outputs: onlyOutput(1, { kind: 'number', scalar }),
      reentrant: onlyLooks,
      threadsafe: onlyLooks,
    });
  });
  return stub(handle) as bigint;
}

export function unsafeAddress(handle: unknown): bigint {
  noteSharing();
  return addressOf('unsafeAddress', handle, undefined);
}

export function unsafeDisown(handle: unknown): bigint {
  const cell = requireHandle('unsafeDisown', handle);
  putSubject(cell);
  if (addon.retainsAny()) {
    const problem =
      'C still uses memory, a callback or a handle that this one keeps, which would be released';
    throw haftError('ERR_HAFT_BUSY', `unsafeDisown: ${problem}`);
  }
  return addressOf('unsafeDisown', handle, 'always');
}

export function unsafeAdopt(
  Class: unknown,
  address: unknown,
  options: { ownership?: unknown; parent?: unknown } = {},
): object {
  const info = requireClass('unsafeAdopt', Class);
  noteSharing();
  const { ownership, parent, ...others } = Object(options) as typeof options;
  if (!OWNERSHIP_WORDS.some((word) => word === ownership)) {
    throw haftError(
      'ERR_HAFT_TYPE',
      `unsafeAdopt: say who owns it: ownership must be 'owned', 'borrowed' or 'static', got ${describeValue(ownership)}`,
    );
  }
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw haftError('ERR_HAFT_TYPE', `unsafeAdopt: unknown option '${unknown}'`);
  if (ownership === 'static' && parent !== undefined) {
    throw haftError('ERR_HAFT_TYPE', "unsafeAdopt: what is 'static' has no parent; say 'borrowed'");
  }
  if (ownership === 'owned' && info.close === undefined && !info.isAbstract) {
    throw haftError(
      'ERR_HAFT_TYPE',
      `unsafeAdopt: ${info.name} has no 'close', so it cannot be owned`,
    );
  }
  if (ownership === 'owned' && info.memory !== undefined)
    throw haftError(
      'ERR_HAFT_TYPE',
      `unsafeAdopt: ${info.name} has 'memory', whose size an address does not tell`,
    );
  const parentInfo =
    parent === undefined ? undefined : requireHandle('unsafeAdopt: parent', parent).info;
  if (typeof address !== 'bigint' && typeof address !== 'number') {
    throw haftError(
      'ERR_HAFT_TYPE',
      `unsafeAdopt: the address must be a bigint, got ${describeValue(address)}`,
    );
  }
  // oxlint-disable-next-line eqeqeq -- a number may equal a bigint
  if (address == info.invalid || (info.integer === undefined && address == 0)) {
    throw haftError(
      'ERR_HAFT_RANGE',
      `unsafeAdopt: ${address} is not the address of a ${info.name}`,
    );
  }
  const stub = adoptingStub(info, ownership as Ownership, parentInfo);
  return stub.call(Class, Class, address, parent) as object;
}

/** Takes the class, the address and the parent. */
function adoptingStub(info: ClassInfo, ownership: Ownership, parentInfo?: ClassInfo): Stub {
  return remembered(info, `unsafeAdopt ${ownership} ${parentInfo?.id}`, () => {
    const source = { label: 'unsafeAdopt', text: '' };
    const scalar: Scalar = info.integer
      ? { ...info.integer, name: 'long' }
      : { ...POINTER, kind: 'integer' };
    const roles: Role[] = [{ kind: 'argument', type: { kind: 'number', scalar } }];
    if (parentInfo)
      roles.push({ kind: 'argument', type: handleOf(parentInfo, source), relation: 'parent' });
    const plan = madeUpPlan(source, roles, {
      // So that messages count arguments as the caller does, the class takes a place of its own.
      inputs: [NO_PARAMETER, ...roles.keys()],
      outputs: onlyOutput(roles.length, { ...handleOf(info, source), ownership }),
    });
    const names = ['address', 'parent'];
    const parameters = plan.parameters.map((each, i) => ({ ...each, name: names[i] }));
    return { ...plan, parameters };
  });
}

export function unsafeCapsule(handle: unknown): object {
  noteSharing();
  addressOf('unsafeCapsule', handle, undefined);
  return exposeCapsule(cellOf(handle)!);
}

export function unsafeAdoptCapsule(Class: unknown, capsule: unknown): object {
  const info = requireClass('unsafeAdoptCapsule', Class);
  noteSharing();
  const address = addon.peekCapsule(capsule, info.cName);
  if (typeof address === 'number') {
    const [code, problem] = CAPSULE_PROBLEMS[address] ?? CAPSULE_PROBLEMS[1];
    throw haftError(code, `unsafeAdoptCapsule: ${problem.replace('%s', info.cName)}`);
  }
  // The record gets its destructor before the constructor runs, since that may close it or throw.
  const stub = adoptingStub(info, 'static');
  const bound = boundFunctionOf(stub)!;
  const returned = addon.call(...bound.encode([address]));
  if (ints[Header.Failed] !== 0) throw bound.failure(returned, [address]);
  const cell = bound.delivery.takeOne(undefined)!.cell;
  putSubject(cell);
  if (!addon.takeDestructor(capsule, info.cName)) {
    throw haftError('ERR_HAFT_TYPE', 'unsafeAdoptCapsule: its object already has an owner');
  }
  const handle = stub.call(Class, Class, address) as object;
  if (cell.info.size !== undefined) measureHandle(handle, cell.info);
  return handle;
}

/** By `haft_status`. */
const CAPSULE_PROBLEMS: Readonly<
  Record<number, readonly ['ERR_HAFT_TYPE' | 'ERR_HAFT_CLOSED', string]>
> = {
  1: ['ERR_HAFT_TYPE', 'expected a capsule made by haft_capsule_create()'],
  2: ['ERR_HAFT_TYPE', 'the capsule does not hold a %s'],
  3: ['ERR_HAFT_CLOSED', 'the capsule has been adopted already'],
};
