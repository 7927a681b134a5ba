'use strict';

const assert = require('node:assert/strict');
const { scope } = require('haft');
const {
  assertNoLeak,
  clangHeaders,
  clangProgram,
  closeAfterEach,
  example,
  itIsDeclarationsAlone,
  program,
} = require('./support');

const { Index } = example('clang');

const source = `// Żółć makes the text longer in bytes than in characters.
struct point { int x; double y[2]; };
typedef struct point *place;
enum colour { RED, GREEN };
  extern const char *names[3];
place move(place from, unsigned long steps);
`;
const unsaved = (Contents) => [{ Filename: 'input.c', Contents }];
const textOf = (text) => scope((use) => use(text).read());
const closed = { code: 'ERR_HAFT_CLOSED' };

function childrenOf(cursor) {
  const children = [];
  cursor.visit((child) => (children.push(child), 'continue'));
  return children;
}

/** The declarations of the source, in order, as the compiler's own dump has them. */
function dumped() {
  const flags = ['-fsyntax-only', '-Xclang', '-ast-dump=json', '-x', 'c', '-'];
  const flatten = (node) => [node, ...(node.inner ?? []).flatMap(flatten)];
  const { inner } = JSON.parse(program(clangProgram(), flags, source));
  return inner
    .filter((node) => !node.isImplicit)
    .flatMap(flatten)
    .filter((node) => node.kind.endsWith('Decl'))
    .map(({ name, type, loc }) => {
      const line = Buffer.from(source).subarray(0, loc.offset).toString().split('\n').length;
      return { name, type: type?.qualType, position: [line, loc.col] };
    });
}

describe('the libclang example', () => {
  const use = closeAfterEach();
  itIsDeclarationsAlone('clang', { headers: ['clang-c/Index.h'], flags: ['-I', clangHeaders()] });

  const parse = (text = source) => use(use(new Index()).parse('input.c', [], unsaved(text)));

  it('visits the declarations that the compiler dumps', () => {
    const cursors = [];
    parse()
      .cursor()
      .visit((cursor) => {
        if (cursor.kind() !== 'typeRef' && typeof cursor.kind() === 'string') cursors.push(cursor);
        return 'recurse';
      });
    const visited = cursors.map((cursor) => {
      const kind = cursor.kind();
      const type = kind === 'typedefDecl' ? cursor.type().canonical() : cursor.type();
      return {
        name: textOf(cursor.spelling()),
        type: kind === 'structDecl' || kind === 'enumDecl' ? undefined : textOf(type.spelling()),
        position: cursor.location().position(),
      };
    });
    assert.equal(visited.length, 11);
    assert.deepEqual(visited, dumped());
  });

  it('nests visits, stops on break, and throws what a visitor throws', () => {
    const root = parse().cursor();
    const fields = [];
    const stopped = root.visit((cursor, parent) => {
      assert.equal(parent.equals(root), 1);
      for (const field of childrenOf(cursor)) fields.push(textOf(field.spelling()));
      return 'break';
    });
    assert.deepEqual([stopped, fields], [1, ['x', 'y']]);
    assert.throws(() => root.visit(() => assert.fail('enough')), /enough/);
  });

  it('parses on the thread pool, with flags, and reports diagnostics', async () => {
    const text = 'int fine;\nint wrong = VALUE;';
    const unit = use(
      await use(new Index()).parseAsync('input.c', ['-DVALUE=absent'], unsaved(text)),
    );
    assert.deepEqual([unit.diagnosticCount(), unit.diagnostic(1)], [1, null]);
    const problem = unit.diagnostic(0);
    assert.deepEqual(
      [problem.severity(), textOf(problem.spelling()), problem.location().position()],
      ['error', "use of undeclared identifier 'absent'", [2, 13]],
    );
    assert.throws(() => use(new Index()).parse('absent.c', [], []), { code: 'ERR_HAFT_CALL' });
  });

  it('lets a type or a cursor outlast the cursor that gave it', () => {
    const root = parse().cursor();
    const [point] = childrenOf(root);
    const [x] = childrenOf(point);
    root.close();
    point.close();
    const [type, holder] = [x.type(), x.parent()];
    x.close();
    assert.deepEqual([textOf(type.spelling()), textOf(holder.spelling())], ['int', 'point']);
  });

  it('makes it an error to use anything of a unit that has closed', () =>
    assertNoLeak(() => {
      const index = new Index();
      const unit = index.parse('input.c', [], unsaved(source));
      const [point] = childrenOf(unit.cursor());
      const [type, location, name] = [point.type(), point.location(), point.spelling()];
      const other = index.parse('input.c', [], unsaved(source)).cursor();
      unit.close();
      assert.throws(() => point.spelling(), closed);
      assert.throws(() => type.declaration(), closed);
      assert.throws(() => location.position(), closed);
      assert.throws(() => name.read(), closed);
      assert.throws(() => other.equals(point), closed);
      index.close();
      assert.throws(() => other.kind(), closed);
    }));

  it('frees a unit that a visitor closes only after the visit', () =>
    assertNoLeak(() => {
      const index = new Index();
      const unit = index.parse('input.c', [], unsaved(source));
      const cursors = [];
      unit.cursor().visit((cursor) => {
        index.close();
        cursors.push(cursor);
        return 'continue';
      });
      assert.equal(cursors.length, 5);
      for (const cursor of cursors) assert.throws(() => cursor.kind(), closed);
    }));
});
