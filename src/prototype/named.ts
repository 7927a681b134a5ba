import type { Packing } from '../ctype/layout';
import { asRecord, checkKeys, declarationError } from './source';

/**
 * What a named type was declared with. Its strings mention other types, so they are checked
 * against a library when a prototype first uses it.
 */
export type Definition =
  | {
      readonly kind: 'status';
      readonly cType: string;
      readonly ok: unknown;
      readonly message: unknown;
      readonly code: unknown;
      readonly free: unknown;
      readonly returns: boolean;
    }
  | {
      readonly kind: 'cases';
      readonly cType: string;
      readonly values: ReadonlyMap<string, unknown>;
      readonly message: unknown;
      readonly code: unknown;
    }
  | {
      readonly kind: 'enumeration' | 'flags';
      readonly cType: string;
      readonly values: ReadonlyMap<string, unknown>;
    }
  | {
      readonly kind: 'struct' | 'union';
      readonly members: ReadonlyMap<string, unknown>;
      readonly packing?: Packing;
      readonly free?: unknown;
      readonly init?: unknown;
      readonly tag?: string | undefined;
      readonly when?: ReadonlyMap<string, unknown> | undefined;
    }
  | {
      readonly kind: 'bytes' | 'text' | 'array' | 'view';
      readonly element: string | undefined;
      readonly length: unknown;
      readonly free: unknown;
      readonly lasting: boolean;
    }
  | {
      readonly kind: 'callback';
      readonly prototype: string;
      readonly onError: unknown;
      readonly keepAlive?: boolean;
      readonly jumps?: boolean;
    }
  | { readonly kind: 'callable'; readonly prototype: string }
  | { readonly kind: 'userData' };

/** The definitions of some kinds. */
export type Defined<Kind extends Definition['kind']> = Definition & { readonly kind: Kind };

/** An entry of a library's `types` that says how values convert. */
export class NamedType {
  constructor(readonly definition: Definition) {}
}

type Options = Readonly<Record<string, unknown>>;

function asText(label: string, value: unknown, what: string): string {
  if (typeof value !== 'string') throw declarationError(label, `${what} must be a string`);
  return value;
}

function asTable(label: string, value: unknown, what: string): Map<string, unknown> {
  const table = new Map(Object.entries(asRecord(label, value, what)));
  if (table.size === 0) throw declarationError(label, `${what} must not be empty`);
  return table;
}

/** What follows the arguments that a function takes would otherwise be dropped in silence. */
function refuseExtra(label: string, extra: readonly unknown[]): void {
  for (const argument of extra) {
    if (argument === undefined) continue;
    const isOptions = typeof argument === 'object' && argument !== null && !Array.isArray(argument);
    if (!isOptions) throw declarationError(label, 'it was given too many arguments');
    const [key] = Object.keys(argument);
    if (key !== undefined) {
      throw declarationError(
        label,
        `unknown option '${key}', in an argument that it does not take`,
      );
    }
  }
}

export function status(cType: unknown, options: Options = {}, ...extra: unknown[]): NamedType {
  refuseExtra('status()', extra);
  checkKeys('status()', options, ['ok', 'message', 'returns', 'code', 'free']);
  const { ok, message, code, free, returns = false } = options;
  if (typeof returns !== 'boolean') throw declarationError('status()', 'returns must be a boolean');
  const type = asText('status()', cType, 'the C type');
  return new NamedType({ kind: 'status', cType: type, ok, message, code, free, returns });
}

export function cases(
  cType: unknown,
  values: unknown,
  options: Options = {},
  ...extra: unknown[]
): NamedType {
  refuseExtra('cases()', extra);
  checkKeys('cases()', options, ['message', 'code']);
  return new NamedType({
    kind: 'cases',
    cType: asText('cases()', cType, 'the C type'),
    values: asTable('cases()', values, 'the codes'),
    message: options.message,
    code: options.code,
  });
}

function namedIntegers(kind: 'enumeration' | 'flags', cType: unknown, values: unknown): NamedType {
  return new NamedType({
    kind,
    cType: asText(`${kind}()`, cType, 'the C type'),
    values: asTable(`${kind}()`, values, 'the values'),
  });
}

