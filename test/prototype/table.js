// Prototypes, each with the arguments that it takes and the result that it gives. Both the checker
// and the compiler are held to every row. The named types and the aliases are in vocabulary.js.

const each = (prototypes, parameters, result) =>
  prototypes.map((prototype) => [prototype, parameters, result]);
const identities = (types, going, coming) =>
  each(
    types.split(', ').map((type) => `${type} f(${type})`),
    `[${going}]`,
    coming,
  );
const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(', ');
const padded = (before, filler, after) =>
  before + filler.repeat((2000 - before.length - after.length) / filler.length) + after;

const functions = {
  'pasted spellings': [
    ...each(
      [
        'int f(const char *s)',
        'int f(const char*s)',
        'int f(const char* s)',
        'int f(const char * s)',
        'int f(char const *)',
        'int f(char const*const s)',
        'int f(const char *restrict s)',
        'int f(const char *__restrict __s)',
        'int f(const char *__restrict__)',
        'int f(const char *_Nonnull s)',
        'int f(const char *_Nullable restrict s)',
        'int f(const volatile char *s)',
        'int f(register const char *s)',
        'int f(const char s[])',
        'extern int f(const char *);',
        '  int  f ( const  char  *  s ) ;  ',
        'int\nf(const char *s)\n',
        'int\tf(const\tchar\t*s)',
        'int\r\nf(\r\n  const char *s\r\n);\r\n',
        'int\u00a0f(const\u00a0char\u00a0*s)',
        'int f(const \\\n char *s)',
        'int f(const char *s /* a, (b) "c */)',
        '/** Does. */ int/**/f(const char *s); // see g(x, y)',
        'int f( // first, /* not a block\n const char *s // last\r\n)',
        'int f(const char * /* // */ s)',
        'int (f)(const char *s)',
        'int (*f)(const char *s)',
        'extern int (* const f) (const char *s);',
        '[[deprecated]] int f(const char *s)',
        '[[deprecated("a, b)")]] [[nodiscard]] int f([[maybe_unused]] const char *s)',
        '__attribute__((visibility("default"))) int f(const char *s)',
        'int __attribute__ ((cold)) f(const char *s __attribute__((unused)))',
        'int f(const char *s) __attribute__ ((__nonnull__ (1, 2))) __attribute__((pure));',
        '__declspec(dllimport) int f(const char *s)',
        '__extension__ extern int f (const char *__s) __THROW __nonnull ((1, 2)) __wur;',
        'int f(const char *s) LIB_PRINTF(1, 2) LIB_DEPRECATED("a = b");',
      ],
      '[string]',
      'number',
    ),
    ...each(
      ['void f()', 'void f(void)', 'void f( void );', 'void f(\n)', '_Noreturn void f(/* none */)'],
      '[]',
      'void',
    ),
    ['char*f(unchecked char*s)', '[Memory]', 'string'],
    ['int f(int,double,bool)', '[number, number, boolean]', 'number'],
    [
      'int f(struct db *, const struct point *p, union number, enum format)',
      '[Db, PointIn, NumberIn, Format]',
      'number',
    ],
    ['struct point f(db const *const)', '[Db]', 'Point'],
    [
      'size_t f(out void ptr[restrict .size * .n], size_t size, size_t n)',
      '[Integer, Integer]',
      '[number, Buffer]',
    ],
    [
      'int f(out void value[restrict *.n], inout unsigned *restrict n)',
      '[number]',
      '[number, Buffer]',
    ],
    [
      'int f(const uint8_t key[static 32], char *const argv[])',
      '[Memory, readonly string[]]',
      'number',
    ],
  ],

  'names that look like words or types': [
    ['int f(int out, db *parent, int status)', '[number, Db, number]', 'number'],
    ['int f(unsigned out, long in, double async)', '[number, Integer, number]', 'number'],
    ['void f(out int *out, const char *nullable, int ignored)', '[string, number]', 'number'],
    ['status f(status status, size_t count, db *db)', '[number, Integer, Db]', 'void'],
    ['int async(int errno)', '[number]', 'number'],
    ['unsigned ignored(unsigned size_t)', '[number]', 'number'],
    ['void f(const void *length, int context = length(length))', '[Memory]', 'void'],
    ['int constant(int integer, int outer, long longer)', '[number, number, Integer]', 'number'],
  ],

  numbers: [
    ...identities('bool, _Bool', 'boolean', 'boolean'),
    ...identities(
      'char, signed char, unsigned char, char unsigned, short, short int, unsigned short, signed short int, int, signed, unsigned, unsigned int, int unsigned, const int, unsigned const, int8_t, uint8_t, int16_t, uint16_t, int32_t, uint32_t, wchar_t, mode_t, pid_t, uid_t, gid_t, float, double',
      'number',
      'number',
    ),
    ...identities(
      'long, long int, signed long, unsigned long, long unsigned int, size_t, ssize_t, off_t, ptrdiff_t, intptr_t, uintptr_t, time_t, uLong, uLongf',
      'Integer',
      'number',
    ),
    ...identities(
      'int64_t, uint64_t, long long, long long int, long int long, long const long, unsigned long long, long long unsigned int, intmax_t, uintmax_t',
      'Integer',
      'bigint',
    ),
    ['format f(format)', '[Format]', 'Format'],
    ['mode f(mode)', '[ModeIn]', 'Mode'],
    ['void f(in const time_t *, in format *, in uint8_t *)', '[Integer, Format, number]', 'void'],
    [
      'double f(double, out int *, out int64_t *, out bool *, out mode *)',
      '[number]',
      '[number, number, bigint, boolean, Mode]',
    ],
    ['void f(inout uint64_t *)', '[Integer]', 'bigint'],
    ['void f(out uint8_t *)', '[]', 'number'],
    ['const int *f(void)', '[]', 'number'],
    ['nullable format *f(void)', '[]', 'Format | null'],
  ],

  strings: [
    ['nullable const char *f(nullable const char *)', '[string | null]', 'string | null'],
    ['owned xmlChar *f(const xmlChar *, const utf8 *)', '[string, string]', 'string'],
    ['void f(in char *, kept const char *s, int = length(s))', '[string, string]', 'void'],
    ['charp f(unchecked const charp)', '[Memory]', 'string'],
    ['void f(out const char **, out nullable owned char **)', '[]', '[string, string | null]'],
    ['void f(out char buffer[n], size_t n)', '[Integer]', 'string'],
    [
      'char **f(const char **, nullable char *const *)',
      '[readonly string[], readonly (string | null)[]]',
      'string[]',
    ],
    ['nullable char **f(out int * = length(return))', '[]', '(string | null)[]'],
    ['void f(out owned char ***)', '[]', 'string[]'],
  ],

  buffers: [
    ['uLong f(uLong, const Bytef *buf, unsigned len = length(buf))', '[Integer, Memory]', 'number'],
    ['void f(voidpc p, size_t size, size_t = length(p) / size)', '[Memory, Integer]', 'void'],
    ['void f(void *p, int = length( p )/4)', '[Memory]', 'void'],
    [
      'void f(nullable unchecked int8_t *, unchecked signed char *)',
      '[Memory | null, Memory]',
      'void',
    ],
    [
      'void f(uint8_t key[KEY], void data[height * stride], int height, int stride)',
      '[Memory, Memory, number, number]',
      'void',
    ],
    [
      'void f(double v[3], float w[2][2], short s[1], uint16_t u[1])',
      '[Float64Array, Float32Array, Int16Array, Uint16Array]',
      'void',
    ],
    [
      'void f(int a[1], unsigned b[1], int64_t c[1], size_t d[1])',
      '[Int32Array, Uint32Array, BigInt64Array, BigUint64Array]',
      'void',
    ],
    ['void f(const double *v, int = length(v))', '[Float64Array | readonly number[]]', 'void'],
    ['void f(in int64_t v[2])', '[BigInt64Array | readonly Integer[]]', 'void'],
    ['void f(const format v[2])', '[Int32Array | readonly number[]]', 'void'],
    ['status f(Bytef *dest, inout uLongf *n = length(dest))', '[Memory]', 'number'],
    [
      'void f(out uint8_t md[32], out double v[2], out void raw[4])',
      '[]',
      '[Buffer, Float64Array, Buffer]',
    ],
    ['status f(out Bytef dest[n], inout uLongf *n)', '[Integer]', 'Buffer'],
    ['status f(out int dest[2 * n], inout int *n)', '[number]', 'Int32Array'],
    ['status f(out uint8_t md[64], out unsigned * = length(md))', '[]', 'Buffer'],
    ['ssize_t f(out void p[n], size_t n) __nonnull ((1)) = length(p)', '[Integer]', 'Buffer'],
    [
      'errno ssize_t read(int, out void buf[n], size_t n) = length(buf);',
      '[number, Integer]',
      'Buffer',
    ],
    ['count f(out char buf[64], size_t = length(buf)) = length(buf)', '[]', 'string'],
    ['owned uint8_t *f(out size_t * = length(return))', '[]', 'Buffer'],
    ['nullable const float *f(out int *n = length(return))', '[]', 'Float32Array | null'],
    ['void f(out owned uint8_t **data, out size_t * = length(data))', '[]', 'Buffer'],
    ['size_t f(in uint8_t **dst, inout size_t * = length(dst))', '[Memory]', '[number, number]'],
    ['void f(in const char **src, inout size_t * = length(src))', '[string]', 'number'],
  ],

  structs: [
    ['point f(point, number)', '[PointIn, NumberIn]', 'Point'],
    [
      'nullable point *f(nullable const point *, in point *)',
      '[PointIn | null, PointIn]',
      'Point | null',
    ],
    ['void f(out point *, inout number *)', '[NumberIn]', '[Point, Number]'],
    [
      'void f(const point *p, int = length(p), unchecked const point *)',
      '[readonly PointIn[], readonly PointIn[]]',
      'void',
    ],
    ['void f(inout point p[2], out point q[2])', '[readonly PointIn[]]', '[Point[], Point[]]'],
    ['void f(inout point *p, size_t = length(p))', '[readonly PointIn[]]', 'Point[]'],
    ['const point *f(out int * = length(return))', '[]', 'Point[]'],
    [
      'nullable const wchar_t *f(out wchar_t **, out wchar_t *)',
      '[]',
      '[string | null, string, number]',
    ],
  ],

  handles: [
    ['owned stmt *f(parent db *, nullable kept latest stmt *)', '[Db, Stmt | null]', 'Stmt'],
    ['void f(db *, key int option, ... kept latest const char *)', '[Db, number, string]', 'void'],
    [
      'void f(key format, key mode key, key const char *, nullable key stmt *, kept latest db *)',
      '[Format, ModeIn, string, Stmt | null, Db]',
      'void',
    ],
    ['void f(key volatile int, key kept latest const char *key)', '[number, string]', 'void'],
    ['int key(int key, key *a = NULL, key const *b = NULL)', '[number]', 'number'],
    ['lasting f(db *, invalidates stmt *, parent fd)', '[Db, Stmt, Fd]', 'Buffer'],
    [
      'borrowed nullable dbPtr f(sibling invalidates stmt *, consumed always dbPtr)',
      '[Stmt, Db]',
      'Db | null',
    ],
    ['status f(owned out db **, out nullable static stmt **)', '[]', '[Db, Stmt | null]'],
    ['owned fd f(fd, out owned fd *)', '[Fd]', '[Fd, Fd]'],
    ['void f(out owned fd pair[2], fd *all, int = length(all))', '[readonly Fd[]]', 'Fd[]'],
    ['void f(consumed stmt **all, int = length(all))', '[readonly Stmt[]]', 'void'],
    ['status f(out owned stream *)', '[]', 'Stream'],
    [
      'static stmt **f(db **, nullable stmt *all[])',
      '[readonly Db[], readonly (Stmt | null)[]]',
      'Stmt[]',
    ],
  ],

  'arrays of pointers': [
    [
      'void f(nullable const void *const *all, const int *lengths = length(all[]), int = length(all))',
      '[readonly (Memory | null)[]]',
      'void',
    ],
    [
      'void f(unchecked float *const planes[], const blob rows[])',
      '[readonly Float32Array[], readonly Memory[]]',
      'void',
    ],
    [
      'point **f(const point *const *, nullable const point *list[])',
      '[readonly PointIn[], readonly (PointIn | null)[]]',
      'Point[]',
    ],
  ],

  'wide text': [
    [
      'const char16_t *f(const char16_t *, in char32_t *)',
      '[string | Uint16Array, string | Uint32Array]',
      'string',
    ],
    [
      'void f(const wchar_t *, unchecked char16_t *)',
      '[string | Int32Array | readonly number[], Uint16Array]',
      'void',
    ],
    [
      'char32_t f(out char16_t a[8], out wchar_t b[8], out char32_t **)',
      '[]',
      '[number, string, Int32Array, string]',
    ],
  ],

  arithmetic: [
    ['void f(out uint8_t c[(n+16)/2 - 1], inout int *n)', '[number]', 'Buffer'],
    ['void f(const point *p, int = (length(p) + 1) * 2)', '[readonly PointIn[]]', 'void'],
    [
      'void f(const double *v, size_t = length(v) * 8 - 1)',
      '[Float64Array | readonly number[]]',
      'void',
    ],
  ],

  defaults: [
    ['void f(int, int level = default(6), out int *, int = 1)', '[number, (number)?]', 'number'],
    [
      'void f(mode = default(read | write), bool, nullable db * = default (NULL))',
      '[ModeIn | undefined, boolean, (Db | null)?]',
      'void',
    ],
    [
      'void f(const char * = default("a, b)"), in int * = default(-1))',
      '[(string)?, (number)?]',
      'void',
    ],
    [
      `void f(${repeat(32, () => 'int = default(0)')})`,
      `[${repeat(32, () => '(number)?')}]`,
      'void',
    ],
  ],

  'functions that come out of C': [
    ['static op f(nullable op)', '[Op | null]', 'Op'],
    ['void f(db *, out borrowed nullable op *)', '[Db]', 'Op | null'],
  ],

  'ownership that moves': [
    [
      'void f(db *, released stmt *, released hook, key int = 1)',
      '[Db, Stmt, Fn<[number], void>]',
      'void',
    ],
    ['int released(int released, onsuccess *p = NULL)', '[number]', 'number'],
    ['void f(owned db *, owned sibling stmt *)', '[Db, Stmt]', 'void'],
    ['status f(inout owned nullable db **, int)', '[Db | null, number]', 'Db | null'],
    ['int f(inout owned fd *, inout owned consumed db **)', '[Fd, Db]', '[number, Fd, Db]'],
    ['status f(out owned onsuccess char **, onsuccess out owned db **)', '[]', '[string, Db]'],
  ],

  'objects passed by value, and blocks': [
    ['owned cursor f(cursor, const cursor *)', '[Cursor, Cursor]', 'Cursor'],
    ['static nullable cursor *f(out owned cursor *)', '[]', '[Cursor | null, Cursor]'],
    ['void f(block b, size_t = length(b))', '[Block]', 'void'],
  ],

  failures: [
    ['failure f(out int *)', '[]', 'number'],
    ['owned db *f(out failure *)', '[]', 'Db'],
    ['async owned failure f(void)', '[]', 'Promise<void>'],
    ['errno void f(db *)', '[Db]', 'void'],
  ],

  'fixed arguments': [
    [
      'void f(void * = NULL, int = 42, int = -1, unsigned = 0x10u, double = 1.5, bool = true)',
      '[]',
      'void',
    ],
    [
      'void f(int = A | B, mode = read|write, float = HALF, const char * = NAME, int)',
      '[number]',
      'void',
    ],
    [
      'void f(const char * = "a, b) = /* \\" // c\\\\", int, const char * = "")',
      '[number]',
      'void',
    ],
    ['void f(size_t = sizeof(struct point), int = sizeof (db *), int)', '[number]', 'void'],
    [
      'void f(void (*destroy)(void *, int (*)(int, int)) = -1, struct other * = NULL, int)',
      '[number]',
      'void',
    ],
    [
      'void f(kept hook, void * = context, void (*)(void *) = release)',
      '[Fn<[number], void>]',
      'void',
    ],
    ['status f(owned char ** = message, int)', '[number]', 'void'],
    ['status f(out char error[256] = message)', '[]', 'void'],
    ['void f(in int * = 1, inout int * = 2)', '[]', 'number'],
  ],

  results: [
    ['ignored struct other *f(ignored out int *, out double *)', '[]', 'number'],
    ['count f(void)', '[]', 'number'],
    ['owned opened f(void)', '[]', 'Db'],
    ['stepped f(stepped, out stepped *)', '[number]', '[boolean, boolean]'],
    ['double f(out status *)', '[]', 'number'],
    ['void f(out stepped all[2])', '[]', 'Int32Array'],
    ['async status f(void)', '[]', 'Promise<void>'],
    [
      'optional threadsafe reentrant errno async int f(out int *)',
      '[]',
      'Promise<[number, number]>',
    ],
    ['nullable blob f(out owned label *)', '[]', '[Buffer | null, string]'],
    ['void f(out label *s, out int * = length(s))', '[]', 'string'],
    ['pixels f(db *)', '[Db]', 'Buffer'],
    ['doubles f(out points *, out octets *)', '[]', '[Float64Array, Point[], Uint8Array]'],
    ['nullable names f(void)', '[]', '(string | null)[] | null'],
    ['borrowed stmts f(db *)', '[Db]', 'Stmt[]'],
    ['data f(kept data, nullable hook)', '[unknown, Fn<[number], void> | null]', 'unknown'],
  ],

  'variadic functions': [
    ['int printf(const char *format, ...)', '[string]', 'number'],
    ['int printf(const char *format, ... int, double)', '[string, number, number]', 'number'],
    ['int printf(const char *format, ..., int)', '[string, number]', 'number'],
    ['int sscanf(const char *, const char * = "%d", ...out int *)', '[string]', '[number, number]'],
  ],

  'prototypes at the limits': [
    [
      `void f(${repeat(32, (n) => `nullable const char *restrict p${n} /* a, b */\r\n\t\t`)})`,
      `[${repeat(32, () => 'string | null')}]`,
      'void',
    ],
    [
      `void f(${repeat(32, (n) => `out unsigned long long int *p${n}`)})`,
      '[]',
      `[${repeat(32, () => 'bigint')}]`,
    ],
    [
      `void f(${repeat(16, (n) => `const void *p${n}, size_t = length(p${n})`)})`,
      `[${repeat(16, () => 'Memory')}]`,
      'void',
    ],
    [
      `void f(${repeat(32, () => 'int __attribute__((a(b, c))) (*)(int, int) = NULL')})`,
      '[]',
      'void',
    ],
    ...each(
      [' ', '\n', '\t', '\r\n', '/**/', '//\n', '[[a]]', 'const '].map((filler) =>
        padded('int f(double ', filler, ')'),
      ),
      '[number]',
      'number',
    ),
    ...each(
      ['*', '/', '"', ',', '('].map((filler) => padded('int f(double /*', filler, '*/)')),
      '[number]',
      'number',
    ),
    [padded('int f(double ', 'n', ')'), '[number]', 'number'],
    [padded('int f(double, const char * = "', '\\"', '")'), '[number]', 'number'],
  ],
};

