'use strict';
// What `haft gen` makes of each shape of declaration. One header holds them all.
const assert = require('node:assert/strict');
const path = require('node:path');
const {
  compileStrictly,
  countsIn,
  declarationsIn,
  exporting,
  folderWith,
  haft,
} = require('./support');

const TYPES = `
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>
#include <uchar.h>
#include <wchar.h>
#define KIT_OK 0
typedef struct kit_pool kit_pool;
typedef struct kit_job kit_job;
typedef struct kit_font kit_font;
typedef struct kit_cursor_s *kit_cursor;
typedef struct kit_stream kit_stream;
typedef struct kit_fault kit_fault;
typedef struct kit_reply kit_reply;
typedef struct kit_shape kit_shape;
typedef struct { int references; } kit_value;
typedef void KIT_EASY;
typedef void *kit_any;
typedef void *kit_token;
typedef struct kit_node { struct kit_node *next; const char *name; unsigned flags : 3; } kit_node;
typedef struct { double x, y; } kit_point;
typedef struct { const void *data; size_t size; size_t pos; } kit_input;
typedef struct __attribute__((packed)) { char tag; int value; } kit_packed;
typedef enum { KIT_MODE_READ_ONLY = 1, KIT_MODE_APPEND = 1 << 3 } kit_mode;
typedef unsigned char kit_char;
typedef uint32_t kit_id;
typedef int (*kit_visitor)(void *context, const char *text, size_t len);
typedef void kit_logger(int level, const void *data, size_t size);
`;

