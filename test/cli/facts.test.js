'use strict';
// What the header reader takes a library to have stated, in comments, attributes and .gir files.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { readHeader } = require('../../build/modules/cli/header/read');
const { declarationsIn, exporting, folderWith, haft } = require('./support');

// The reader looks for its grammar beside itself, where the build puts it only in lib/.
fs.copyFileSync(
  require.resolve('tree-sitter-c/tree-sitter-c.wasm'),
  path.join(__dirname, '../../build/modules/cli/header/tree-sitter-c.wasm'),
);

async function read(files, girFiles = []) {
  const folder = folderWith(files);
  const source = { headers: [path.join(folder, Object.keys(files)[0])], flags: [], packages: [] };
  const header = await readHeader(source, {
    wantsMacro: () => false,
    girFiles: girFiles.map((name) => path.join(folder, name)),
  });
  const of = (name) =>
    header.functions.has(name)
      ? header.facts.ofFunction(header.functions.get(name))
      : header.facts.ofCallback(header.typedefs.get(name));
  return { header, of };
}

describe("a header's comment", () => {
  let header, of;
  before(async () => {
    ({ header, of } = await read({
      'a.h': `/* Copyright nobody. */
int licensed(void);
#define API
#define DECLARE(name) int name(void);
#define OF(list) list

/* The caller frees it. */
char *first(void);
char *second(void);

/* One line. */
int left(void); int right(void);

/* Before a macro. */
API
int exported(void);
API
int next_exported(void);

/* Made by a macro. */
DECLARE(made)
int after_made(void);

/* In front. */ int fronted(void);
int after_fronted(void);

int trailed(void); /* Beside it, */
                   /* at length. */
int after_trailed(void);

int marked(void);
/**< Looks back. */
int after_marked(void);

int above_it OF((int a,
                 int b));
/* Under it. */

int after_under(void);

/* A heading. */

int headed(void);
int also_headed(void);

/* Set apart. */

int apart(void);

/** @defgroup group A group */
int grouped(void);

/* Conditional. */
#if 1
int conditional(void);
#endif

/* About the macro. */
#define LIMIT 1
int after_macro(void);

/* titled() : with its constants. */
#define TITLED_NONE 0
int titled(void);

/* get_a() and get_b() read. */
int get_a(void);
int get_b(void);
int get_c(void);

/* Like twin_b, but owned. */
int twin_a(void);
int twin_b(void);

int again(void);

/* The second time. */
int again(void);

struct pair {
  int a; /* Of a, */
         /* still of a. */
  int b;
};
`,
    }));
  });

  const OWN = {
    first: 'The caller frees it.',
    left: 'One line.',
    exported: 'Before a macro.',
    made: 'Made by a macro.',
    fronted: 'In front.',
    trailed: 'Beside it,\nat length.',
    marked: 'Looks back.',
    above_it: 'Under it.',
    apart: 'Set apart.',
    conditional: 'Conditional.',
    titled: 'titled() : with its constants.',
    twin_a: 'Like twin_b, but owned.',
    again: 'The second time.',
  };
  const commented = (key) =>
    Object.fromEntries(
      [...header.functions.keys()].map((name) => [name, of(name)[key]]).filter(([, text]) => text),
    );

  it('belongs to one declaration, and to none after it', () => {
    assert.deepEqual(commented('text'), OWN);
  });

  it('is shared only by the declarations that it names', () => {
    const text = 'get_a() and get_b() read.';
    assert.deepEqual(commented('shared'), { get_a: text, get_b: text });
  });

  it("is not the next member's, when it goes on from beside one", () => {
    const { members } = header.records.find(({ tag }) => tag === 'pair');
    const shown = members.map(({ place }) => header.comments.ofItem(place));
    assert.deepEqual(shown, [['Of a,', 'still of a.'], []]);
  });

  it('is written over its own function only', async () => {
    const cwd = folderWith({ 'a.h': '/* Only one. */\nint a_one(void);\nint a_two(void);\n' });
    const { stdout } = await haft(['gen', 'a.h', '-l', exporting(['a_one', 'a_two'])], { cwd });
    assert.match(stdout, /Only one\.\n +\* @see `a_one`/);
    assert.equal(stdout.match(/Only one/g).length, 1);
  });
});

