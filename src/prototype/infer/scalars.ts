// The types that C has without being told, grouped by how they look from JavaScript.

/** Node's `Buffer` where its types are installed, and otherwise the `Uint8Array` that it is. */
export type Bytes = typeof globalThis extends {
  Buffer: { isBuffer(value: unknown): value is infer NodeBuffer };
}
  ? NodeBuffer
  : Uint8Array;

/** What each group accepts, what it gives, and what many of it are held in. */
export interface Scalars {
  void: { in: never; out: undefined; array: Bytes };
  bool: { in: boolean; out: boolean; array: Uint8Array };
  char: { in: number; out: number; array: Int8Array | Uint8Array };
  int8: { in: number; out: number; array: Int8Array };
  uint8: { in: number; out: number; array: Uint8Array };
  int16: { in: number; out: number; array: Int16Array };
  uint16: { in: number; out: number; array: Uint16Array };
  int32: { in: number; out: number; array: Int32Array };
  wide: { in: number; out: number; array: Int32Array };
  char16: { in: number; out: number; array: Uint16Array };
  char32: { in: number; out: number; array: Uint32Array };
  uint32: { in: number; out: number; array: Uint32Array };
  long: { in: number | bigint; out: number; array: BigInt64Array };
  ulong: { in: number | bigint; out: number; array: BigUint64Array };
  int64: { in: number | bigint; out: bigint; array: BigInt64Array };
  uint64: { in: number | bigint; out: bigint; array: BigUint64Array };
  float: { in: number; out: number; array: Float32Array };
  double: { in: number; out: number; array: Float64Array };
}

/** The groups whose pointers are to plain memory. */
export type ByteGroup = 'void' | 'int8' | 'uint8';

/** The groups whose pointers and arrays are strings. `wchar_t` is one only without a length. */
export type TextGroup = 'char' | 'char16' | 'char32';

/** Whatever can be given for plain memory. */
export type Memory = [ArrayBufferView | ArrayBuffer | SharedArrayBuffer][0];

/** The group of each built-in name. */
export interface BuiltIns {
  void: 'void';
  bool: 'bool';
  _Bool: 'bool';
  char: 'char';
  utf8: 'char';
  'signed char': 'int8';
  'unsigned char': 'uint8';
  int8_t: 'int8';
  uint8_t: 'uint8';
  short: 'int16';
  int16_t: 'int16';
  'unsigned short': 'uint16';
  uint16_t: 'uint16';
  int: 'int32';
  int32_t: 'int32';
  wchar_t: 'wide';
  char16_t: 'char16';
  char32_t: 'char32';
  pid_t: 'int32';
  'unsigned int': 'uint32';
  uint32_t: 'uint32';
  mode_t: 'uint32';
  uid_t: 'uint32';
  gid_t: 'uint32';
  long: 'long';
  ssize_t: 'long';
  off_t: 'long';
  ptrdiff_t: 'long';
  intptr_t: 'long';
  time_t: 'long';
  'unsigned long': 'ulong';
  size_t: 'ulong';
  uintptr_t: 'ulong';
  'long long': 'int64';
  int64_t: 'int64';
  intmax_t: 'int64';
  'unsigned long long': 'uint64';
  uint64_t: 'uint64';
  uintmax_t: 'uint64';
  float: 'float';
  double: 'double';
}

/** The keywords that combine, in any order, into the name of an arithmetic type. */
export type Specifier = 'signed' | 'unsigned' | 'char' | 'short' | 'int' | 'long' | 'double';

/** `Width<'long' | 'long long' | 'int'>` is `'long long'`. */
type Width<Seen> = 'double' extends Seen
  ? 'long' extends Seen
    ? 'long double'
    : 'double'
  : 'char' extends Seen
    ? 'char'
    : 'short' extends Seen
      ? 'short'
      : 'long long' extends Seen
        ? 'long long'
        : 'long' extends Seen
          ? 'long'
          : 'int';

/** `Arithmetic<'long' | 'unsigned' | 'int'>` is `'unsigned long'`. */
export type Arithmetic<Seen> = 'unsigned' extends Seen
  ? `unsigned ${Width<Seen>}`
  : 'signed' | 'char' extends Seen
    ? 'signed char'
    : Width<Seen>;
