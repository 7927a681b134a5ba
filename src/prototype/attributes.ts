// Attributes, in any of their spellings. Most only advise the compiler and are skipped; these are not.

import type { Packing } from '../ctype/layout';
import type { Caret } from '../ctype/signature';
import { mistake } from './source';
import type { Alignment, Declarator } from './syntax';
import type { Tokens } from './tokens';

const windows = process.platform === 'win32';

const CHANGE_A_TYPE = `mode vector_size ext_vector_type neon_vector_type neon_polyvector_type matrix_type
  arm_sve_vector_bits altivec scalar_storage_order address_space ptrauth hardbool copy`;

// The conventions of 32-bit x86, such as stdcall, are absent: compilers ignore them on 64 bits.
const CHANGE_A_CALL = `vectorcall regcall swiftcall swiftasynccall preserve_most preserve_all preserve_none
  intel_ocl_bicc aarch64_vector_pcs aarch64_sve_pcs interrupt returns_twice transparent_union
  pass_object_size pass_dynamic_object_size overloadable weakref ${windows ? 'sysv_abi' : 'ms_abi'}`;

const EFFECTS = new Map([
  ...CHANGE_A_TYPE.split(/\s+/).map((name) => [name, 'what the type is'] as const),
  ...CHANGE_A_CALL.split(/\s+/).map((name) => [name, 'how the function is called'] as const),
]);

const ALIGNING = new Set(['packed', 'aligned', 'align', 'alignas']);

/** `__packed__`, `_Alignas` and `PACKED` are all known by their letters. */
function plainName(token: string): string {
  return token.replace(/^_+|_+$/g, '').toLowerCase();
}

/** Refuses an attribute, or a macro named after one, that haft could only get wrong. */
export function refuseIfItMatters({ token, caret }: Tokens): void {
  const effect = EFFECTS.get(plainName(token));
  if (effect !== undefined) {
    throw mistake(caret, `'${token}' changes ${effect}, which haft does not support`);
  }
}

/** Reads one attribute with its arguments. */
function readOne(tokens: Tokens, alignments: Alignment[]): void {
  refuseIfItMatters(tokens);
  const { token: name, caret } = tokens;
  tokens.next();
  if (ALIGNING.has(plainName(name))) {
    const isLiteral = tokens.token === '(' && tokens.peek(2) === ')';
    const bytes = plainName(name) === 'packed' ? 1 : isLiteral ? Number(tokens.peek()) : NaN;
    alignments.push({ ...caret, name, bytes });
  }
  if (tokens.token === '(') tokens.skipGroup('(', ')');
}

/** The keywords that a list of attributes follows. */
export const ATTRIBUTE_KEYWORDS: ReadonlySet<string> = new Set([
  '__attribute__',
  '__attribute',
  '__declspec',
]);

/** Reads attributes if they come next, and notes what they say of alignment. */
export function acceptAttributes(tokens: Tokens, alignments: Alignment[]): boolean {
  const { token } = tokens;
  if (ATTRIBUTE_KEYWORDS.has(token)) {
    tokens.next();
    tokens.skipGroup('(', ')', () => readOne(tokens, alignments));
  } else if (token === '[' && tokens.peek() === '[') {
    tokens.skipGroup('[', ']', () => readOne(tokens, alignments));
  } else if ((token === '_Alignas' || token === 'alignas') && tokens.peek() === '(') {
    readOne(tokens, alignments);
  } else {
    return false;
  }
  return true;
}

function realigned(caret: Caret, name: string): Error {
  const instead =
    'write __attribute__((packed)) or _Alignas(16) on a member, or give struct() the option packed or aligned';
  return mistake(caret, `'${name}' changes a layout, which haft cannot follow here; ${instead}`);
}

/** Refuses every alignment but those that `changesNothing`. */
export function refuseRealignment(
  { alignments }: Declarator,
  changesNothing: (alignment: Alignment) => boolean = () => false,
): void {
  const found = alignments.find((alignment) => !changesNothing(alignment));
  if (found !== undefined) throw realigned(found, found.name);
}

/** What the attributes of a member say of its place. */
export function packingOf(declarator: Declarator): Packing {
  refuseRealignment(declarator, ({ bytes }) => bytes <= 4096 && Number.isInteger(Math.log2(bytes)));
  const aligning = declarator.alignments.filter(({ name }) => plainName(name) !== 'packed');
  return {
    packed: aligning.length < declarator.alignments.length,
    aligned: aligning.length > 0 ? Math.max(...aligning.map(({ bytes }) => bytes)) : undefined,
  };
}

/** In `{ size: 'int __packed' }`, what stands where a name could is a macro. */
export function refuseMacroAsName({ source, name }: Declarator, memberName: string): void {
  if (name === undefined || /pack|align/i.test(memberName)) return;
  if (
    /^(?:_\w*(?:packed|aligned)\w*|(?:[A-Z\d_]*_)?(?:PACK(?:ED)?|(?:UN)?ALIGN[A-Z\d]*)(?:_[A-Z\d_]*)?)$/.test(
      name,
    )
  ) {
    throw realigned({ source, at: source.text.lastIndexOf(name) }, name);
  }
}