// The C declaration; its place, then ! for a guess or ? for a question; and its prototype.
const SHAPES = [
  [
    'kit_font *kit_font_init(kit_font *f)',
    'Font.init ?',
    '??? nullable kit_font *kit_font_init(kit_font *f)',
  ],
  [
    'kit_font *kit_font_find_or_create(void)',
    'Font.findOrCreate ?',
    '??? nullable kit_font *kit_font_find_or_create(void)',
  ],
  [
    'int kit_pool_type(kit_pool *p, char16_t unit)',
    'Pool.type',
    'int kit_pool_type(kit_pool *p, char16_t unit)',
  ],
  ['int kit_pipe_close(kit_pool *p)', 'Pool.pipeClose ?', 'int kit_pipe_close(??? kit_pool *p)'],
  [
    'kit_pool *kit_pool_open_pipe(void) __attribute__((malloc(kit_pipe_close)))',
    'Pool.openPipe ?',
    '??? nullable kit_pool *kit_pool_open_pipe(void)',
  ],
  ['kit_pool *kit_pool_new(int size)', 'Pool.new !', 'owned kit_pool *kit_pool_new(int size)'],
  ['void kit_pool_free(kit_pool *)', 'Pool.close !', 'void kit_pool_free(kit_pool *)'],
  [
    'int kit_pool_free_all(kit_pool *p)',
    'Pool.freeAll ?',
    'int kit_pool_free_all(??? kit_pool *p)',
  ],
  [
    'void kit_pool_close_gaps(kit_pool *p)',
    'Pool.closeGaps',
    'void kit_pool_close_gaps(kit_pool *p)',
  ],
  [
    'int kit_pool_put(const char *s, kit_pool *p)',
    'Pool.put',
    'int kit_pool_put(const char *s, kit_pool *p)',
  ],
  [
    'int kit_pool_dump(FILE *f, kit_pool *p)',
    'Pool.dump',
    'int kit_pool_dump(FILE *f, kit_pool *p)',
  ],
  [
    'kit_pool *kit_pool_default(void)',
    'Pool.default ?',
    '??? nullable kit_pool *kit_pool_default(void)',
  ],
  [
    'const kit_pool *kit_pool_empty(void)',
    'Pool.empty !',
    'static nullable kit_pool *kit_pool_empty(void)',
  ],
  [
    'kit_pool *kit_pool_copy(const kit_pool *p)',
    'Pool.copy !',
    'owned kit_pool *kit_pool_copy(const kit_pool *p)',
  ],
  [
    '/** Returns a static pool, which must not be freed. */\nkit_pool *kit_pool_open_shared(void)',
    'Pool.openShared ?',
    '??? nullable kit_pool *kit_pool_open_shared(void)',
  ],
  [
    '__attribute__((malloc)) kit_pool *kit_pool_from_env(void)',
    'Pool.fromEnv !',
    'owned kit_pool *kit_pool_from_env(void)',
  ],
  [
    'void kit_pool_add(kit_pool *p, kit_job *job)',
    'Pool.add ?',
    'void kit_pool_add(kit_pool *p, ??? kit_job *job)',
  ],
  [
    'void kit_pool_use(kit_pool *p, const kit_job *job)',
    'Pool.use !',
    'void kit_pool_use(kit_pool *p, kept const kit_job *job)',
  ],
  [
    'int kit_job_open(kit_pool *p, kit_job **job)',
    'Job.new !',
    'status kit_job_open(parent kit_pool *p, out owned onsuccess kit_job **job)',
  ],
  ['int kit_job_close(kit_job **job)', 'Job.close !', 'int kit_job_close(kit_job **)'],
  [
    'kit_pool *kit_job_pool(kit_job *j)',
    'Job.pool ?',
    '??? nullable kit_pool *kit_job_pool(parent kit_job *j)',
  ],
  ['kit_font *kit_font_create(void)', 'Font.new !', 'owned kit_font *kit_font_create(void)'],
  ['kit_font *kit_font_ref(kit_font *)', 'Font.ref !', 'kit_font *kit_font_ref(kit_font *)'],
  ['void kit_font_unref(kit_font *)', 'Font.close !', 'void kit_font_unref(kit_font *)'],
  [
    'void kit_font_release(kit_font *f)',
    'Font.release ?',
    'void kit_font_release(??? kit_font *f)',
  ],
  [
    'kit_font *kit_job_get_font(kit_job *j)',
    'Job.getFont !',
    'borrowed nullable kit_font *kit_job_get_font(kit_job *j)',
  ],
  [
    'void kit_job_set_font(kit_job *j, kit_font *f)',
    'Job.setFont',
    'void kit_job_set_font(kit_job *j, kit_font *f)',
  ],
  ['kit_cursor kit_cursor_open(void)', 'Cursor.new !', 'owned kit_cursor kit_cursor_open(void)'],
  ['void kit_cursor_close(kit_cursor c)', 'Cursor.close !', 'void kit_cursor_close(kit_cursor)'],
  ['kit_token kit_token_new(void)', 'Token.new !', 'owned kit_token kit_token_new(void)'],
  ['void kit_token_free(kit_token t)', 'Token.close !', 'void kit_token_free(kit_token)'],
  ['kit_stream *kit_read_new(void)', 'KitRead.new !', 'owned kit_read *kit_read_new(void)'],
  ['void kit_read_free(kit_stream *)', 'KitRead.close !', 'void kit_read_free(kit_read *)'],
  ['kit_stream *kit_write_new(void)', 'KitWrite.new !', 'owned kit_write *kit_write_new(void)'],
  ['void kit_write_free(kit_stream *)', 'KitWrite.close !', 'void kit_write_free(kit_write *)'],
  ['int kit_write_flush(kit_stream *)', 'KitWrite.flush', 'int kit_write_flush(kit_write *)'],
  ['int kit_stream_tell(kit_stream *)', 'Stream.tell', 'int kit_stream_tell(kit_stream *)'],
  ['kit_node *kit_node_new(void)', 'Node.new !', 'owned kit_node *kit_node_new(void)'],
  ['void kit_node_free(kit_node *)', 'Node.close !', 'void kit_node_free(kit_node *)'],
  [
    'kit_node *kit_node_new_child(kit_node *n)',
    'Node.newChild ?',
    '??? nullable kit_node *kit_node_new_child(parent kit_node *n)',
  ],
  ['int kit_input_skip(kit_input *in)', 'Input.skip', 'int kit_input_skip(kit_input *in)'],
  ['KIT_EASY *kit_easy_init(void)', 'Easy.new !', 'owned KIT_EASY *kit_easy_init(void)'],
  ['void kit_easy_cleanup(KIT_EASY *e)', 'Easy.close !', 'void kit_easy_cleanup(KIT_EASY *)'],
  [
    'int kit_easy_read(KIT_EASY *e, void *buf, int len)',
    'Easy.read !',
    'int kit_easy_read(KIT_EASY *e, void *buf, int len = length(buf))',
  ],
  ['kit_any kit_slab_alloc(int n)', 'functions.slabAlloc ?', '??? kit_any kit_slab_alloc(int n)'],
  ['void kit_slab_free(kit_any p)', 'functions.slabFree ?', 'void kit_slab_free(??? kit_any p)'],
  ['kit_any kit_page_alloc(int n)', 'functions.pageAlloc ?', '??? kit_any kit_page_alloc(int n)'],
  ['void kit_page_free(kit_any p)', 'functions.pageFree ?', 'void kit_page_free(??? kit_any p)'],
  ['void kit_fault_free(kit_fault *)', 'Fault.close !', 'void kit_fault_free(kit_fault *)'],
  [
    'kit_font *kit_font_open_file(const char *path, kit_fault **error)',
    'Font.openFile !',
    'owned nullable kit_font *kit_font_open_file(const char *path, out owned nullable kit_fault **error)',
  ],
  [
    'kit_font *kit_font_open_default(kit_pool **pool)',
    'Font.openDefault ?',
    'owned kit_font *kit_font_open_default(??? out nullable kit_pool **pool)',
  ],
  [
    'kit_font *kit_font_new_memory(const void *data, size_t size)',
    'Font.newMemory !',
    'owned kit_font *kit_font_new_memory(kept const void *data, size_t size = length(data))',
  ],
  [
    'kit_font *kit_fontwrap(void *data, size_t size) __attribute__((malloc(kit_font_unref)))',
    'Font.fontwrap ?',
    'owned kit_font *kit_fontwrap(??? void *data, size_t size)',
  ],
  [
    'void kit_job_take_font(kit_job *j, kit_font *f)',
    'Job.takeFont ?',
    'void kit_job_take_font(kit_job *j, ??? kit_font *f)',
  ],
  [
    'void kit_job_set0_key(kit_job *j, uint8_t *key, size_t len)',
    'Job.set0Key ?',
    'void kit_job_set0_key(kit_job *j, ??? uint8_t *key, size_t len)',
  ],
  [
    'void kit_job_setbuffer(kit_job *j, char *buf, size_t len)',
    'Job.setbuffer ?',
    'void kit_job_setbuffer(kit_job *j, ??? char *buf, size_t len)',
  ],
  ['void kit_job_vfree(kit_job *j)', 'Job.vfree ?', 'void kit_job_vfree(??? kit_job *j)'],
  [
    'void kit_job_destroy_with(kit_job *j, const kit_pool *p)',
    'Job.destroyWith ?',
    'void kit_job_destroy_with(??? kit_job *j, const kit_pool *p)',
  ],
  ['void kit_job_clear(kit_job *j)', 'Job.clear', 'void kit_job_clear(kit_job *j)'],
  ['void kit_reply_clear(kit_reply *r)', 'Reply.clear ?', 'void kit_reply_clear(??? kit_reply *r)'],
  [
    'void kit_reply_read_close(kit_reply *r, int how)',
    'Reply.readClose ?',
    'void kit_reply_read_close(??? kit_reply *r, int how)',
  ],
  ['void kit_reply_unref(kit_reply *r)', 'Reply.unref ?', 'void kit_reply_unref(??? kit_reply *r)'],
  ['kit_shape *kit_shape_new(void)', 'Shape.new ?', '??? nullable kit_shape *kit_shape_new(void)'],
  ['void kit_shape_unref(kit_shape *)', 'Shape.close !', 'void kit_shape_unref(kit_shape *)'],
  [
    'kit_shape *kit_shape_ref_sink(kit_shape *s)',
    'Shape.ref !',
    'kit_shape *kit_shape_ref_sink(kit_shape *)',
  ],
  [
    'kit_value *kit_value_copy(const kit_value *v)',
    'Value.copy ?',
    '??? nullable kit_value *kit_value_copy(const kit_value *v)',
  ],
  [
    'void kit_value_delete(kit_value *v)',
    'Value.delete ?',
    'void kit_value_delete(??? kit_value *v)',
  ],
  [
    'void kit_job_feed(kit_job *j, const kit_input *inputs)',
    'Job.feed ?',
    'void kit_job_feed(kit_job *j, ??? const kit_input *inputs)',
  ],

  [
    'bool kit_test(kit_mode, kit_id, long unsigned int)',
    'functions.test',
    'bool kit_test(kit_mode, kit_id, unsigned long)',
  ],
  ['char const*kit_version()', 'functions.version', 'nullable const char *kit_version(void)'],
  [
    '__attribute__((returns_nonnull)) const char *kit_name(void)',
    'functions.name',
    'const char *kit_name(void)',
  ],
  ['char *kit_describe(void)', 'functions.describe ?', '??? nullable char *kit_describe(void)'],
  [
    'char *kit_format(int n) __attribute__((__malloc__))',
    'functions.format !',
    'nullable owned char *kit_format(int n)',
  ],
  [
    'const kit_char *kit_label(void)',
    'functions.label',
    'nullable const kit_char *kit_label(void)',
  ],
  [
    'int kit_link(const char *from, const char *to) __attribute__((nonnull(1)))',
    'functions.link !',
    'int kit_link(const char *from, nullable const char *to)',
  ],
  [
    'int kit_parse(const char *s, int len)',
    'functions.parse !',
    'int kit_parse(const char *s, int len = length(s))',
  ],
  [
    'int kit_load(const char *path, size_t block_size)',
    'functions.load',
    'int kit_load(const char *path, size_t block_size)',
  ],
  [
    'int kit_define(const char *zName, int nArg)',
    'functions.define',
    'int kit_define(const char *zName, int nArg)',
  ],
  [
    'int kit_sum(const void *, size_t)',
    'functions.sum !',
    'int kit_sum(const void *data, size_t = length(data))',
  ],
  [
    'void kit_random(int n, void *out)',
    'functions.random !',
    'void kit_random(int n = length(out), void *out)',
  ],
  [
    'int kit_pack(uint8_t *dest, size_t *dest_len)',
    'functions.pack ?',
    'int kit_pack(uint8_t dest[???], inout size_t *dest_len = length(dest))',
  ],
  [
    'void kit_fill(void *p, size_t size, size_t nmemb)',
    'functions.fill !',
    'void kit_fill(void p[size * nmemb], size_t size, size_t nmemb)',
  ],
  [
    'void kit_key(const uint8_t key[4 * 8])',
    'functions.key',
    'void kit_key(const uint8_t key[32])',
  ],
  [
    'void kit_wipe(char *p, int mode, int room) __attribute__((access(write_only, 1, 3)))',
    'functions.wipe',
    'void kit_wipe(char *p, int mode, int room = length(p))',
  ],
  [
    'void kit_strfreev(char **strings)',
    'functions.strfreev ?',
    'void kit_strfreev(??? char **strings)',
  ],
  [
    'void kit_receive(char **buffer)',
    'functions.receive ?',
    'void kit_receive(??? out nullable char **buffer)',
  ],
  [
    'int kit_truncate(const char *name, off_t length)',
    'functions.truncate',
    'int kit_truncate(const char *name, off_t length)',
  ],
  [
    'int kit_test_at(const uint8_t *sig, size_t start)',
    'functions.testAt ?',
    'int kit_test_at(const uint8_t sig[???], size_t start)',
  ],
  [
    'int kit_memcmp(const void *a, const void *b, size_t n)',
    'functions.memcmp !',
    'int kit_memcmp(const void a[n], const void b[n], size_t n)',
  ],
  [
    'int kit_encode(uint8_t *to, const uint8_t *from, int n)',
    'functions.encode ?',
    'int kit_encode(uint8_t to[???], const uint8_t *from, int n = length(from))',
  ],
  [
    'int kit_derive(const uint8_t *salt, size_t saltlen, int n)',
    'functions.derive !',
    'int kit_derive(const uint8_t *salt, size_t saltlen = length(salt), int n)',
  ],
  [
    'int kit_shrink(size_t in_size, const uint8_t *in_data, size_t *out_size)',
    'functions.shrink !',
    'int kit_shrink(size_t in_size = length(in_data), const uint8_t *in_data, out size_t *out_size)',
  ],
  [
    'void kit_blit(uint32_t *bits, int stride)',
    'functions.blit ?',
    'void kit_blit(uint32_t bits[???], int stride)',
  ],
  ['void kit_poke(void *p)', 'functions.poke ?', 'void kit_poke(void p[???])'],
  ['void kit_wide(const wchar_t *s)', 'functions.wide', 'void kit_wide(const wchar_t *s)'],
  [
    'void kit_plot(const kit_point *points, int num_points)',
    'functions.plot !',
    'void kit_plot(const kit_point *points, int num_points = length(points))',
  ],
  [
    'void kit_get_weights(double *weights)',
    'functions.getWeights ?',
    'void kit_get_weights(double weights[???])',
  ],
  ['void kit_get_size(int *width)', 'functions.getSize !', 'void kit_get_size(out int *width)'],
  [
    'void kit_rotate(kit_point *point)',
    'functions.rotate !',
    'void kit_rotate(inout kit_point *point)',
  ],
  ['kit_point kit_mid(kit_point a)', 'functions.mid', 'kit_point kit_mid(kit_point a)'],
  ['int kit_unpack(kit_packed p)', 'functions.unpack', 'int kit_unpack(kit_packed p)'],
  [
    'void kit_get_blob(const void **blob, size_t *size)',
    'functions.getBlob !',
    'void kit_get_blob(out nullable const void **blob, out size_t *size = length(blob))',
  ],
  [
    'int kit_run(int argc, const char *const *argv)',
    'functions.run !',
    'int kit_run(int argc = length(argv), const char **argv)',
  ],
  [
    'const void *kit_job_data(kit_job *j)',
    'Job.data !',
    'nullable jobData kit_job_data(kit_job *j)',
  ],
  ['size_t kit_job_size(kit_job *j)', 'Job.size', 'size_t kit_job_size(kit_job *j)'],
  [
    'int kit_each(kit_visitor visit, void *context)',
    'functions.each !',
    'int kit_each(kit_visitor visit, void *context = context)',
  ],
  [
    'void kit_set_log(kit_logger *log)',
    'functions.setLog !',
    'void kit_set_log(kept nullable kit_logger log)',
  ],
  [
    'void kit_job_set_user_data(kit_job *j, void *data, void (*destroy)(void *))',
    'Job.setUserData !',
    'void kit_job_set_user_data(kit_job *j, kept nullable userData data, void (*)(void *) = release)',
  ],
  [
    'int kit_print(const char *format, ...)',
    'functions.print ?',
    '??? int kit_print(const char *format, ...)',
  ],
  ['int kit_vprint(va_list list)', 'functions.vprint ?', 'int kit_vprint(??? va_list list)'],
  ['long double kit_precise(void)', 'functions.precise ?', '??? long double kit_precise(void)'],
  ['void *kit_alloc(size_t size)', 'functions.alloc ?', '??? void *kit_alloc(size_t size)'],
  ['int kit_old(void) __asm__("kit_old_v2")', 'functions.old', 'int kit_old_v2(void)'],
];

