// Says why a header cannot be read, in terms of what the user can do about it.
import { closeSync, existsSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { Failure, messageOf } from '../failure';
import { LIMIT, MAX_BYTES, runCompiler } from './compiler';

const MISSING_FILE =
  /^(.*?): fatal error: (?:(.+): No such file or directory|'(.+)' file not found)/m;
const CPP_LIBRARY_HEADER = /^[a-z_]+$/;
const CPP_SYNTAX = /^[ \t]*(?:namespace\s+\w|template\s*<|class\s+\w+\s*[:{]|extern\s+"C\+\+")/m;
const SHOWN_ERRORS = 3;

/** Refuses a path that is plainly not a header, before the compiler spends time on it. */
export function refuseUnfit(header: string, what = 'a header'): void {
  if (!existsSync(header)) return;
  const stats = statSync(header);
  if (!stats.isFile()) throw new Failure(`${header} is not a file.`);
  if (stats.size > MAX_BYTES) throw new Failure(`${header} is larger than ${LIMIT}.`);
  const start = firstBytes(header);
  if (['fffe', 'feff'].includes(start.toString('hex', 0, 2))) {
    throw new Failure(`${header} is in UTF-16, which C compilers do not read. Save it as UTF-8.`);
  }
  if (start.includes(0)) throw new Failure(`${header} is not a text file, so it is not ${what}.`);
}

function firstBytes(file: string): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const bytes = Buffer.alloc(512);
    return bytes.subarray(0, readSync(descriptor, bytes));
  } catch (error) {
    throw new Failure(`cannot read ${file}: ${messageOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Explains the compiler's refusal. `asCpp` are the arguments that read the headers as C++. */
export function explainRejection(
  headers: readonly string[],
  diagnostics: string,
  asCpp: readonly string[],
): Failure {
  const missing = MISSING_FILE.exec(diagnostics);
  const missingName = missing?.[2] ?? missing?.[3];
  const where = 'Give its folder with -I or --pkg-config, or install its development package.';
  if (missingName !== undefined && headers.includes(missingName)) {
    return new Failure(`cannot find the header ${missingName}. ${where}`);
  }

  const named = headers.join(', ');
  const errors = diagnostics.split('\n').filter((line) => /\berror: /.test(line));
  const shown = errors.slice(0, SHOWN_ERRORS).join('\n') || diagnostics.trimEnd();
  const looksLikeCpp =
    missingName === undefined ? headers.some(hasCppSyntax) : CPP_LIBRARY_HEADER.test(missingName);
  if (looksLikeCpp || runCompiler(['-fsyntax-only', ...asCpp], '').ok) {
    return new Failure(
      `${named} is C++, and haft binds C only. Use the library's C header, or write one with ` +
        `extern "C" functions. As C, the compiler says:\n${shown}`,
    );
  }
  if (missing) {
    return new Failure(`${missing[1]} includes ${missingName}, which cannot be found. ${where}`);
  }
  const hint = /unknown type name/.test(shown)
    ? '\nIf it needs another header first, name that one before it; if it needs a macro, use -D.'
    : '';
  return new Failure(`the C compiler rejects ${named}:\n${shown}${hint}`);
}

/** Recognises C++ where no C++ compiler is installed. What `__cplusplus` guards does not count. */
function hasCppSyntax(header: string): boolean {
  const text = existsSync(header) ? readFileSync(header, 'latin1') : '';
  return CPP_SYNTAX.test(text) && !text.includes('__cplusplus');
}
