const assert = require('node:assert/strict');
const fc = require('fast-check');
const { assertRefused, libraryWith, refuses } = require('./refusals');
const { functions } = require('./table');

const declare = (text) => libraryWith().functions({ mine: text });

describe('bad prototypes', () => {
  it('says which declaration it is, and points into it', () => {
    assert.throws(() => declare('size_t strlen(const chr *s)'), {
      code: 'ERR_HAFT_DECLARATION',
      message: [
        "mine: unknown type 'chr'; did you mean 'char'?",
        '    size_t strlen(const chr *s)',
        '                        ^',
      ].join('\n'),
    });
  });

  describe('syntax', () => {
    refuses(declare, [
      ['^', 'expected a type, found the end'],
      ['int^', "expected the function's name"],
      ['abs^(int)', "expected the function's name"],
      ['int abs^', "expected '('"],
      ['int abs(int^', "expected ',' or ')', found the end"],
      ['int abs(int,^)', 'expected a type'],
      ['int abs(^,int)', 'expected a type'],
      ['int abs(int a ^b)', "expected ',' or ')', found 'b'"],
      ['int abs(int ^&a)', "found '&'"],
      ['int abs(int) ^{}', 'expected the end of the declaration'],
      ['int abs(int); ^int labs(int);', 'expected the end of the declaration'],
      ['int abs(int ^/* n)', 'this comment is not closed'],
      ['int abs(int __attribute__((a)^', "expected ')'"],
      ['int abs(struct ^*)', 'the name of the struct'],
      ['int abs(int a[2^)', "expected '*' or ']'"],
      ['int abs(int, ... int, ^... int)', 'expected a type'],
      ['int abs(^void, int)', "a parameter cannot be 'void'"],
      ['int abs(int a, ^int a)', "two parameters are named 'a'"],
      ['^long double abs(int)', "'long double' is not a supported type"],
      ['int abs(^unsigned signed)', 'is not a supported type'],
      ['int abs(^long long long)', 'is not a supported type'],
      ['int abs(^short char)', 'is not a supported type'],
      ['int abs(unsigned ^__int128)', "'__int128' is not a supported type"],
      ['int abs(double ^complex)', "'complex' is not a supported type"],
      ['int abs(int) ^__asm__("labs")', 'this renames the symbol'],
      ['int abs(int) ^asm("labs")', 'this renames the symbol'],
      ['extern ^LZMA_API(int) abs(int)', "'LZMA_API' seems to be a macro of the header"],
      ['int ^BZ_API(abs) (int)', "'BZ_API' seems to be a macro of the header"],
      ['int abs ^OF((int))', "'OF' seems to be a macro of the header"],
      ['int abs(int) __THROW ^lzma_nothrow;', 'if it is a macro of the header, leave it out'],
      ['uLong ^ZEXPORT abs(int)', 'if it is a macro of the header, leave it out'],
      ['int abs(\n\tint a,\n\t^nit b,\n\tint c)', "unknown type 'nit'"],
      ['int abs(\r\n  ^nit b,\r\n  int c)', "unknown type 'nit'"],
    ]);
  });

  describe('unknown names', () => {
    refuses(declare, [
      ['int abs(^sise_t)', "unknown type 'sise_t'; did you mean 'size_t'?"],
      ['int abs(struct ^Db *)', "did you mean 'db'?"],
      ['^stauts abs(int)', "did you mean 'status'?"],
      ['int abs(^va_list)', "declare it in the library's types"],
      ['int abs(^constructor)', "unknown type 'constructor'"],
      ['int abs(^nulable db *)', "unknown word 'nulable'; did you mean 'nullable'?"],
      ['int abs(^unsinged int)', "did you mean 'unsigned'?"],
      ['^SQLITE_API int abs(int)', 'if it is a macro of the header, leave it out'],
      ['int abs(int = ^KYE)', "unknown name 'KYE'; did you mean 'KEY'?"],
      ['int abs(mode = read | ^wirte)', "did you mean 'write'?"],
      ['int abs(void * = ^contxt)', "did you mean 'context'?"],
      [
        'int abs(void *data, int = length(^dta))',
        "no parameter is named 'dta'; did you mean 'data'?",
      ],
      ['int abs(void p[^sise], int size)', "did you mean 'size'?"],
    ]);
  });

  describe('words', () => {
    refuses(declare, [
      ['int abs(out ^out int *)', "'out' is said twice"],
      ['int abs(out ^inout int *)', "'inout' contradicts 'out'"],
      ['owned ^static db *abs(void)', "'static' contradicts 'owned'"],
      ['owned db *abs(parent ^sibling db *)', "'sibling' contradicts 'parent'"],
      ['owned db *abs(parent ^consumed db *)', "'consumed' contradicts 'parent'"],
      ['int abs(kept ^consumed db *)', "'consumed' contradicts 'kept'"],
      ['int abs(int ^out *p)', 'words stand before the type'],
      ['int abs(const char *^nullable s)', 'words stand before the type'],
      ['int abs(int) ^async', 'words stand before the type'],
      ['int abs(^nulable fd)', "did you mean 'nullable'?"],
      ['int abs(^out const int *)', 'cannot write through a pointer to const'],
      ['int abs(void *p, ^nullable int = length(p))', "'nullable' does not apply"],
      ['int abs(^out int)', "'out' needs a pointer"],
      ['int abs(^inout int)', "'inout' needs a pointer"],
      ['int abs(^in int)', "'in' needs a pointer"],
      ['int abs(^inout db *)', "'inout' does not apply to a handle"],
      ['int abs(^inout double v[2])', "leave out 'inout'"],
      ['^out int *abs(void)', "'out' does not apply"],
      ['int abs(^nullable int)', "'nullable' does not apply to a number"],
      ['^nullable int abs(void)', "'nullable' does not apply"],
      ['int abs(^nullable point)', "'nullable' does not apply"],
      ['^nullable owned opened abs(void)', "fails on NULL, so it cannot be 'nullable'"],
      ['int abs(^unchecked db *)', "'unchecked' does not apply"],
      ['int abs(^ignored int)', "'ignored' does not apply"],
      ['^ignored void abs(void)', "'ignored' does not apply"],
      ['ignored ^owned char *abs(void)', "'owned' does not apply to an 'ignored' result"],
      ['^owned int abs(void)', "'owned' does not apply"],
      ['^owned pixels abs(db *)', "a view cannot be 'owned'"],
      ['^owned data abs(void)', "user data cannot be 'owned'"],
      ['int abs(^borrowed db *)', "'borrowed' does not apply"],
      ['^borrowed db *abs(void)', 'no handle to belong to'],
      ['^static int abs(void)', "'static' does not apply"],
      [
        '^db *abs(void)',
        "'owned' (ours to free), 'borrowed' (it belongs to its parent) or 'static'",
      ],
      ['int abs(^out db **)', 'say who owns'],
      ['int abs(^parent db *)', "'parent' needs a result that is a handle"],
      ['int abs(^sibling db *)', "'sibling' needs a result that is a handle"],
      ['owned db *abs(^parent const char *)', "'parent' does not apply to a string"],
      ['int abs(^kept int)', "'kept' does not apply"],
      ['int abs(^latest db *)', "'latest' goes with 'kept'"],
      ['int abs(^key int, db *)', "'key' needs a 'kept latest' parameter"],
      ['int abs(^key double, kept latest db *)', "'key' does not apply to a double"],
      ['int abs(^key in int *, kept latest db *)', "'key' does not apply"],
      ['int abs(^key out int *, kept latest db *)', "'key' does not apply"],
      ['int abs(^key uint8_t id[4], kept latest db *)', "'key' does not apply to a buffer"],
      ['int abs(^key hook, kept latest db *)', "'key' does not apply to a callback"],
      ['int abs(key ^consumed stmt *, kept latest db *)', "'consumed' contradicts 'key'"],
      ['^key int abs(kept latest db *)', "'key' does not apply"],
      ['lasting abs(^invalidates db *)', 'would keep the next call from invalidating it'],
      ['void abs(db *, parent ^invalidates stmt *, out lasting *)', 'a lasting view of this'],
      ['int abs(^always db *)', "'always' goes with 'consumed'"],
      ['int abs(^consumed hook)', "'consumed' does not apply to a callback"],
      ['int abs(^invalidates data)', "'invalidates' does not apply"],
      ['^errno double abs(void)', "'errno' needs a result that is an integer or a pointer"],
      ...['errno', 'async', 'reentrant', 'threadsafe', 'optional', 'mutable'].map((word) => [
        `int abs(^${word} int)`,
        `'${word}' does not apply`,
      ]),
      ['^mutable int abs(void)', "'mutable' does not apply"],
    ]);
  });

  describe('pointers and sizes', () => {
    refuses(declare, [
      ['int abs(^void *p, size_t n)', "this buffer's size is tied to nothing"],
      ['int abs(^char *p)', 'tied to nothing'],
      ['int abs(^uint8_t p[])', 'tied to nothing'],
      ['int abs(^charp)', "if it is a string that C only reads, say 'const'"],
      ['int abs(^const Bytef *)', "if it is a string, write 'const utf8 *'"],
      ['^const unsigned char *abs(void)', "if it is a string, write 'const utf8 *'"],
      ['int abs(^voidpc)', 'if it is an object, write the C name of a class'],
      ['^owned void *abs(void)', 'if it is an object, write the C name of a class'],
      ['int abs(^int *p)', "say 'in', 'out' or 'inout' for one value"],
      ['int abs(^point *)', 'say what C does with this struct'],
      ['int abs(^out void *)', "'out' here needs a size"],
      ['int abs(^out unsigned char *)', 'for one number, write int8_t or uint8_t'],
      ['int abs(^out char *)', "'out' here needs a size"],
      ['^void *abs(void)', 'cannot tell how long the result is'],
      ['int abs(^int p[][3], int = length(p))', 'array of arrays is ambiguous'],
      ['int abs(^int **)', 'cannot convert this pointer'],
      ['int abs(^hook *)', "leave out the '*'"],
      ['int abs(^blob)', "'blob' is for results"],
      ['int abs(^int (*compare)(int))', 'name this function pointer with callback()'],
      ['^hook abs(void)', 'a function pointer cannot come out of C'],
      ['int abs(void p[^0])', 'a size must be a positive integer'],
      ['int abs(void p[^-1])', 'a size must be a positive integer'],
      ['int abs(void p[^HALF])', 'a size must be a positive integer'],
      ['int abs(void p[^n], double n)', "'n' must be an integer"],
      ['int abs(out void p[^n], out int *n)', 'known before the call'],
      ['int abs(void *p, double = length(^p))', 'a length must be an integer'],
      ['int abs(void *p, int = length(p) / ^0)', 'a size must be a positive integer'],
      ['int abs(int n, int = length(^n))', 'has a length to tell C'],
      ['int abs(out void p[n], int n = length(^p))', 'whose size is known'],
      ['int abs(void *p, out int * = length(^p))', "to tell C a length, say 'inout'"],
      ['int abs(unchecked void *p) = length(^p)', "'p' must be 'out' or the result"],
    ]);
  });

  describe('classes', () => {
    refuses(declare, [
      ['int abs(^db)', "a handle is 'db *', so this lacks a '*'"],
      ['int abs(^fd *)', "one '*' too many"],
      ['int abs(out static ^stream *)', "so it must be 'owned'"],
    ]);
  });

  describe('fixed arguments', () => {
    refuses(declare, [
      ['int abs(int = ^)', 'expected an integer or a name'],
      ['int abs(uint8_t = ^256)', '256 does not fit uint8_t'],
      ['int abs(bool = ^2)', '2 does not fit bool'],
      ['int abs(int = ^1.5)', '1.5 does not fit int'],
      ['int abs(int = ^09)', 'expected an integer'],
      ['int abs(int = ^"a")', 'a string needs a pointer'],
      ['int abs(const char * = ^"\\q")', 'escapes'],
      ['int abs(int = A | ^HALF)', "only integers can be joined with '|'"],
      ['int abs(point = ^0)', 'only a number or a pointer can be fixed'],
      ['int abs(int = sizeof(^void))', 'sizeof needs'],
      ['int abs(int = ^context)', 'needs a plain pointer'],
      ['int abs(void * = ^release)', "'= release' needs a 'kept' parameter"],
      ['status abs(int * = ^message)', "'= message' needs"],
      ['status abs(char ** = message, char ** = ^message)', "'= message' needs one parameter"],
      ['int abs(^kept void * = NULL)', "'kept' does not apply to a fixed argument"],
      ['int abs(int) = ^0', "a result can only be tied with '= length(...)'"],
    ]);
  });

  describe('limits', () => {
    const withParameters = (count) => `int abs(${Array(count).fill('int').join(', ')})`;

    it('takes 32 parameters, and refuses 33', () => {
      assert.equal(declare(withParameters(32)).mine(-5, ...Array(31).fill(0)), 5);
      assertRefused(() => declare(withParameters(33)), 'at most 32 parameters');
    });

    it('takes 2,000 characters, and refuses more without quoting them', () => {
      assert.equal(declare('int abs(int)'.padEnd(2000)).mine(-5), 5);
      assertRefused(() => declare('int abs(int)'.padEnd(2001)), 'at most 2000 characters');
      const lines = assertRefused(() => declare('('.repeat(10_000_000)), 'at most 2000');
      assert.ok(lines.join('').length < 200);
    });
  });

  it('refuses what is not a string', () => {
    for (const value of [undefined, null, 1, ['int abs(int)'], () => {}, Symbol('abs')]) {
      assertRefused(() => declare(value), 'must be a string');
    }
  });

  it('answers any damage to a good prototype with its own errors', () => {
    const lib = libraryWith();
    const good = Object.values(functions).flatMap((rows) => rows.map(([prototype]) => prototype));
    const scraps = [
      '',
      ...'( ) [ ] * , = ; " /* // ... . - | 0 é \0 out void db length'.split(' '),
    ];
    const damage = fc.tuple(fc.nat(), fc.nat(6), fc.constantFrom(...scraps));
    const property = fc.property(fc.constantFrom(...good), damage, (text, [place, cut, scrap]) => {
      const at = place % text.length;
      try {
        lib.functions({ f: text.slice(0, at) + scrap + text.slice(at + cut) });
      } catch (error) {
        // A prototype that is still good names a function that the C library lacks.
        if (!/^ERR_HAFT_(DECLARATION|LIBRARY)$/.test(error.code)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
