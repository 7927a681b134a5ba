// The engine's cheapest way into the addon's gates (native/entry/gate.h), where it has one.

import { addon, type Doors } from '../addon';
import { Header, PROBE_PLAN, Reply } from '../wire/frame';
import { bytes, ints } from '../wire/views';
import { connect } from './hooks';

/** A way from JavaScript into native code. */
export type Crossing = 'node-api' | 'v8' | 'bun:ffi' | 'Deno.dlopen';

type Dlopen = (
  path: string,
  symbols: object,
) => {
  symbols: {
    haft_internal_cross: Doors['cross'];
    haft_internal_cross_with: Doors['crossWithBuffers'];
  };
};

// A package may imitate Deno's global.
const { Deno } = (process.versions.deno === undefined ? {} : globalThis) as {
  Deno?: { dlopen: Dlopen; permissions: { querySync(what: object): { state: string } } };
};

/** Deno would otherwise ask the user. */
const isGranted = (what: object) => !Deno || Deno.permissions.querySync(what).state === 'granted';

function load(dlopen: Dlopen, describe: (parameters: string[]) => object, buffer: string): Doors {
  const { symbols } = dlopen(addon.path, {
    haft_internal_cross: describe(['f64']),
    haft_internal_cross_with: describe(['f64', buffer, buffer]),
  });
  return {
    cross: symbols.haft_internal_cross,
    crossWithBuffers: symbols.haft_internal_cross_with,
    crossWithTexts: undefined,
  };
}

/** Copies a string's units as bytes, unless it is too long or one is too large. */
function narrow(text: string, into: Uint8Array): boolean {
  if (text.length > into.length) return false;
  let bits = 0;
  for (let i = 0; i < text.length; i++) bits |= into[i] = text.charCodeAt(i);
  return bits < 256;
}

/** JavaScriptCore reads a short string quickly enough to pass it as a buffer. V8 does not. */
function withTextsAsBuffers({ cross, crossWithBuffers }: Doors): Doors {
  const [one, two] = [0, 1].map(() => new Uint8Array(new ArrayBuffer(48)));
  const crossWithTexts: Doors['crossWithTexts'] = (gate, first, second) => {
    if (narrow(first, one) && narrow(second, two)) crossWithBuffers(gate, one, two);
  };
  return { cross, crossWithBuffers, crossWithTexts };
}

function find(): [Crossing, Doors | undefined] {
  const { bun, electron } = process.versions;
  if (bun !== undefined) {
    // Not a literal, which a bundler would try to resolve.
    const { dlopen } = process.getBuiltinModule(['bun', 'ffi'].join(':')) as { dlopen: Dlopen };
    return [
      'bun:ffi',
      withTextsAsBuffers(load(dlopen, (args) => ({ args, returns: 'void' }), 'ptr')),
    ];
  }
  if (Deno === undefined) return ['v8', electron === undefined ? addon.openV8() : undefined];
  const describe = (parameters: string[]) => ({ parameters, result: 'void' });
  const mayLoad = isGranted({ name: 'ffi', path: addon.path });
  return ['Deno.dlopen', mayLoad ? load(Deno.dlopen, describe, 'buffer') : undefined];
}

function passesProbe({ cross, crossWithBuffers }: Doors): boolean {
  const probe = addon.probeGate();
  // A stub may be made while another call's results are being read.
  const header = ints.slice(0, Header.Ticket);
  ints[Header.Plan] = PROBE_PLAN;
  ints[Header.Failed] = Reply.Declined;
  cross(probe);
  const wasReached = ints[Header.Failed] === (Reply.Done as number);
  crossWithBuffers(probe, bytes, bytes);
  const passes = wasReached && ints[Header.Failed] === (Reply.Done as number);
  ints.set(header);
  return passes;
}

/** Before version 13, V8 aborts if JavaScript runs inside a fast call. */
const abortsOnScript = Number.parseInt(process.versions.v8) < 13 && !process.versions.bun;

/** `openV8` has looked for the addons that were loaded before now. */
function watchForAddons(): void {
  const apply = (dlopen: typeof process.dlopen, self: unknown, values: unknown[]) => {
    noteSharing();
    Reflect.apply(dlopen, self, values);
  };
  // oxlint-disable-next-line typescript/unbound-method -- its caller's `this` is passed on
  if (!Reflect.set(process, 'dlopen', new Proxy(process.dlopen, { apply }))) noteSharing();
}

let opened: [Crossing, Doors | undefined] | undefined;

function open(): NonNullable<typeof opened> {
  connect();
  const variable = 'HAFT_CROSSING';
  const mayRead = isGranted({ name: 'env', variable });
  try {
    const found = mayRead && process.env[variable] === 'node-api' ? undefined : find();
    if (found?.[1] !== undefined && passesProbe(found[1])) {
      if (abortsOnScript) watchForAddons();
      return found;
    }
  } catch {
    // An engine may have its FFI turned off. Node-API does all the same things.
  }
  return ['node-api', undefined];
}

/** The functions of the fast crossing, if there is one. */
export function doors(): Doors | undefined {
  return (opened ??= open())[1];
}

/**
 * The way by which simple calls now enter native code. It is `'node-api'` where the runtime has no
 * cheaper one, and for as long as C has a callback of yours.
 */
export function crossing(): Crossing {
  return doors() !== undefined && ints[Header.Bars] === 0 ? opened![0] : 'node-api';
}

let isShared = false;

/** Other code may now give C a callback that haft cannot know of, and that a call of ours leads to. */
export function noteSharing(): void {
  if (!isShared && abortsOnScript) addon.barCrossing();
  isShared = true;
}

/** A call of one copy of haft may reach a callback of another, so each bars all. */
function meetOtherCopies(): void {
  const key = Symbol.for('haft.barCrossing');
  const others = Reflect.get(globalThis, key) as (() => void)[] | undefined;
  if (others === undefined) {
    Reflect.defineProperty(globalThis, key, { value: [addon.barCrossing] });
  } else {
    // Only the first has yet to be barred.
    for (const bar of [...others.splice(0), addon.barCrossing]) bar();
  }
}

meetOtherCopies();

// `deno test` takes a library that is opened during a test for a leak.
if (Deno !== undefined) doors();
