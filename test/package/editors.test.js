'use strict';
// Asks TypeScript 5.9's language service, which is what an editor asks.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const ts = require('typescript-5.9');
const { installed } = require('./project');

const binding = `
const sqlite = library('sqlite3', {
  types: { sqlite3: () => Database, sqlite3_stmt: () => Statement, ok: status('int', { ok: 0 }) },
});
class Database extends sqlite.handle('sqlite3', {
  new: 'ok sqlite3_open(const char *path, out owned sqlite3 **db)',
  close: 'int sqlite3_close(sqlite3 *db)',
  methods: {
    prepare: 'ok sqlite3_prepare_v2(parent sqlite3 *, const char *, int = -1, out owned sqlite3_stmt **, const char ** = NULL)',
  },
}) {}
class Statement extends sqlite.handle('sqlite3_stmt', {
  close: 'int sqlite3_finalize(sqlite3_stmt *)',
  methods: { columnName: 'nullable const char *sqlite3_column_name(sqlite3_stmt *, int column)' },
}) {}
const db = new Database(':memory:');
const columnName = db.prepare('select 1').columnName(0);
`;
const byImport = "import { library, status } from 'haft';";
const byRequire = "const { library, status } = require('haft');";
const strict = { strict: true, module: 'node16', target: 'es2022' };
// About what an editor assumes for a folder without a configuration.
const loose = { allowJs: true, strictNullChecks: true, module: 'preserve', target: 'es2022' };

function serviceFor(file, settings) {
  const folder = path.dirname(file);
  const { options, errors } = ts.convertCompilerOptionsFromJson(settings, folder);
  assert.deepEqual(errors, []);
  return ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCurrentDirectory: () => folder,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '',
    getScriptSnapshot: (name) =>
      fs.existsSync(name) ? ts.ScriptSnapshot.fromString(ts.sys.readFile(name)) : undefined,
  });
}

describe('an editor', () => {
  for (const [name, opening, settings] of [
    ['typed.mts', byImport, strict],
    ['plain.js', byRequire, loose],
  ]) {
    it(`completes and describes a binding in ${name}`, async () => {
      const file = path.join(await installed(), name);
      const text = opening + binding;
      fs.writeFileSync(file, text);
      const service = serviceFor(file, settings);
      const after = (words) => text.lastIndexOf(words) + words.length;
      const membersAfter = (words) =>
        service
          .getCompletionsAtPosition(file, after(words), {})
          // In JavaScript, every word of the file is offered too, as a guess.
          .entries.filter(({ kind, name }) => kind !== 'warning' && /^\w+$/.test(name))
          .map((entry) => entry.name);

      assert.deepEqual(membersAfter('db.').sort(), ['close', 'closed', 'prepare']);
      assert.deepEqual(membersAfter("1').").sort(), ['close', 'closed', 'columnName']);
      const { displayParts } = service.getQuickInfoAtPosition(file, after('const column'));
      assert.equal(ts.displayPartsToString(displayParts), 'const columnName: string | null');

      // haft's own declarations included, as they are for a user without skipLibCheck.
      const program = service.getProgram();
      const errors = program
        .getSourceFiles()
        .filter((source) => !program.isSourceFileDefaultLibrary(source))
        .flatMap((source) => program.getSemanticDiagnostics(source))
        .map(
          (error) =>
            `${error.file.fileName}: ${ts.flattenDiagnosticMessageText(error.messageText, ' ')}`,
        );
      assert.deepEqual(errors, []);
    });
  }
});
