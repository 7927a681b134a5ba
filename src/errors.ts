/** The `code` of an error that haft throws. */
export type HaftErrorCode =
  | 'ERR_HAFT_TYPE'
  | 'ERR_HAFT_RANGE'
  | 'ERR_HAFT_CLOSED'
  | 'ERR_HAFT_BUSY'
  | 'ERR_HAFT_CALL'
  | 'ERR_HAFT_DECLARATION'
  | 'ERR_HAFT_LIBRARY'
  | 'ERR_HAFT_NO_INSTANCE'
  | 'ERR_HAFT_AMBIGUOUS';

/** An error that haft throws. Which optional properties it has depends on its code. */
export interface HaftError extends Error {
  code: HaftErrorCode;
  /** With `ERR_HAFT_CALL`: the C function that failed. */
  function?: string;
  /** The code that it reported. */
  status?: number | bigint;
  errno?: number;
  /** What it left in its named `out` numbers. */
  outputs?: Record<string, number | bigint>;
  /** With `ERR_HAFT_NO_INSTANCE` and `ERR_HAFT_AMBIGUOUS`: the typeclass that was asked. */
  typeclass?: string;
  method?: string;
  /** The type for which it had no single instance. */
  type?: string;
  /** With `ERR_HAFT_NO_INSTANCE`: the instances that it has. */
  instances?: string[];
  /** With `ERR_HAFT_AMBIGUOUS`: the instances that match. */
  candidates?: string[];
}

/** Makes the error for a code, as a `TypeError` or `RangeError` where the code says so. */
export function haftError(code: HaftErrorCode, message: string, properties?: object): HaftError {
  const Kind =
    code === 'ERR_HAFT_TYPE' ? TypeError : code === 'ERR_HAFT_RANGE' ? RangeError : Error;
  const error = new Kind(message);
  Error.captureStackTrace(error, haftError);
  return Object.assign(error, { code }, properties);
}

const LONGEST_QUOTE = 40;

/** Says what a value is, for the "got ..." half of a message. */
export function describeValue(value: unknown): string {
  switch (typeof value) {
    case 'string': {
      const shown = value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}...` : value;
      return `the string ${JSON.stringify(shown)}`;
    }
    case 'number':
      return `the number ${value}`;
    case 'bigint':
      return `the bigint ${value}n`;
    case 'boolean':
      return `the boolean ${value}`;
    case 'symbol':
      return 'a symbol';
    case 'function':
      return 'a function';
    case 'undefined':
      return 'undefined';
    default:
      return value === null ? 'null' : describeObject(value as object);
  }
}

function describeObject(value: object): string {
  try {
    if (Array.isArray(value)) return 'an array';
    const name: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor.name;
    if (typeof name === 'string' && name !== '' && name !== 'Object') {
      return `an instance of ${name}`;
    }
  } catch {
    // A revoked proxy or a throwing getter must not hide the error being described.
  }
  return 'an object';
}
