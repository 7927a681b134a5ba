// Lists the names of a module's parameters for the compiler, which cannot take them from a string.
import { isReserved } from '../../prototype/parse';
import { RESERVED_WORDS, type Word } from '../../prototype/syntax';

/** The parameters of a prototype in quotes, whether its entry is active or not. */
const PARAMETER_LIST = /(?:: |\()'[^'(]*\((.*)\)[^']*'/;
/** A name after a type, at the end of a parameter or before its size or its default. */
const NAME = /[\w*][ *]+([A-Za-z_]\w*)(?:\[.*\])?(?: = default\(.*)?$/;
/** What JavaScript never passes. */
const HIDDEN = /\bout (?=.*[*[])| = (?!default\()/;

/** C allows these as names. In a signature that the compiler writes out, they would not parse. */
const KEYWORDS = new Set(
  `arguments await catch class debugger delete eval export extends false finally function implements
  import in instanceof interface let new null package private protected public super this throw true try
  typeof var with yield`.split(/\s+/),
);

const INDENT = '    ';
const WIDTH = 100;

function namesIn(line: string): string[] {
  const parameters = PARAMETER_LIST.exec(line)?.[1].split(',') ?? [];
  return parameters.flatMap((parameter) => {
    const name = HIDDEN.test(parameter) ? undefined : NAME.exec(parameter)?.[1];
    // The last word of `const char` is no name. The words of haft are, as in `int parent`.
    const isType = name !== undefined && isReserved(name) && !RESERVED_WORDS.includes(name as Word);
    return name === undefined || isType ? [] : name.replace(/^__(?=[A-Za-z])/, '');
  });
}

/** The declaration that makes an editor show the parameters' names of a module with these lines. */
export function parameterNames(module: readonly string[]): string[] {
  const rows: string[] = [];
  for (const name of [...new Set(module.flatMap(namesIn))].sort()) {
    const entry = `${name}: [${name}${KEYWORDS.has(name) ? '_' : ''}: 0];`;
    const fits = rows.length > 0 && rows.at(-1)!.length + entry.length < WIDTH;
    rows.push(fits ? `${rows.pop()} ${entry}` : INDENT + entry);
  }
  if (rows.length === 0) return [];
  return [
    '// The names of the parameters, for your editor to show. They change nothing else.',
    "declare module 'haft' {",
    '  // prettier-ignore',
    '  interface ParameterNames {',
    ...rows,
    '  }',
    '}',
  ];
}
