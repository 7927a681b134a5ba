// Reads a folder. Paths are bytes, because a file's name need not be UTF-8.
import { isUtf8 } from 'node:buffer';
import { closeSync, lstatSync, openSync, readdirSync, readSync } from 'node:fs';

const CHUNK = 1 << 20;
const SLASH = Buffer.from('/');
const REPLACEABLE = new Set(['.git', 'node_modules']);

/** Something in the folder, by its path from the root: a file to store, or why it is not one. */
export type Found =
  | { kind: 'file'; path: Buffer; chunks: Iterable<Buffer> }
  | { kind: 'left out'; path: Buffer; reason: string }
  | { kind: 'unreadable'; path: Buffer; error: unknown };

/** Everything under `root`, in order of name. It throws only if `root` itself cannot be listed. */
export function* walk(root: Buffer, prefix = Buffer.alloc(0)): Generator<Found> {
  const names = readdirSync(Buffer.concat([root, SLASH, prefix]), { encoding: 'buffer' });
  for (const name of names.sort((a, b) => Buffer.compare(a, b))) {
    const path = Buffer.concat([prefix, name]);
    const location = Buffer.concat([root, SLASH, path]);
    try {
      const entry = lstatSync(location);
      if (entry.isFile()) {
        yield { kind: 'file', path, chunks: read(location) };
      } else if (entry.isSymbolicLink()) {
        yield { kind: 'left out', path, reason: 'symbolic links' };
      } else if (!entry.isDirectory()) {
        yield { kind: 'left out', path, reason: 'pipes, sockets and devices' };
      } else if (REPLACEABLE.has(Buffer.from(name).toString())) {
        yield { kind: 'left out', path, reason: 'history and dependencies' };
      } else {
        yield* walk(root, Buffer.concat([path, SLASH]));
      }
    } catch (error) {
      yield { kind: 'unreadable', path, error };
    }
  }
}

/** A path as it can be printed, with escapes for control characters and bytes that are not text. */
export function printable(path: Buffer): string {
  const escape = (character: string): string =>
    `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
  return isUtf8(path)
    ? path.toString().replace(/\p{Cc}/gu, escape)
    : path.toString('latin1').replace(/[^ -~]/g, escape);
}

const chunk = Buffer.alloc(CHUNK);

// A chunk is good until the next one is read, so a file of any size takes the same memory.
function* read(path: Buffer): Generator<Buffer> {
  const file = openSync(path, 'r');
  try {
    for (let size; (size = readSync(file, chunk)) > 0;) yield chunk.subarray(0, size);
  } finally {
    closeSync(file);
  }
}
