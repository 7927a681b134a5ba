// Backs a folder up into SQLite, compressed by zlib, then restores and verifies every file.
// Usage: npm start [-- FOLDER]
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { printable, walk } from './backup/folder.js';
import type { Store, StoredFile } from './backup/store.js';

const USAGE = 'Usage: npm start [-- FOLDER]';
const ADVICE: Record<string, string> = {
  ERR_HAFT_LIBRARY: `This example needs the SQLite and zlib libraries:
  Debian, Ubuntu  sudo apt-get install libsqlite3-0 zlib1g
  Fedora          sudo dnf install sqlite-libs zlib`,
  ERR_HAFT_CALL: 'The database is a temporary file. If its disk is full, set SQLITE_TMPDIR.',
};
const SHOWN = 5;

async function main(args: string[]): Promise<void> {
  if (args[0] === '--help' || args[0] === '-h') return console.log(USAGE);
  if (args.length > 1) throw new Error(`Expected one folder, got ${args.length}.\n${USAGE}`);
  // npm runs scripts in the project's folder, and says in INIT_CWD where it was started.
  const folder =
    args[0] === undefined
      ? resolve(__dirname, '../..')
      : resolve(process.env.INIT_CWD ?? '', args[0]);

  // Imported here, so that a missing library is caught and explained.
  const { Store, libraries } = await import('./backup/store.js');
  using store = new Store();
  const { leftOut, unreadable } = backUp(store, folder);
  console.log(`Backed up ${printable(Buffer.from(folder))} with ${libraries}\n`);

  const files = [...store.files()];
  for (const file of files.slice(0, SHOWN)) printRow([file], printable(file.path));
  if (files.length > SHOWN) printRow(files.slice(SHOWN), `${files.length - SHOWN} more`);
  printRow(files, `in all, ${count(files.length, 'file')}\n`);

  for (const [reason, paths] of leftOut) {
    const more = paths.length > SHOWN ? ` and ${paths.length - SHOWN} more` : '';
    console.log(`Left out ${reason}: ${paths.slice(0, SHOWN).join(', ')}${more}`);
  }
  for (const problem of unreadable) console.log(`Could not read ${problem}`);
  if (unreadable.length > 0) process.exitCode = 1;

  for (const file of files) verify(store, file);
  console.log(
    files[0] === undefined
      ? 'There is nothing to restore.'
      : `Restored ${count(files.length, 'file')}, and each has the SHA-256 of what was read ` +
          `(the largest: ${files[0].sha256.slice(0, 16)}).`,
  );

  useAfterClose(store);
}

function backUp(store: Store, folder: string) {
  const leftOut = new Map<string, string[]>();
  const unreadable: string[] = [];
  try {
    for (const found of walk(Buffer.from(folder))) {
      const path = printable(found.path);
      if (found.kind === 'left out') {
        const paths = leftOut.get(found.reason) ?? [];
        paths.push(path);
        leftOut.set(found.reason, paths);
        continue;
      }
      try {
        if (found.kind === 'unreadable') throw found.error;
        store.add(found.path, found.chunks);
      } catch (error) {
        unreadable.push(`${path}: ${systemReason(error)}`);
      }
    }
  } catch (error) {
    throw new Error(`Cannot back up ${folder}: ${systemReason(error)}`, { cause: error });
  }
  return { leftOut, unreadable };
}

function verify(store: Store, file: StoredFile): void {
  const hash = createHash('sha256');
  for (const chunk of store.restore(file)) hash.update(chunk);
  if (hash.digest('hex') !== file.sha256) {
    throw new Error(`${printable(file.path)} was not restored as it was read`);
  }
}

function useAfterClose(store: Store): void {
  const query = store.prepare('SELECT path FROM files');
  store.close();
  console.log('\nNow a mistake: stepping a statement after its database was closed.');
  try {
    query.step();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    console.log(`  ${code}: ${message}`);
  }
}

// Only the file system's errors are about one file. Any other, such as a full disk, ends the job.
function systemReason(error: unknown): string {
  const { syscall, message } = error as NodeJS.ErrnoException;
  if (syscall === undefined) throw error;
  return /^\w+: (.*?), \w+/.exec(message)?.[1] ?? message;
}

function printRow(files: StoredFile[], label: string): void {
  const size = files.reduce((sum, file) => sum + file.size, 0);
  const stored = files.reduce((sum, file) => sum + file.stored, 0);
  console.log(`${formatSize(size).padStart(10)} -> ${formatSize(stored).padStart(8)}  ${label}`);
}

function formatSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  const power = Math.min(Math.floor(Math.log10(bytes) / 3), 4);
  return `${(bytes / 1000 ** power).toFixed(1)} ${' kMGT'[power]}B`;
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

main(process.argv.slice(2)).catch((error: unknown) => {
  const { code = '', message } = error as NodeJS.ErrnoException;
  console.error(code in ADVICE ? `${message}\n\n${ADVICE[code]}` : message);
  process.exitCode = 1;
});
