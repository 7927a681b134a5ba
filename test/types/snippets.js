// Tests of static types, written as snippets of TypeScript. All the snippets that the test files
// register are compiled together, once for each compiler, when the first of them is needed.
//
// In a snippet:
//   typeOf(value).is<Type>()            the type is exactly that one
//   statement; // error: text           the line fails, with a message that includes the text
//   export const x = …; // shows: Type  the compiler prints the type in exactly those words

const assert = require('node:assert/strict');
const { compile, compilers } = require('./compilers');

/** Declares `typeOf` for every file of a project. */
const prelude = `
  declare global {
  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
  function typeOf<Actual>(value: Actual): {
    is<Expected>(this: Same<Actual, Expected> extends true ? unknown : { expected: Expected; actual: Actual }): void;
  };
  }
  export {};
`;

const files = { 'prelude.ts': prelude };
const results = new Map();

function resultOf(compiler) {
  if (!results.has(compiler)) results.set(compiler, compile(compiler, files));
  return results.get(compiler);
}

/** Asserts that the errors of one file are those that its comments announce, and no others. */
function assertErrors(diagnostics, name, source) {
  const lines = source.split('\n');
  // After an error of syntax or configuration the compiler checks no types at all.
  const fatal = diagnostics.filter(({ file, message }) => !file || /^TS1\d{3}:/.test(message));
  const found = diagnostics.filter((each) => each.file === name && !fatal.includes(each));
  const announced = (line) => /\/\/ error: (.*)$/.exec(lines[line - 1])?.[1];
  const problems = fatal.map(({ file, line, message }) => `${file}:${line} ${message}`);
  for (const { line, message } of found) {
    const expected = announced(line);
    if (!expected || !message.includes(expected)) {
      problems.push(`${lines[line - 1].trim()}\n  ${message}`);
    }
  }
  lines.forEach((text, index) => {
    if (announced(index + 1) && !found.some(({ line }) => line === index + 1)) {
      problems.push(`${text.trim()}\n  compiled`);
    }
  });
  if (problems.length > 0) assert.fail(problems.join('\n'));
}

function assertShown(declarations, name, source) {
  const emitted = declarations[name.replace(/\.ts$/, '.d.ts')]?.replace(/\s+/g, ' ') ?? '';
  for (const [, constant, type] of source.matchAll(/export const (\w+) = .*\/\/ shows: (.*)/g)) {
    const shown = new RegExp(`export declare const ${constant}: (.*?);(?: export| declare| ?$)`);
    assert.equal(shown.exec(emitted)?.[1], type);
  }
}

/**
 * Adds a module to the project, and returns a function that checks it on every compiler. Other
 * snippets can import one that has a `name`.
 */
function snippet(source, name = `snippet-${Object.keys(files).length}.ts`) {
  files[name] = `${source}\nexport {};`;
  return async function () {
    // Whichever runs first waits for the whole project, and `compile` has a time limit of its own.
    this?.timeout?.(0);
    const compiled = await Promise.all(compilers.map(resultOf));
    compiled.forEach(({ diagnostics, declarations }, index) => {
      try {
        assertErrors(diagnostics, name, source);
        assertShown(declarations, name, source);
      } catch (error) {
        error.message = `${compilers[index]}: ${error.message}`;
        throw error;
      }
    });
  };
}

module.exports = { assertErrors, prelude, snippet };
