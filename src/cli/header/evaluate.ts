// Asks the compiler for the values of constant expressions. Each becomes a labelled record in an
// object file, so nothing is linked or run, and haft imitates none of C's arithmetic or layout.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { runCompiler } from './compiler';
import { explainRejection } from './diagnose';
import type { CValue } from './model';
import { sourceArguments, type Source, type Unit } from './preprocess';
import { decode } from './text';

/** An expression to evaluate, and who wants the answer. An invalid one gets no answer. */
export type Query = ValueQuery | ImageQuery;

export interface ValueQuery {
  readonly expression: string;
  /** `size` is a cheaper `number`, for what is known to be a non-negative integer. */
  readonly form: 'size' | 'number' | 'string';
  readonly answer: (value: CValue) => void;
}

/** Asks for the bytes of an object of some type, whose initialiser is the expression. */
interface ImageQuery {
  readonly expression: string;
  readonly form: 'image';
  readonly type: string;
  readonly answer: (bytes: Uint8Array) => void;
}

const FILE = '<haft>';
const LABEL_BYTES = 16;
const WORD_BYTES = 8;
const MAX_ATTEMPTS = 8;
const KIND = { signed: 0, unsigned: 1, float: 2 } as const;

/** Evaluates the queries after the unit's code, which this also proves to be valid C. */
export function evaluate(source: Source, unit: Unit, queries: readonly Query[]): void {
  const label = randomBytes(LABEL_BYTES / 2).toString('hex');
  const lines = queries.map((query, index) => recordFor(query, index, label));
  const folder = mkdtempSync(path.join(os.tmpdir(), 'haft-'));
  try {
    const object = path.join(folder, 'values.o');
    compileValid(source, unit, lines, object);
    readAnswers(readFileSync(object), label, queries);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Compiles the lines, dropping those that the compiler rejects. */
function compileValid(source: Source, unit: Unit, lines: string[], object: string): void {
  for (let attempt = 1; ; attempt++) {
    const { ok, diagnostics } = runCompiler(
      ['-c', '-x', 'cpp-output', ...source.flags, '-fno-lto', '-o', object],
      `${unit.compilable}\n# 1 "${FILE}"\n${lines.join('\n')}\n`,
    );
    if (ok) return;
    const errors = [...diagnostics.matchAll(/^(.*?):(\d+):(?:\d+:)? error: /gm)];
    if (errors[0]?.[1] !== FILE || attempt === MAX_ATTEMPTS) throw rejection(source, diagnostics);
    for (const [, file, line] of errors) if (file === FILE) lines[Number(line) - 1] = '';
  }
}

/** A header that is cut short makes the compiler blame what follows it, so it is asked again. */
function rejection(source: Source, diagnostics: string): Error {
  const alone = runCompiler(['-fsyntax-only', ...sourceArguments(source)], '');
  const cause = alone.ok ? diagnostics : alone.diagnostics;
  return explainRejection(source.headers, cause, sourceArguments(source, 'c++'));
}

function recordFor(query: Query, index: number, label: string): string {
  const { expression, form } = query;
  const value = `(${expression})`;
  const record = (members: string, values: string): string =>
    `const struct haft_value_${index} { char label[${LABEL_BYTES}]; long long index, ${members}; } ` +
    `haft_value_${index} = { "${label}", ${index}, ${values} };`;
  if (form === 'size') return record('kind, integer', `${KIND.unsigned}, ${value}`);
  if (form === 'image') {
    const start = `__builtin_offsetof(struct haft_value_${index}, image)`;
    const values = `sizeof(${query.type}), ${start}, ${expression}`;
    return record(`size, start; ${query.type} image`, values);
  }
  if (form === 'string') {
    return record(`size; char text[sizeof ${value}]`, `sizeof ${value} - 1, ${expression}`);
  }
  const ifFloat = (then: string | number, otherwise: string | number): string =>
    `_Generic(${value}, float: ${then}, double: ${then}, long double: ${then}, ${otherwise})`;
  const unsigned = `unsigned long: ${KIND.unsigned}, unsigned long long: ${KIND.unsigned}`;
  const kind = ifFloat(KIND.float, `${unsigned}, default: ${KIND.signed}`);
  const integer = `(long long)${ifFloat(0, `default: ${value}`)}`;
  return record(
    'kind, integer; double real',
    `${kind}, ${integer}, ${ifFloat(value, 'default: 0')}`,
  );
}

function readAnswers(object: Buffer, label: string, queries: readonly Query[]): void {
  const view = new DataView(object.buffer, object.byteOffset, object.length);
  const little = os.endianness() === 'LE';
  for (let at = object.indexOf(label); at !== -1; at = object.indexOf(label, at + 1)) {
    const word = (index: number): number => at + LABEL_BYTES + index * WORD_BYTES;
    const query = queries[Number(view.getBigInt64(word(0), little))];
    const kindOrSize = Number(view.getBigInt64(word(1), little));
    if (query.form === 'image') {
      const start = at + Number(view.getBigInt64(word(2), little));
      query.answer(object.subarray(start, start + kindOrSize));
    } else if (query.form === 'string') {
      query.answer(decode(object.subarray(word(2), word(2) + kindOrSize)));
    } else if (kindOrSize === KIND.float) {
      query.answer(view.getFloat64(word(3), little));
    } else if (kindOrSize === KIND.unsigned) {
      query.answer(view.getBigUint64(word(2), little));
    } else {
      query.answer(view.getBigInt64(word(2), little));
    }
  }
}