/** The same for the prototypes of callbacks: what the function is given, and what it returns. */
const callbacks = [
  ['void (void)', '[]', 'void'],
  ['void()', '[]', 'void'],
  ['int (void * = context, const char *s, int = length(s))', '[string]', 'number'],
  ['int (*compare)(const int *, const int *)', '[number, number]', 'number'],
  ['typedef int64_t (*)(int64_t);', '[bigint]', 'Integer'],
  ['reentrant void named(db *, nullable stmt *, owned fd)', '[Db, Stmt | null, Fd]', 'void'],
  ['status (ignored void *, stepped)', '[number]', 'number'],
  ['mode (format, mode)', '[Format, Mode]', 'ModeIn'],
  ['ignored void *(data)', '[unknown]', 'void'],
  [
    'void (const uint8_t *p, unsigned = length(p), double v[n], int n)',
    '[Buffer, Float64Array, number]',
    'void',
  ],
  [
    'void (int = length(row), nullable char **row, stmt **all)',
    '[(string | null)[], Stmt[]]',
    'void',
  ],
  [
    'void (point, const point *, const point all[2], blob)',
    '[Point, Point, Point[], Buffer]',
    'void',
  ],
  ['nullable owned char *(op)', '[Op]', 'string | null'],
  ['const void *(out size_t * = length(return))', '[]', 'Memory'],
  ['int (uint8_t *b, int = length(b)) = length(b)', '[Buffer]', 'number'],
  ['void (void *b, int = length(b), out size_t * = length(b))', '[Buffer]', 'Integer'],
  ['ssize_t (out const point **all) = length(all)', '[]', 'readonly PointIn[]'],
  ['point (void)', '[]', 'PointIn'],
  [
    'int (out owned db **, out point *, inout const char **)',
    '[string]',
    'readonly [number, Db, PointIn, string]',
  ],
  ['void (out double *)', '[]', 'number'],
  ['bool (inout int64_t *, out format *)', '[bigint]', 'readonly [boolean, Integer, Format]'],
];

module.exports = { callbacks, functions };
