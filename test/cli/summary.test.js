'use strict';
// The summary of `haft gen` says that a function waits for one word only if one word will do.
const assert = require('node:assert/strict');
const { countsIn, declarationsIn, exporting, folderWith, haft } = require('./support');

const TYPES = `
#include <stddef.h>
typedef struct su_box su_box;
typedef struct su_part su_part;
typedef struct { unsigned len; unsigned kind; } su_head;
typedef struct { void *data; size_t size; } su_slice;
typedef void (*su_visit)(su_box *box, su_part *part, void *user);
`;
const BOX = 'su_box *su_box_new(void); void su_box_free(su_box *box);';
const HANDLE = 'waiting for a word on the function that gives its handle';
const OWNER = 'waiting for an ownership word';
const GUESSED = 'bound, with a guess';

async function gen(functions, ...answers) {
  const cwd = folderWith({ 'su.h': TYPES + functions });
  const library = exporting(functions.match(/su_\w+(?=\()/g));
  const flags = answers.flatMap((each) => ['--answer', each]);
  const { stdout, stderr } = await haft(
    ['gen', 'su.h', '-l', library, '--prefix', 'su_', ...flags],
    { cwd },
  );
  const { total: _total, ...rows } = countsIn(stderr).functions;
  return { rows, text: stdout, declarations: declarationsIn(stdout) };
}

describe('the summary of haft gen', () => {
  for (const [what, functions, expected] of [
    [
      'a new object whose class has no destructor, and what needs that object',
      'su_box *su_box_make(void); int su_box_weight(su_box *box);',
      {
        'left: a word, and perhaps a destructor for its class': 1,
        'left: takes a handle that needs more than a word': 1,
      },
    ],
    [
      'an object that is only lent, which needs no destructor',
      'su_box *su_current_box(void); int su_box_weight(su_box *box);',
      { [OWNER]: 1, [HANDLE]: 1 },
    ],
    [
      'a slice whose `free` has a longer name',
      'void su_freecode(su_slice *slice); int su_compile(su_slice *slice);',
      { [GUESSED]: 1, 'waiting for a size or a direction': 1 },
    ],
    [
      'a function that needs a word for its handle too',
      'su_box *su_current_box(void); char *su_box_label(su_box *box);',
      { [OWNER]: 1, 'left: a word of its own, and a handle that cannot be had yet': 1 },
    ],
    [
      'a handle that is two answers away',
      'su_box *su_current_box(void); su_part *su_box_get_part(su_box *box); int su_part_weight(su_part *part);',
      {
        [OWNER]: 1,
        'left: a word of its own, and a handle that cannot be had yet': 1,
        'left: takes a handle that needs more than a word': 1,
      },
    ],
    [
      'blanks that one answer fills',
      `su_box *su_box_new(char **error); void su_box_free(su_box *box); void su_box_shake(su_box *box, char **error);`,
      { [OWNER]: 2, [HANDLE]: 1 },
    ],
    [
      'a handle that comes only to a callback of its own methods',
      'void su_box_each(su_box *box, su_visit visit, void *user); int su_part_weight(su_part *part);',
      { 'left: takes a handle that nothing here gives': 2 },
    ],
    [
      'a handle that comes to a callback which can be set',
      `${BOX} void su_box_each(su_box *box, su_visit visit, void *user); int su_part_weight(su_part *part);`,
      { bound: 1, [GUESSED]: 3 },
    ],
    [
      'sizes that no parameter gives',
      'int su_play(const short *ptr, long frames); int su_peek(void *iter); int su_match(const su_head *head, const unsigned char *packet);',
      { 'left: a size that no parameter gives': 3 },
    ],
    [
      'sizes that a constant or the parameters give',
      'int su_mix(float *pcm, int frames, int channels); int su_unlock(const unsigned char *key);',
      { 'waiting for a size or a direction': 2 },
    ],
    [
      'memory that needs a type',
      'int su_reserve(su_slice *slices, int n_slices);',
      { 'left: a word, and a type that says how its memory is freed or viewed': 1 },
    ],
  ]) {
    it(`counts ${what}`, async () => assert.deepEqual((await gen(functions)).rows, expected));
  }

  it('counts a constructor that waits only for the name of its destructor', async () => {
    const functions =
      'su_box *su_box_open(void); void su_box_quit(su_box *box); int su_box_weight(su_box *box);';
    const before = await gen(functions);
    assert.equal(before.rows[OWNER], 1);
    assert.equal(before.rows[HANDLE], 1);
    assert.match(before.text.replace(/\n *\/\/ +/g, ' '), /--answer close:su_box=FUNCTION/);
    const after = await gen(functions, 'close:su_box=su_box_quit');
    assert.deepEqual(after.rows, { bound: 2, [GUESSED]: 1 });
  });

  it('takes `nothing` for the size of a string, but not of a buffer', async () => {
    const functions = 'int su_listen(const char *, int); int su_fill(char *, int);';
    const { declarations } = await gen(functions, 'size=nothing');
    assert.equal(declarations.get('su_listen').prototype, 'int su_listen(const char *data, int n)');
    assert.equal(declarations.get('su_fill').active, false);
  });

  it('takes a `const void *` for the class that a .gir names', async () => {
    const gir = `<repository><namespace name="Su" c:identifier-prefixes="Su">
      <record name="Box" c:type="su_box"/>
      <function name="hash" c:identifier="su_hash"><return-value><type name="gint"/></return-value><parameters>
      <parameter name="key" transfer-ownership="none"><type name="Box" c:type="gconstpointer"/></parameter>
      </parameters></function></namespace></repository>`;
    const cwd = folderWith({ 'su.h': `${TYPES}int su_hash(const void *key);`, 'su.gir': gir });
    const args = ['gen', 'su.h', '-l', exporting(['su_hash']), '--gir', 'su.gir'];
    const { stdout } = await haft(args, { cwd });
    assert.equal(declarationsIn(stdout).get('su_hash').prototype, 'int su_hash(const su_box *key)');
  });
});
