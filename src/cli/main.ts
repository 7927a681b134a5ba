#!/usr/bin/env node
// The `haft` command. Each subcommand is loaded when it is run, so that --help is quick.
import { parseArgs, type ParseArgsConfig } from 'node:util';
import { EXIT, Failure, isHaftError, messageOf } from './failure';
import { packageFlags } from './header/compiler';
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
} satisfies ParseArgsConfig['options'];

const CHECK = {
  ...COMMON,
  header: { type: 'string', multiple: true, default: [] },
} satisfies ParseArgsConfig['options'];

async function run(argv: string[]): Promise<number> {
  const [command, ...args] = argv;
  if (argv.includes('--help') || argv.includes('-h')) {
    process.stdout.write(USAGE);
    return EXIT.success;
  }
  if (argv.includes('--version') || argv.includes('-v')) {
    console.log((require('../../package.json') as { version: string }).version);
    return EXIT.success;
  }
  if (command === 'gen') return runGen(args);
  if (command === 'check') return runCheck(args);
  throw misuse(
    command === undefined ? 'name a command: gen or check' : `unknown command "${command}"`,
  );
}

async function runGen(args: string[]): Promise<number> {
  const { values, positionals } = parse(args, GEN);
  const { library, output } = values;
  if (positionals.length === 0) throw misuse('gen needs a header');
  if (!library) throw misuse('gen needs --library NAME');
  if (output === '-') throw misuse('leave --output out to write to standard output');
  const { gen } = await import('./gen/command.js');
  await gen(sourceOf(positionals, values), { ...values, library, answers: values.answer });
  return EXIT.success;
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
    ...values['pkg-config'].flatMap(packageFlags),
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