describe('what a header states of values', () => {
  let of;
  before(async () => {
    ({ of } = await read({
      'a.h': `
/**
 * Reads.
 * @param[out] to where it goes,
 *   see @p size
 * \\param size [in,out] its room
 * @param x, y: out of range is refused
 *
 * Not of y.
 * @retval 0 done
 * @retval 1 failed
 */
int doxygen(char *to, int *__size, int x, int y);

/** @brief Short. @param[out] one the first @return the sum */
int unnamed(int *);

/**
 * gtk_doc:
 * @items: (array length=count) (transfer container) (nullable): the items
 * @each: (scope notified) (closure data) (destroy done): a function
 * @found: (out caller-allocates) (allow-none): a place
 *
 * Returns: (transfer full) (array zero-terminated=1): names
 */
char **gtk_doc(int *items, int count, void (*each)(void *), void *data, void (*done)(void *), int *found);

int remarks(
  int *a,  /* OUT: the first */
  int b /* in bytes */, int c,
  /* [in] the fourth */
  int *d,
  void (*e)(int, int), /* the fifth */
  char * /* the sixth */
);
int whole(int n); /* Of the function. */

/** @param[out] n a count */
typedef void (*visitor)(int *n);

void release(void *);
char *attributed(char *to, int n, const char *from, int *any)
  __attribute__((__malloc__(release, 1), returns_nonnull, nonnull(1, 3)))
  __attribute__((access(__write_only__, 1, 2), access(read_only, 3)));
`,
    }));
  });

  it("reads Doxygen's tags", () => {
    const refused = { text: 'out of range is refused' };
    assert.deepEqual(of('doxygen').parameters, [
      { text: 'where it goes, see @p size', direction: 'out' },
      { text: 'its room', direction: 'inout' },
      refused,
      refused,
    ]);
    assert.deepEqual(of('doxygen').result, { text: '0 done 1 failed' });
    assert.deepEqual(of('unnamed').parameters, [{ text: 'the first', direction: 'out' }]);
    assert.deepEqual(of('unnamed').result, { text: 'the sum' });
    assert.deepEqual(of('visitor').parameters, [{ text: 'a count', direction: 'out' }]);
  });

  it("reads gtk-doc's annotations", () => {
    const { parameters, result } = of('gtk_doc');
    assert.deepEqual(parameters, [
      { text: 'the items', array: { length: 1 }, transfer: 'container', nullable: true },
      { text: '' },
      { text: 'a function', scope: 'notified', closure: 3, destroy: 4 },
      { text: '' },
      { text: '' },
      { text: 'a place', direction: 'out', callerAllocates: true, optional: true },
    ]);
    assert.deepEqual(result, { text: 'names', transfer: 'full', array: { zeroTerminated: true } });
  });

  it('gives each parameter the comment that stands by it', () => {
    assert.deepEqual(of('remarks').parameters, [
      { text: 'the first', direction: 'out' },
      { text: 'in bytes' },
      { text: '' },
      { text: 'the fourth', direction: 'in' },
      { text: 'the fifth' },
      { text: 'the sixth' },
    ]);
    assert.deepEqual(of('whole').parameters, [{ text: '' }]);
  });

  it('reads attributes', () => {
    const { parameters, result } = of('attributed');
    assert.deepEqual(result, { text: '', freedBy: 'release', nullable: false });
    assert.deepEqual(parameters, [
      { text: '', direction: 'out', array: { length: 1 }, nullable: false },
      { text: '' },
      { text: '', direction: 'in', nullable: false },
      { text: '' },
    ]);
  });
});

