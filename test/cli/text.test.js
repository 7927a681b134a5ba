'use strict';
// Headers as they really come, and header text that must stay text.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { compile } = require('../support/fixture');
const { compileStrictly, countsIn, exporting, folderWith, haft } = require('./support');

describe('haft gen on headers as they come', () => {
  const plain = `#define NOTE_LIMIT 10 /* Höchstens zehn */
#define NOTE_CAFE "café"
typedef struct note note;

/* Makes a note, à la carte. */
note *note_new(const char *text);

/* Frees it. */
void note_free(note *n);

/* Counts its lines. */
int note_lines(const note *n, int width);
`;
  const decorated = (before, after = '') =>
    plain.replace(
      /^((?:note|void|int) .*);$/gm,
      (_, declaration) => `${before}${declaration}${after};`,
    );
  const forms = {
    CRLF: plain.replaceAll('\n', '\r\n'),
    'CR alone': plain.replaceAll('\n', '\r'),
    'a byte-order mark': `\ufeff${plain}`,
    'Latin-1': Buffer.from(plain, 'latin1'),
    'no final newline': plain.trimEnd(),
    tabs: plain.replace(/(?<=^\w+|,) (?=[\w*])(?!à)/gm, '\t'),
    'line comments': plain.replace(/\/\* (.*) \*\//g, '// $1'),
    'continued lines': plain.replace('NOTE_CAFE ', 'NOTE_CAFE \\\n  ').replace(', int', ',\n  int'),
    'export macros': `#define API\n#define CALL\n${decorated('API extern ').replace(/(note_\w+\()/g, 'CALL $1')}`,
    attributes: decorated(
      '__extension__ __attribute__((visibility("default")))\n',
      ' __attribute__((__nothrow__, leaf))',
    ),
    'standard attributes': decorated('[[gnu::nothrow]] '),
    'qualifiers and brackets': plain
      .replace('*text', '*__restrict text')
      .replace('note_lines', '(note_lines)'),
    'extern "C"': `#ifdef __cplusplus\nextern "C" {\n#endif\n${plain}#ifdef __cplusplus\n}\n#endif\n`,
    'guards and pragmas': `#pragma once\n#ifndef NOTE_H\n#define NOTE_H\n${plain}#endif\n`,
    'assertions and repeats': `${plain}_Static_assert(sizeof(int) == 4, ";}");;\nvoid note_free(note *n);\n`,
    'dead branches': `${plain}#if 0\nit's not C {\n#endif\n`,
  };
  const generate = async (content, name = 'note.h') => {
    const library = exporting(['note_new', 'note_free', 'note_lines']);
    const cwd = folderWith({ [name]: content });
    return (await haft(['gen', name, '--library', library], { cwd })).stdout;
  };

  let expected;
  before(async () => (expected = await generate(plain)));

  it('reads the plain form', () => {
    assert.match(expected, /Höchstens zehn \*\/\n +NOTE_LIMIT: 10,\n +NOTE_CAFE: 'café'/);
    assert.match(expected, /à la carte\.\n +\* @param text\n/);
    assert.match(expected, /Counts its lines\.\n +\* @param width\n[^]*lines: 'int note_lines/);
  });

  for (const [name, content] of Object.entries(forms)) {
    it(`writes the same for ${name}`, async () => assert.equal(await generate(content), expected));
  }

  it('writes the same for a path with spaces, quotes and accents', async () => {
    assert.equal(await generate(plain, "l'été 2/my dir/note.h"), expected);
  });

  it('finds a comment below, beside, or over a group', async () => {
    const text = await generate(`typedef struct note note;

note *note_new(
  const char *text, /* What it says */
  int copies        /* How many */
);
/*
  Below.
*/

/* Over both. */
void note_free(int);
int note_lines(void); /* Beside. */
`);
    assert.match(text, /Below\.\n +\* @param text What it says\n +\* @param copies How many\n/);
    assert.match(text, /Over both\.\n +\* @see `note_free`/);
    assert.match(text, /Beside\.\n +\* @see `note_lines`/);
  });

  it('reads 10,000 functions, macros and members', async function () {
    this.timeout(300_000);
    const names = Array.from({ length: 10_000 }, (_, n) => `big_f${n}`);
    const lines = names.map(
      (name, n) => `/* No. ${n} */\nint ${name}(big *, int n);\n#define BIG_M${n} ${n}\n`,
    );
    const members = names.map((_, n) => `BIG_E${n}`).join(',\n');
    const cwd = folderWith({
      'big.h': `typedef struct { void *state; } big;\n${lines.join('')}enum { ${members} };\n`,
    });
    const aliases = names.map((name) => `void ${name}(void) __attribute__((alias("big")));`);
    const library = compile('cli-big', `void big(void) {}\n${aliases.join('\n')}\n`);
    const { stderr } = await haft(['gen', 'big.h', '-l', library], { cwd, timeout: 300_000 });
    const { functions, constants } = countsIn(stderr);
    assert.deepEqual([functions.bound, constants.bound], [10_000, 20_000]);
  });

  it('names what it cannot parse, and goes on', async () => {
    const cwd = folderWith({
      'deep.h': `int ${'*'.repeat(5000)}note_new(void);\nint note_lines(void);\n`,
    });
    const { stdout, stderr } = await haft(['gen', 'deep.h', '-l', exporting(['note_lines'])], {
      cwd,
    });
    assert.deepEqual(countsIn(stderr).functions, {
      total: 2,
      bound: 1,
      'left: not understood by the parser': 1,
    });
    assert.match(stdout, /Left out:\n\/\/ -/);
  });
});

describe('header text in a generated module', () => {
  const METHODS = [
    'close',
    'closed',
    'constructor',
    'then',
    'is',
    'prototype',
    'class',
    'toString',
    '3d',
    'a_b',
    'aB',
  ];
  const header = `// Ends a comment: */ throw new Error('comment'); /*
#define ODD_QUOTES "'); throw 1; ('\\"\`\${x}\\\\"
#define ODD_LINES "a\\nb\\r\\0c\u2028d*/" // separator\u2028throw new Error('separator');
#define __proto__ 7
#define constructor_ 8 /* @ts-expect-error */
typedef struct odd_object odd_object;
typedef struct odd_error odd_error;
typedef int out;
typedef struct owned *owned;
typedef struct { int __proto__x, constructor, function; } odd_record;
typedef enum { ODD_E_1, ODD_E_CLASS, ODD_E_Class, ODD_E___PROTO__ } odd_enum;
odd_object *odd_object_new(void);
void odd_object_free(odd_object *);
${METHODS.map((name, n) => `/* *\\\\/ \u202e */ int odd_object_${name}(odd_object *, int n${n});`).join('\n')}
odd_object *odd_object_new_name(void);
const odd_object *odd_object_name(void);
int odd_error_code(odd_error *);
int odd_words(out kept, owned nullable, odd_record this, odd_enum function);
int odd_delete(int \u00e9t\u00e9);
`;
  const source = `#include <stdlib.h>
void *odd_object_new(void) { return malloc(1); }
void odd_object_free(void *p) { free(p); }
${METHODS.map((name, n) => `int odd_object_${name}(void *p, int n) { return ${n}; }`).join('\n')}
void odd_object_new_name(void) {} void odd_object_name(void) {} void odd_error_code(void) {}
void odd_words(void) {} int odd_delete(int n) { return -n; }
`;
  let odd, text;
  before(async () => {
    const cwd = folderWith({ 'o*/x.h': header });
    const library = path.join(cwd, "it's.so");
    fs.copyFileSync(compile('cli-odd', source), library);
    await haft(['gen', 'o*/x.h', '--library', library, '-o', 'odd.ts'], { cwd });
    text = fs.readFileSync(path.join(cwd, 'odd.ts'), 'utf8');
    // A function named `close` may free its handle, so it is asked about. This one does not.
    const answered = text.replace(/\/\/ (objectClose: .*)\?\?\? /, '$1');
    fs.writeFileSync(path.join(cwd, 'odd.ts'), answered);
    await compileStrictly(cwd, ['odd.ts']);
    odd = require(path.join(cwd, 'odd.js'));
  });

  it('stays text', () => {
    assert.deepEqual(Object.entries(odd.constants), [
      ['ODD_QUOTES', "'); throw 1; ('\"`${x}\\"],
      ['ODD_LINES', 'a\nb\r\0c\u2028d*/'],
      ['__proto__', 7],
      ['constructor_', 8],
    ]);
    assert.match(text, /Ends a comment/);
    assert.doesNotMatch(text, /[\u2028\u202e\0\r]/);
  });

  it('collides with nothing that a handle or JavaScript already has', async () => {
    const object = new odd.OddObject();
    const names = ['objectClose', 'objectClosed', 'objectConstructor', 'objectThen', 'objectIs'];
    names.push('objectPrototype', 'class', 'objectToString', 'object3D', 'aB', 'objectAB');
    assert.deepEqual(
      names.map((name) => object[name](0)),
      [...METHODS.keys()],
    );
    assert.equal(await object, object);
    object.close();
    assert.equal(object.closed, true);
    assert.equal(odd.OddObject.name, 'OddObject');
    assert.equal(typeof odd.OddError, 'function');
    assert.equal(odd.functions.delete(2), -2);
  });
});
