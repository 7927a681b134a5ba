// What an editor shows for a binding, asked of each compiler's language service.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { parameterNames } = require('../../build/modules/cli/gen/parameter-names');
const { editors } = require('../typeclass/editors');
const { makeProject } = require('./compilers');
const binding = require('./sqlite-binding');

/** Lines as `haft gen` writes them, whose names are not among the common ones. */
const generated = `
  const drafted = library('x', {
    types: {
      walker: callback('void (const char *entry_name, void *payload = context)'),
    },
  }).functions({
    walk: 'void walk(const char *start_path, const uint8_t oid_bytes[20], int var, walker each_entry, void *payload = context)',
    // later: '??? char *later(int max_depth = default(1), out int *unseen)',
  });`;

/** A line's comment says what is shown at its `§`. */
const shown = `
  const c = library('c');
  class File extends c.handle('FILE', {
    new: 'errno owned FILE *fopen(const char *path, const char *mode = default("r"))',
    close: 'int fclose(FILE *)',
    methods: {
      /** Moves to another place. */
      seek: 'int fseek(FILE *stream, long offset, int whence)',
      reopen: 'owned FILE *freopen(const char *path, FILE *)',
      temporary: 'errno owned FILE *tmpfile(void)',
    },
  }) {}
  class Codec extends c.handle('codec', {
    new: 'void init(out owned codec *, int level = default(1))', allocate: true, requires: ['n'], fields: { n: 'mutable int' },
  }) {}
  const more = c.functions({
    pasted: 'int f(const char *__restrict __s, int, int in, int unheard_of)',
    merged: 'int f(int flux_density)',
    later: 'int f(int max_depth = default(1), int unseen)',
  });
  declare module 'haft' {
    interface ParameterNames { flux_density: [flux_density: 0] }
  }
  declare const db: Database, file: File;

  §Database; // class Database
  §db; // const db: Database
  new §Database(''); // constructor Database<unknown>(path: string): Database
  new §File(''); // constructor File<unknown>(path: string, mode?: string | undefined): File
  new §Codec(1, { n: 1 }); // constructor Codec<unknown>(level: number | undefined, fields: { readonly n: number; }): Codec
  db.§prepare(''); // (property) prepare: (sql: string) => Statement
  db.§onUpdate(null); // (property) onUpdate: (args_0: ((op: number, db: string, table: string, row: bigint) => void) | null) => void
  file.§seek(0, 0); // (property) seek: (offset: number | bigint, whence: number) => number
  file.§reopen; // (property) reopen: <Self extends Handle>(this: Self | Below<Self, "^">, path: string) => Self
  File.§temporary(); // (property) temporary: <File>(this: { readonly prototype: File; }) => File
  more.§pasted; // (property) pasted: (s: string, args_1: number, in_: number, args_3: number) => number
  more.§merged; // (property) merged: (flux_density: number) => number
  more.§later; // (property) later: (max_depth: number | undefined, args_1: number) => number
  drafted.§walk; // (property) walk: (start_path: string, oid_bytes: Memory, var_: number, each_entry: (entry_name: string) => void) => void
`.replace('Memory', 'ArrayBuffer | SharedArrayBuffer | ArrayBufferView<ArrayBufferLike>');

/** A line's comment is the whole sentence that its string is refused with. */
const mistaken = `
  const lib = library('x', { types: { doc: () => Doc } });
  class Doc extends lib.handle('doc', {
    new: 'doc *doc_new(void)', // say who owns the result: owned, borrowed or static
    methods: {
      title: 'const chr *doc_title(doc *)', // unknown type 'chr': correct its spelling, or declare it in the library's types
      size: 'int doc_size(doc *)',
      write: 'int doc_write(doc *, const void *data, int n)', // the size of 'data' is tied to nothing: add = length(data) to its length, give it a size in brackets, or say unchecked
      save: 'int doc_save(doc *, const char *path', // a '(' is not closed
    },
  }) {}
  // The mistakes cause no other errors, and spoil no other type.
  Doc.prototype.§size; // (property) size: () => number
`;

const marked = [binding, generated, ...parameterNames(generated.split('\n')), shown, mistaken].join(
  '\n',
);
const source = marked.replaceAll('§', '');

/** The compilers order the members of a union differently. */
const normalised = (type) =>
  type
    .replace(/\s+/g, ' ')
    .replace(/[\w<>]+(?: \| [\w<>]+)+/g, (union) => union.split(' | ').sort().join(' | '));

for (const [name, open] of Object.entries(editors)) {
  describe(`an editor with ${name}`, () => {
    let folder;
    let editor;
    before(async () => {
      const options = { skipLibCheck: true, declaration: false, emitDeclarationOnly: false };
      folder = makeProject({ 'main.ts': source }, { nodeTypes: false, options });
      editor = await open(folder, source);
    });
    after(async () => {
      await editor?.close();
      fs.rmSync(folder, { recursive: true, force: true });
    });

    it("shows classes and methods briefly, with their parameters' names", async () => {
      const marks = [...marked.matchAll(/§.*\/\/ (.*)/g)];
      const types = [];
      for (const [earlier, { index }] of marks.entries()) {
        types.push((await editor.hover(index - earlier)).type);
      }
      assert.deepEqual(
        types.map(normalised),
        marks.map(([, type]) => normalised(type)),
      );
    });

    it("shows a method's comment", async () => {
      const { comment } = await editor.hover(source.indexOf('seek(0, 0)'));
      assert.equal(comment, 'Moves to another place.');
    });

    it('reports each mistake on its own line, in one sentence', () => {
      const expected = source.split('\n').flatMap((text, line) => {
        const [, prototype, sentence] = /: '(.*)', \/\/ (.*)/.exec(text) ?? [];
        const message = `Type '"${prototype}"' is not assignable to type '"${sentence}"'.`;
        return sentence ? { line, message } : [];
      });
      assert.equal(expected.length, 4);
      assert.deepEqual(editor.errors, expected);
    });
  });
}