describe('a .gir file', () => {
  const HEADER = `typedef struct Box Box;
Box *box_fill(Box *self, const char *bytes, int count, char ***names, void **error);
void box_each(Box *self, void (*each)(void *), void *data, void (*done)(void *));
Box *box_changed(int added);
Box *box_hidden(void);
`;
  const GIR = `<?xml version="1.0"?>
<!-- A <comment>. -->
<repository version="1.2">
  <c:include name="box/box.h"/>
  <namespace name="Kit">
    <class name="Base" c:type="KitBase"/>
    <class name="Box" c:type="Box" parent="Base" glib:unref-func="box_unref">
      <method name="fill" c:identifier="box_fill" throws="1">
        <doc xml:space="preserve">Fills &lt;it&gt; &#233;.</doc>
        <return-value transfer-ownership="full" nullable="1"><type name="Kit.Base"/></return-value>
        <parameters>
          <instance-parameter name="self" transfer-ownership="full"><type name="Box"/></instance-parameter>
          <parameter name="bytes"><array length="1"><type name="guint8"/></array></parameter>
          <parameter name="count"><doc>how
            many</doc></parameter>
          <parameter name="names" direction="out" allow-none="1"><array><type name="utf8"/></array></parameter>
        </parameters>
      </method>
      <method name="each" c:identifier="box_each">
        <parameters>
          <instance-parameter name="self"/>
          <parameter name="each" scope="notified" destroy="2"/>
          <parameter name="data" closure="0"><type name="gpointer"/></parameter>
          <parameter name="done"/>
        </parameters>
      </method>
    </class>
    <function c:identifier="box_changed"><return-value transfer-ownership="full"/></function>
    <function c:identifier="box_hidden" introspectable="0"/>
  </namespace>
</repository>
`;
  const library = () => exporting(['box_fill', 'box_each', 'box_changed', 'box_hidden']);
  let header, of;
  before(async () => ({ header, of } = await read({ 'a.h': HEADER, 'a.gir': GIR }, ['a.gir'])));

  it("gives facts by C's positions, which count the instance and the error", () => {
    const { text, result, parameters, introspected } = of('box_fill');
    assert.deepEqual([text, introspected], ['Fills <it> é.', true]);
    assert.deepEqual(result, { text: '', transfer: 'full', nullable: true, typeName: 'KitBase' });
    const out = { text: '', direction: 'out', optional: true };
    assert.deepEqual(parameters, [
      { text: '', transfer: 'full', typeName: 'Box' },
      { text: '', array: { length: 2 }, typeName: 'guint8' },
      { text: 'how many' },
      { ...out, array: { zeroTerminated: true }, typeName: 'utf8' },
      { ...out, transfer: 'full', nullable: true, typeName: 'GError' },
    ]);
    const each = { text: '', scope: 'notified', closure: 2, destroy: 3 };
    assert.deepEqual(of('box_each').parameters[1], each);
    const { parent, unref } = header.facts.ofType('Box');
    assert.deepEqual([parent, unref], ['KitBase', 'box_unref']);
  });

  it('vouches for no function that has changed, or that it could not describe', () => {
    assert.deepEqual(of('box_changed').result, { text: '' });
    assert.equal(of('box_changed').introspected, false);
    assert.equal(of('box_hidden').introspected, false);
  });

  it("is found beside its header's package", async () => {
    const cwd = folderWith({
      'include/box/box.h': `#include <glib.h>\n${HEADER}`,
      'include/glib.h': '',
      'share/gir-1.0/Kit-1.0.gir': GIR,
      'share/gir-1.0/Other-1.0.gir': GIR.replace('box/box.h', 'other.h'),
    });
    const env = { XDG_DATA_DIRS: cwd };
    const { stderr } = await haft(['gen', 'box/box.h', '-Iinclude', '-l', library()], { cwd, env });
    const found = /^annotations: (.*)/m.exec(stderr)[1].split(', ');
    assert.deepEqual(
      found.filter((file) => file.startsWith(cwd)),
      [path.join(cwd, 'share', 'gir-1.0', 'Kit-1.0.gir')],
    );
  });

  for (const [problem, content, message] of [
    ['is cut short', GIR.slice(0, GIR.indexOf('</class>')), /a\.gir.*no <\/class> on line 27/],
    ['is other XML', '<html/>', /a\.gir has no <namespace>/],
    ['is absent', undefined, /cannot read .*a\.gir/],
  ]) {
    it(`is refused if it ${problem}`, async () => {
      const cwd = folderWith({ 'a.h': HEADER, ...(content && { 'a.gir': content }) });
      const args = ['gen', 'a.h', '-l', library(), '--gir', 'a.gir'];
      assert.match((await haft(args, { cwd, status: 2 })).stderr, message);
    });
  }
});

describe('an umbrella header', () => {
  const files = {
    'include/kit/kit.h': '#include <stdio.h>\n#include <base.h>\n#include <kit/core.h>\n',
    'include/kit.h': '#include <base.h>\n#include <kit/core.h>\n',
    'include/all.h': '#include <stdio.h>\n#include <base.h>\n#include <kit/core.h>\n',
    'include/kit/core.h': 'int kit_sum(void);\n',
    'include/base.h': '#include <base/more.h>\n',
    'include/base/more.h': 'int base_one(void);\nint base_two(void);\n',
  };
  const gen = (header, status) => {
    const library = exporting(['kit_sum', 'base_one', 'base_two']);
    return haft(['gen', header, '-Iinclude', '-l', library], { cwd: folderWith(files), status });
  };

  for (const header of ['kit/kit.h', 'kit.h']) {
    it(`stands for its library's headers and no others, as ${header}`, async () => {
      assert.deepEqual([...declarationsIn((await gen(header)).stdout).keys()], ['kit_sum']);
    });
  }

  it("names the library's own folder, and not that of a dependency", async () => {
    assert.match((await gen('all.h', 2)).stderr, /add --from ".*include.kit"/);
  });
});