export function enumeration(cType: unknown, values: unknown, ...extra: unknown[]): NamedType {
  refuseExtra('enumeration()', extra);
  return namedIntegers('enumeration', cType, values);
}

export function flags(cType: unknown, values: unknown, ...extra: unknown[]): NamedType {
  refuseExtra('flags()', extra);
  return namedIntegers('flags', cType, values);
}

function isPowerOfTwo(value: unknown, most: number): value is number {
  return (
    typeof value === 'number' && value <= most && Number.isInteger(Math.log2(value)) && value >= 1
  );
}

function record(kind: 'struct' | 'union', members: unknown, options: Options): NamedType {
  const label = `${kind}()`;
  if (typeof options !== 'object') refuseExtra(label, [options]);
  checkKeys(label, options, [
    'packed',
    'aligned',
    'free',
    ...(kind === 'union' ? ['tag', 'when'] : ['init']),
  ]);
  const { packed = false, aligned = 1, free, init, tag, when } = options;
  if (typeof packed !== 'boolean' && !isPowerOfTwo(packed, 16)) {
    throw declarationError(label, 'packed must be true, or the number of a #pragma pack');
  }
  if (!isPowerOfTwo(aligned, 4096))
    throw declarationError(label, 'aligned must be a power of two, up to 4096');
  const isTagged = (tag ?? when) !== undefined;
  return new NamedType({
    kind,
    members: asTable(label, members, 'the members'),
    packing: { packed, aligned },
    free,
    init,
    tag: isTagged ? asText(label, tag, "'tag'") : undefined,
    when: isTagged ? asTable(label, when, "'when'") : undefined,
  });
}

export function struct(members: unknown, options: Options = {}, ...extra: unknown[]): NamedType {
  refuseExtra('struct()', extra);
  return record('struct', members, options);
}

export function union(members: unknown, options: Options = {}, ...extra: unknown[]): NamedType {
  refuseExtra('union()', extra);
  return record('union', members, options);
}

function sequence(kind: 'bytes' | 'text' | 'array' | 'view', options: Options, element?: string) {
  checkKeys(`${kind}()`, options, kind === 'view' ? ['length', 'lasting'] : ['length', 'free']);
  const { length, free, lasting = false } = options;
  if (typeof lasting !== 'boolean') throw declarationError('view()', 'lasting must be a boolean');
  return new NamedType({ kind, element, length, free, lasting });
}

export function bytes(options: Options = {}, ...extra: unknown[]): NamedType {
  refuseExtra('bytes()', extra);
  return sequence('bytes', options);
}

export function text(options: Options = {}, ...extra: unknown[]): NamedType {
  refuseExtra('text()', extra);
  return sequence('text', options);
}

export function array(element: unknown, options: Options = {}, ...extra: unknown[]): NamedType {
  refuseExtra('array()', extra);
  return sequence('array', options, asText('array()', element, 'the element type'));
}

export function view(options: Options = {}, ...extra: unknown[]): NamedType {
  refuseExtra('view()', extra);
  return sequence('view', options);
}

export function callback(
  prototype: unknown,
  options: Options = {},
  ...extra: unknown[]
): NamedType {
  refuseExtra('callback()', extra);
  checkKeys('callback()', options, ['onError', 'jumps', 'keepAlive']);
  const [jumps, keepAlive] = ['jumps', 'keepAlive'].map((key) => {
    const { [key]: flag = false } = options;
    if (typeof flag === 'boolean') return flag;
    throw declarationError('callback()', `${key} must be a boolean`);
  });
  return new NamedType({
    kind: 'callback',
    prototype: asText('callback()', prototype, 'the prototype'),
    onError: options.onError,
    keepAlive,
    jumps,
  });
}

export function callable(prototype: unknown, ...extra: unknown[]): NamedType {
  refuseExtra('callable()', extra);
  return new NamedType({
    kind: 'callable',
    prototype: asText('callable()', prototype, 'the prototype'),
  });
}

export function userData(...extra: unknown[]): NamedType {
  refuseExtra('userData()', extra);
  return new NamedType({ kind: 'userData' });
}
