#!/usr/bin/env node
// The `haft` command. Each subcommand is loaded when it is run, so that --help is quick.
import { parseArgs, type ParseArgsConfig } from 'node:util';
import { EXIT, Failure, isHaftError, messageOf } from './failure';
import type { GenOptions } from './gen/command';
import { changesMeaning, packageFlags } from './header/compiler';
import type { Source } from './header/preprocess';
import { USAGE } from './usage';

const COMMON = {
  I: { type: 'string', short: 'I', multiple: true, default: [] },
  D: { type: 'string', short: 'D', multiple: true, default: [] },
  'pkg-config': { type: 'string', multiple: true, default: [] },
} satisfies ParseArgsConfig['options'];

const GEN = {
  ...COMMON,
  library: { type: 'string', short: 'l' },
  output: { type: 'string', short: 'o' },
  force: { type: 'boolean', short: 'f', default: false },
  only: { type: 'string', multiple: true, default: [] },
  skip: { type: 'string', multiple: true, default: [] },
  from: { type: 'string', multiple: true, default: [] },
  prefix: { type: 'string' },
  gir: { type: 'string', multiple: true, default: [] },
  answer: { type: 'string', multiple: true, default: [] },
  wrap: { type: 'string' },
  macro: { type: 'string', multiple: true, default: [] },
} satisfies ParseArgsConfig['options'];

const CHECK = {
  ...COMMON,
  header: { type: 'string', multiple: true, default: [] },
} satisfies ParseArgsConfig['options'];

async function run(argv: string[]): Promise<number> {
  const [command, ...args] = argv;
  const [ours] = splitAtDashes(argv);
  if (ours.includes('--help') || ours.includes('-h')) {
    process.stdout.write(USAGE);
    return EXIT.success;
  }
  if (ours.includes('--version') || ours.includes('-v')) {
    console.log((require('../../package.json') as { version: string }).version);
    return EXIT.success;
  }
  if (command === 'gen') return runGen(args);
  if (command === 'check') return runCheck(args);
  if (command === 'build') return runBuild(args);
  throw misuse(
    command === undefined ? 'name a command: gen, check or build' : `unknown command "${command}"`,
  );
}

async function runGen(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, GEN);
  const { library, output } = values;
  if (positionals.length === 0) throw misuse('gen needs a header');
  if (!library) throw misuse('gen needs --library NAME');
  if (output === '-') throw misuse('leave --output out to write to standard output');
  const { gen } = await import('./gen/command.js');
  const options: GenOptions = { ...values, library, answers: values.answer };
  if (values.wrap === undefined) {
    if (values.macro.length > 0) throw misuse('--macro needs --wrap FILE');
    await gen(sourceOf(positionals, values), options);
    return EXIT.success;
  }

  const [, lastFlags] = splitAtDashes(args);
  const named = positionals.slice(0, positionals.length - lastFlags.length);
  const files = named.filter((file) => file.endsWith('.c'));
  const headers = named.filter((file) => !files.includes(file));
  if (headers.length === 0) throw misuse('gen needs a header');
  const source = sourceOf(headers, values);
  const recipe = { ...source, name: library, files, lastFlags };
  const flags = [...source.flags, ...lastFlags.filter(changesMeaning)];
  const wrapping = { file: values.wrap, macros: values.macro, recipe };
  await gen({ ...source, flags }, { ...options, wrapping });
  return EXIT.success;
}

async function runBuild(args: string[]): Promise<number> {
  const [ours, lastFlags] = splitAtDashes(args);
  const stray = ours.find((arg) => /^-[^-ID]/.test(arg));
  if (stray !== undefined) throw misuse(`build has no ${stray}; the compiler's flags go after --`);
  const { values, positionals } = parse(ours, COMMON);
  const [name, ...files] = positionals;
  if (files.length === 0) throw misuse('build needs a name and C files, as in: build tiny tiny.c');
  const { build } = await import('./own-c/build.js');
  console.error(`Built ${build({ ...sourceOf([], values), name, files, lastFlags })}`);
  return EXIT.success;
}

/** Our own arguments, and those after `--`, which are the compiler's. */
function splitAtDashes(args: string[]): [string[], string[]] {
  const at = args.indexOf('--');
  return at < 0 ? [args, []] : [args.slice(0, at), args.slice(at + 1)];
}

async function runCheck(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, CHECK);
  if (positionals.length === 0) throw misuse('check needs a module');
  if (values.header.length === 0) throw misuse('check needs --header HEADER');
  const { check } = await import('./check/command.js');
  return (await check(positionals, sourceOf(values.header, values))) ? EXIT.success : EXIT.mismatch;
}

function parse<Options extends ParseArgsConfig['options']>(args: string[], options: Options) {
  // An empty argument is most often an unset variable; only an empty prefix has a meaning.
  if (args.some((arg, index) => arg === '' && args[index - 1] !== '--prefix')) {
    throw misuse('an argument is empty');
  }
  // parseArgs gives every option a long form, which -I and -D are not meant to have.
  const longForm = args.find((arg) => /^--[ID](=|$)/.test(arg));
  if (longForm !== undefined) throw misuse(`write -${longForm[2]} with one dash`);
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    // Only the first sentence: the rest is advice about Node's own syntax.
    throw misuse(messageOf(error).replace(/\.\s.*|\.$/s, ''));
  }
}

function sourceOf(headers: string[], values: Record<keyof typeof COMMON, string[]>): Source {
  const flags = [
    ...values.I.map((folder) => `-I${folder}`),
    ...values['pkg-config'].flatMap((name) => packageFlags(name, '--cflags')),
    ...values.D.map((definition) => `-D${definition}`),
  ];
  return { headers, flags, packages: values['pkg-config'] };
}

function misuse(problem: string): Failure {
  return new Failure(`${problem}. See haft --help.`);
}

function report(error: unknown): number {
  const expected = error instanceof Failure || isHaftError(error);
  console.error('haft:', expected ? messageOf(error) : error);
  return EXIT.failure;
}

/** Exits once the output is written: a checked module may have left a timer or a server running. */
function exit(status: number): void {
  process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
}

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may stop listening, which is no failure.
  if (error.code !== 'EPIPE') {
    process.exit(report(new Failure(`cannot write the output: ${error.message}`)));
  }
});
void run(process.argv.slice(2)).catch(report).then(exit);
