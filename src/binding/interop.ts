// Handles in and out of haft's care. Each is a made-up declaration of an identity function, so it has
// every check that a real call would.

import { addon } from '../addon';
import { describeValue, haftError } from '../errors';
import type { Output, Ownership, Role } from '../prototype/plan';
import { POINTER, SCALARS } from '../prototype/scalars';
import { cellOf } from './cell-holder';
import { markExposed, putSubject, type Cell } from './cells';
import type { ClassInfo } from './class-info';
import { Header, ints } from './frame';
import { measureHandle } from './handle';
import { madeUpPlan, ownHandleRole, plainOutput } from './members';
import { Site } from './site';
import { makeStub, siteOf, type Stub } from './stub';
import { requireClass } from './tools';

const stubs = new Map<string, Stub>();
const NO_PARAMETER = -1;
const ADDRESS = SCALARS.get('uint64_t')!;

function identityStub(
  key: string,
  name: string,
  info: ClassInfo,
  roles: () => Role[],
  output: () => Output,
): Stub {
  let stub = stubs.get(key);
  if (stub === undefined) {
    const made = roles();
    const isLooking = name === 'unsafeAddress' || name === 'unsafeCapsule';
    const plan = madeUpPlan({ label: name, text: '' }, made, {
      symbol: 'identity',
      // So that messages count arguments as the caller does, the class takes a place of its own.
      inputs: [...(name === 'unsafeAdopt' ? [NO_PARAMETER] : []), ...made.keys()],
      outputs: [output()],
      builtIn: true,
      // Nothing is done to the C object, so it matters not who is inside it.
      reentrant: isLooking,
      threadsafe: isLooking,
    });
    const parameters = plan.parameters.map((parameter, position) => ({
      ...parameter,
      name: name === 'unsafeAdopt' ? ['address', 'parent'][position] : undefined,
    }));
    const site = new Site(name, { ...plan, parameters }, info.declarer.library.declarer());
    stubs.set(key, (stub = makeStub(site)));
  }
  return stub;
}

function requireHandle(label: string, handle: unknown): Cell {
  const cell = cellOf(handle);
  if (cell !== undefined) return cell;
  throw haftError('ERR_HAFT_TYPE', `${label}: expected a handle, got ${describeValue(handle)}`);
}

function addressOf(name: string, handle: unknown, consume: 'always' | undefined): bigint {
  const { info } = requireHandle(name, handle);
  const scalar = info.integer?.signed ? SCALARS.get('int64_t')! : ADDRESS;
  const roles = () => [ownHandleRole(info.declarer, { label: name, text: '' }, { consume })];
  const stub = identityStub(`${name} ${info.id}`, name, info, roles, () =>
    plainOutput(1, { kind: 'number', scalar }),
  );
  return stub(handle) as bigint;
}

export function unsafeAddress(handle: unknown): bigint {
  return addressOf('unsafeAddress', handle, undefined);
}

export function unsafeDisown(handle: unknown): bigint {
  const cell = requireHandle('unsafeDisown', handle);
  putSubject(cell);
  if (addon.holdsLoans()) {
    const problem =
      'C still uses memory, a callback or a handle that this one keeps, which would be released';
    throw haftError('ERR_HAFT_BUSY', `unsafeDisown: ${problem}`);
  }
  return addressOf('unsafeDisown', handle, 'always');
}

const OWNERSHIPS: readonly unknown[] = ['owned', 'borrowed', 'static'];

export function unsafeAdopt(
  Class: unknown,
  address: unknown,
  options: { ownership?: unknown; parent?: unknown } = {},
): object {
  const info = requireClass('unsafeAdopt', Class);
  const { ownership, parent, ...others } = Object(options) as typeof options;
  if (!OWNERSHIPS.includes(ownership)) {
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
  const source = { label: 'unsafeAdopt', text: '' };
  const roles = (): Role[] => [
    {
      kind: 'number',
      scalar: info.integer ? { ...info.integer, name: 'long' } : { ...POINTER, kind: 'integer' },
    },
    ...(parentInfo ? [ownHandleRole(parentInfo.declarer, source, { relation: 'parent' })] : []),
  ];
  const output = () =>
    plainOutput(
      parentInfo ? 2 : 1,
      { kind: 'handle', use: ownHandleRole(info.declarer, source).use },
      { ownership },
    );
  const key = `adopt ${info.id} ${ownership} ${parentInfo?.id}`;
  return identityStub(key, 'unsafeAdopt', info, roles, output);
}

export function unsafeCapsule(handle: unknown): object {
  addressOf('unsafeCapsule', handle, undefined);
  const cell = cellOf(handle)!;
  const capsule = cell.capsule!;
  markExposed(cell);
  putSubject(cell);
  addon.expose(capsule);
  return capsule;
}

export function unsafeAdoptCapsule(Class: unknown, capsule: unknown): object {
  const info = requireClass('unsafeAdoptCapsule', Class);
  const address = addon.peekCapsule(capsule, info.cName);
  if (typeof address === 'number') {
    const [code, problem] = CAPSULE_PROBLEMS[address] ?? CAPSULE_PROBLEMS[1];
    throw haftError(code, `unsafeAdoptCapsule: ${problem.replace('%s', info.cName)}`);
  }
  // The record gets its destructor before the constructor runs, since that may close it or throw.
  const stub = adoptingStub(info, 'static');
  const site = siteOf(stub)!;
  const returned = addon.call(...site.encode([address]));
  if (ints[Header.Failed] !== 0) throw site.failure(returned, [address]);
  const cell = site.delivery.takeOne(undefined)!.cell;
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