const REST = `
int kit_absent(void);
static inline int kit_twice(int n) { struct { int a; } s = { n }; return ({ s.a * 2; }); }
static inline void kit_value_decref(kit_value *v) { if (!--v->references) kit_value_delete(v); }
extern const char kit_banner[];
extern char *kit_zones[2];
enum { KIT_FIRST = 'a', KIT_SECOND };
#define KIT_MASK (~0u << 4)
#define KIT_HUGE (0ULL - 1)
#define KIT_SIZE sizeof(kit_point)
#define KIT_RATIO (1 / 4.0)
#define KIT_TEXT "one " KIT_QUOTE(KIT_OK) "\\x21"
#define KIT_SENTINEL ((kit_visitor)-1)
#define KIT_QUOTE(x) #x
#define KIT_CALL kit_version()
#define KIT_BROKEN (1 +)
#define KIT_OPEN KIT_QUOTE(
#define KIT_STAMP __TIME__
`;

describe('haft gen', () => {
  const symbolOf = (prototype) => /(kit_\w+)\(/.exec(prototype)[1];
  let cwd, library, text, summary, declarations;

  before(async () => {
    cwd = folderWith({ 'kit.h': TYPES + SHAPES.map(([c]) => `\n${c};\n`).join('') + REST });
    library = exporting([
      // A real library finds these in C's, and this one would only under a sanitizer.
      'fopen',
      'fclose',
      'kit_banner',
      'kit_zones',
      ...SHAPES.map(([, , prototype]) => symbolOf(prototype)),
    ]);
    await haft(['gen', 'kit.h', '-l', library, '-o', 'kit.ts'], { cwd });
    ({ stdout: text, stderr: summary } = await haft(['gen', 'kit.h', '-l', library], { cwd }));
    declarations = declarationsIn(text);
  });

  for (const [c, place, prototype] of SHAPES) {
    it(`binds ${c.split('\n').at(-1)}`, () => {
      const found = declarations.get(symbolOf(prototype));
      const mark = found.active ? (found.guessed ? ' !' : '') : ' ?';
      assert.deepEqual([`${found.owner}.${found.key}${mark}`, found.prototype], [place, prototype]);
    });
  }

  it('brings types and variables along', () => {
    for (const line of [
      "kit_id: 'uint32_t'",
      "kit_char: 'utf8'",
      "kit_packed: struct({ tag: 'char', value: 'int' }, { packed: true })",
      "kit_mode: enumeration('unsigned int', { readOnly: 1, append: 8 })",
      "kit_point: struct({ x: 'double', y: 'double' })",
      "kit_visitor: callback('int (void *context = context, nullable const char *text, size_t len = length(text))'",
      "kit_logger: callback('void (int level, const void *data, size_t size = length(data))')",
      "jobData: bytes({ length: 'size_t kit_job_size(kit_job *)' })",
      "fields: { next: 'ignored void *', name: 'nullable const char *' }",
      "data: 'kept const void *'",
      "size: 'size_t = length(data)'",
      "banner: 'const char kit_banner[]'",
      "zones: 'char *kit_zones[2]'",
    ]) {
      assert.ok(text.includes(line), line);
    }
  });

  it('writes a module that compiles, loads and passes check', async () => {
    await compileStrictly(cwd, ['kit.ts']);
    assert.deepEqual(require(path.join(cwd, 'kit.js')).constants, {
      KIT_OK: 0,
      KIT_MASK: 0xfffffff0,
      KIT_HUGE: 2n ** 64n - 1n,
      KIT_SIZE: 16,
      KIT_RATIO: 0.25,
      KIT_TEXT: 'one KIT_OK!',
      KIT_SENTINEL: -1,
      KIT_FIRST: 97,
      KIT_SECOND: 98,
    });
    const { stderr } = await haft(['check', 'kit.ts', '--header', 'kit.h'], { cwd });
    assert.match(stderr, /^Checked \d+ symbols: 0 mismatches, 0 warnings/);
  });

  it('accounts for everything', () => {
    const { functions, constants } = countsIn(summary);
    const marked = (mark) => SHAPES.filter(([, place]) => place.endsWith(mark)).length;
    assert.equal(functions.total, SHAPES.length + 3);
    // Who owns a new shape is a question, so its close and ref are of no use yet.
    assert.equal(functions['waiting for a word on the function that gives its handle'], 2);
    assert.equal(functions['bound, with a guess'], marked('!') - 2);
    assert.equal(functions.bound, SHAPES.length - marked('!') - marked('?'));
    assert.equal(functions['left: not exported by the library'], 1);
    assert.equal(functions['left: inline, so not in the library'], 2);
    assert.equal(constants.total, 14);
    assert.equal(declarations.get('kit_absent').active, false);
    assert.equal(declarations.get('kit_twice').active, false);
    for (const name of ['KIT_QUOTE', 'KIT_CALL', 'KIT_BROKEN', 'KIT_OPEN', 'KIT_STAMP']) {
      assert.match(text, new RegExp(`^// - ${name}: `, 'm'));
    }
  });

  it('writes the same text every time, wherever it is run', async () => {
    const { stdout } = await haft(['gen', path.join(cwd, 'kit.h'), '-l', library]);
    assert.equal(stdout, text);
  });

  it('filters by name, and keeps the destructors of what is left', async () => {
    const filters = ['--only', 'kit_pool_*', '--only', '*_MASK', '--skip', 'kit_*_f*'];
    const { stdout, stderr } = await haft(['gen', 'kit.h', '-l', library, ...filters], { cwd });
    const names = [...declarationsIn(stdout).keys()];
    const others = names.filter((name) => !/^kit_pool_[^f]/.test(name));
    assert.deepEqual(others, ['kit_pool_free', 'fopen', 'fclose', 'kit_job_close']);
    assert.deepEqual(stdout.match(/KIT_\w+(?=: \d)/g), ['KIT_MASK']);
    const { functions } = countsIn(stderr);
    assert.equal(functions.total, SHAPES.length + 3);
    assert.equal(
      functions['left: filtered out'],
      functions.total - names.filter((name) => name.startsWith('kit_')).length,
    );

    const typo = await haft(['gen', 'kit.h', '-l', library, '--only', 'kid_*'], { cwd, status: 2 });
    assert.match(typo.stderr, /--only kid_\* matches no name/);
  });

  it('drops the prefix that it is told to', async () => {
    const args = ['gen', 'kit.h', '-l', library, '--only', 'kit_get_size', '--prefix', 'kit_get_'];
    const { stdout } = await haft(args, { cwd });
    assert.equal(declarationsIn(stdout).get('kit_get_size').key, 'size');
  });

  it('takes the headers that are included with quotes, and others with --from', async () => {
    const cwd = folderWith({
      'all.h': '#include "parts/a.h"\n#include <parts/b.h>\n#include <stdio.h>\n',
      'none.h': '#include <parts/b.h>\n',
      'parts/a.h': 'int kit_test(void);\n',
      'parts/b.h': 'int kit_sum(void);\n',
    });
    const namesWith = async (...flags) => {
      const { stdout } = await haft(['gen', 'all.h', '-I.', '-l', library, ...flags], { cwd });
      return [...declarationsIn(stdout).keys()];
    };
    assert.deepEqual(await namesWith(), ['kit_test']);
    const umbrella = await haft(['gen', 'none.h', '-I.', '-l', library], { cwd, status: 2 });
    assert.match(umbrella.stderr, /none\.h declares nothing.*--from ".*parts"/);
    assert.deepEqual(await namesWith('--from', 'parts'), ['kit_test', 'kit_sum']);
  });
});
