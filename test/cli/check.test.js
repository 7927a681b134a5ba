'use strict';
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const mistakes = require('./mistakes');
const { exporting, folderWith, haft, root } = require('./support');

const HEADER = `#include <stddef.h>
#include <stdint.h>
#define SHOP_LIMIT 10
#define SHOP_NAME "shop"
#define SHOP_OPEN_READ 1
#define SHOP_OPEN_WRITE 2
#define SHOP_OPEN_CREATE 4
#define SHOP_READ 20
#define shop_reset(s) shop_count(s)
typedef struct shop shop;
typedef struct shop_cart *shop_cart;
typedef struct { int id; double price; char code[8]; } shop_item;
typedef struct { short x, y; } shop_spot;
typedef struct { shop *owner; int count; unsigned flag : 1; long total; } shop_till;
typedef enum { SHOP_SIZE_SMALL = 1, SHOP_SIZE_LARGE = 5 } shop_size;
typedef int (*shop_visitor)(void *context, const char *name, size_t name_len, double price);
shop *shop_open(const char *path, int flags);
void shop_close(shop *);
const char *shop_error(shop *);
int shop_count(shop *);
int shop_sell(shop *, int64_t amount, float discount, unsigned copies);
int shop_find(shop *, const char *name, int len);
int shop_tag(shop *, const char *, int);
int shop_read(shop *, size_t *size, const int *values, size_t count, uint8_t digest[32]);
int shop_add(shop *, const shop_item *item, shop_size size);
const shop_item *shop_peek(shop *);
shop_spot shop_where(shop *);
int shop_each(shop *, shop_visitor visit, void *context);
int shop_log(const char *format, ...);
int shop_fill(char *text);
shop_cart shop_cart_new(shop *);
void shop_cart_free(shop_cart);
int shop_removed(void);
static inline int shop_inline(void) { return 0; }
extern int shop_level;
extern void (*shop_hook)(int);
`;

const BINDING = `import { callback, enumeration, flags, library, status, struct } from 'haft';
const lib = library(process.env.SHOP!, {
  constants: { MY_OWN: 1, SHOP_LIMIT: 10, SHOP_NAME: 'shop' },
  types: {
    shop: () => Shop,
    Basket: () => Cart,
    status: status('int', { ok: 0, message: 'const char *shop_error(shop *)' }),
    mode: flags('int', { read: 1, write: 2, create: 4 }),
    size: enumeration('int', { small: 1, large: 5 }),
    item: struct({ id: 'int', price: 'double', code: 'char[8]' }),
    start: struct({ number: 'int' }),
    shop_spot: struct({ x: 'short', y: 'short' }),
    visitor: callback('int (void * = context, const char *name, size_t = length(name), double)', { onError: 1 }),
  },
});
export class Shop extends lib.handle('shop', {
  new: 'owned shop *shop_open(const char *path, mode)',
  close: 'void shop_close(shop *)',
  methods: {
    count: 'int shop_count(shop *)',
    sell: 'status shop_sell(shop *, long long amount, float discount, uint32_t copies)',
    find: 'int shop_find(shop *, const char *name, int = length(name))',
    findWhole: 'int shop_find(shop *, const char *name, int = -1)',
    tag: 'int shop_tag(shop *, const char *tag, int color)',
    read: 'int shop_read(shop *, out size_t *, const int *v, size_t = length(v), out uint8_t d[32])',
    add: 'int shop_add(shop *, const item *, size)',
    peek: 'const start *shop_peek(shop *)',
    where: 'shop_spot shop_where(shop *)',
    each: 'int shop_each(shop *, visitor, void * = context)',
    cart: 'owned Basket shop_cart_new(shop *)',
  },
}) {}
class Cart extends lib.handle('shop_cart', { typedef: 'void *', close: 'void shop_cart_free(shop_cart)' }) {}
lib.handle('shop_till', { fields: { owner: 'borrowed shop *', count: 'int', bits: 'ignored int', total: 'long' } });
lib.functions({
  log: 'int shop_log(const char *format, ... int)',
  fill: 'int shop_fill(unchecked char *text)',
  hook: 'void (*shop_hook)(int)',
  removed: 'optional int shop_removed(void)',
  future: 'optional int shop_future(void)',
});
lib.variables({ level: 'mutable int shop_level' });
`;

// Each mistake replaces some text of the binding. Those that share a run touch different lines.
const MISTAKES = [
  [
    [
      'too few parameters',
      'float discount, uint32_t copies',
      'float discount',
      /3 parameters, but 4 in the header/,
    ],
    ['too many', 'shop_count(shop *)', 'shop_count(shop *, int)', /2 parameters, but 1/],
    ["a pointee's width", 'out size_t *', 'out int *', /parameter 2 is int \*, but size_t \*/],
    [
      'an integer for a pointer',
      'const char *path, mode',
      'long path, mode',
      /\(path\) is long.*but const char \*/,
    ],
    ['a constant', 'SHOP_LIMIT: 10', 'SHOP_LIMIT: 11', /SHOP_LIMIT = 11\n.*SHOP_LIMIT = 10/],
    ['a flag', 'create: 4', 'create: 8', /create = 8\n.*SHOP_OPEN_CREATE = 4/],
    ['an enumerator', 'large: 5', 'large: 2', /large = 2\n.*SHOP_SIZE_LARGE = 5/],
    [
      "a callback's parameter",
      'length(name), double)',
      'length(name), float)',
      /callback visitor: parameter 4 is float/,
    ],
    ["a member's type", "id: 'int'", "id: 'float'", /the type of id differs/],
    [
      'swapped members',
      "x: 'short', y: 'short'",
      "y: 'short', x: 'short'",
      /offset of x differs/,
      2,
    ],
    [
      "a field's offset",
      "bits: 'ignored int'",
      "bits: 'ignored int[3]'",
      /offset of total differs.*\n.*offset 24\n.*offset 16/,
      2,
    ],
    [
      'a missing symbol',
      'optional int shop_removed',
      'int shop_removed',
      /does not export shop_removed/,
    ],
    [
      'an inline function',
      'optional int shop_future',
      'int shop_inline',
      /does not export shop_inline: it is inline/,
    ],
    ['a variadic function as a plain one', 'format, ... int', 'format, int', /it is variadic/],
    [
      "a variable's width",
      'mutable int shop_level',
      'mutable long shop_level',
      /in the header it is int/,
    ],
    ['a function pointer as a function', '(*shop_hook)', 'shop_hook', /write \(\*shop_hook\)/],
    [
      "a message's result",
      "'const char *shop_error(shop *)'",
      "'const char *shop_error(int)'",
      /parameter 1 is int.*but shop \*/,
    ],
  ],
  [
    [
      "a parameter's width",
      'long long amount',
      'int amount',
      /\(amount\) is int \(a signed 32-bit integer\), but int64_t \(a signed 64-bit/,
    ],
    ["a result's width", "'int shop_count", "'long shop_count", /the result is long.*but int/],
    ['a result for void', 'void shop_close', 'int shop_close', /the result is int.*but void/],
    ['too small a buffer', 'd[32]', 'd[16]', /room for 16, but for 32/],
    ['a string constant', "'shop' }", "'store' }", /"store"\n.*"shop"/],
    [
      'a value outside the enum',
      'large: 5',
      'huge: 9',
      /no member of the enum has the value of huge/,
    ],
    ["a callback's count", ', double)', ')', /callback visitor: it has 3 parameters, but 4/],
    ["a struct's size", ", code: 'char[8]'", '', /size differs\n.*16 bytes\n.*24 bytes/],
    [
      'a struct as a pointer',
      "'shop_spot shop_where",
      "'shop_spot *shop_where",
      /is shop_spot \*, but shop_spot/,
    ],
    ['a bit-field', "bits: 'ignored int'", "flag: 'unsigned'", /flag is a bit-field/],
    [
      'a macro',
      'optional int shop_future',
      'int shop_reset',
      /does not export shop_reset: it is a macro/,
    ],
    [
      'an undeclared function',
      'optional int shop_removed',
      'int shop_secret',
      /headers do not declare shop_secret/,
    ],
    [
      'a handle of another class',
      'owned Basket shop_cart_new',
      'owned shop *shop_cart_new',
      /is shop \*, but shop_cart/,
    ],
  ],
  [
    ['a double for a float', 'float discount', 'double discount', /\(a 64-bit float\), but float/],
    [
      'a sign',
      "'int shop_count",
      "'unsigned shop_count",
      /an unsigned 32-bit integer\), but int \(a signed/,
    ],
    [
      "an array's element",
      'const int *v',
      'const short *v',
      /\(v\) is const short \*, but const int \*/,
    ],
    [
      "a callback's result",
      "callback('int (",
      "callback('double (",
      /callback visitor: the result is double/,
    ],
    ["an array member's length", 'char[8]', 'char[7]', /the type of code differs/],
    ["a field's class", "'borrowed shop *'", "'borrowed Basket *'", /it is Basket \*, but shop \*/],
    [
      'out on a const pointer',
      'const start *shop_peek(shop *)',
      'int shop_log(out char f[4], ... int)',
      /is out, but const/,
    ],
  ],
];

describe('haft check', () => {
  const names = HEADER.match(/shop_\w+(?=\(|\)\(int|;$)/gm).filter(
    (name) => !/removed|inline|reset/.test(name),
  );
  const env = () => ({ SHOP: exporting([...names, 'shop_secret']) });
  const shop = { header: HEADER, binding: BINDING, env };
  const check = (...args) => mistakes.report(shop, ...args);
  const edited = (edits) => mistakes.edited(BINDING, edits);

  it('passes a true binding', async () => {
    assert.equal(await check(BINDING, 0), 'Checked 20 symbols: 0 mismatches, 0 warnings.\n');
  });

  for (const list of MISTAKES) mistakes.describeMistakes(shop, list);

  it('shows both versions, and where the header has its own', async () => {
    const report = await check(edited([["'int shop_count", "'long shop_count"]]), 1);
    assert.equal(
      report.replace(/ at .*shop\.h/, ' at shop.h'),
      `mismatch: shop.count: the result is long (a signed 64-bit integer), but int (a signed 32-bit integer) in the header
  binding: long shop_count(shop *)
  header:  int shop_count(shop *)
           at shop.h:20

Checked 20 symbols: 1 mismatch, 0 warnings.
`,
    );
  });

  it('warns, and still passes, where a mistake is only likely', async () => {
    const report = await check(
      edited([
        ['int = length(name))', 'int n)'],
        ['int = -1', 'int = 100'],
        ['int color', 'int'],
        ['size_t = length(name)', 'size_t'],
        ['unchecked char *text', 'const char *text'],
        ['SHOP_LIMIT: 10', 'SHOP_LIMITS: 10'],
      ]),
      0,
    );
    for (const label of ['shop.find', 'shop.findWhole', 'shop.tag', 'callback visitor']) {
      assert.match(
        report,
        new RegExp(`^warning: ${label}: parameter 3.* looks like the length.*not tied`, 'm'),
      );
    }
    assert.match(report, /^warning: fill: .*the header lets C write/m);
    assert.match(report, /^warning: constant SHOP_LIMITS: the headers define no/m);
    assert.match(report, /0 mismatches, 6 warnings/);
  });

  const wrong =
    "library(process.env.SHOP).functions({ count: 'long shop_count(void *  = NULL)' });\n";
  for (const [name, text] of Object.entries({
    'shop.cjs': `const { library } = require('haft');\n${wrong}setInterval(() => {}, 1000);`,
    'shop.mjs': `import { library } from 'haft';\nawait null;\n${wrong}`,
    'shop.mts': `import { library, type Handle } from 'haft';\nenum E { a }\nusing none = null;\n${wrong}`,
  })) {
    it(`loads ${name}`, async () => assert.match(await check(text, 1, name), /the result is long/));
  }

  for (const [name, text, message] of [
    ['throws', 'throw new Error("no luck");', /cannot load shop\.ts: no luck/],
    ['has a syntax error', 'export class {', /cannot load shop\.ts: .*Unexpected token|class name/],
    ['has a bad declaration', edited([['owned shop *', 'shop *']]), /say who owns the result/],
    ['declares nothing', 'export const a = 1;', /declares nothing/],
    ['exits as it loads', `${BINDING}process.exit(0);`, /shop\.ts ended the process/],
  ]) {
    it(`exits 2 for a module that ${name}`, async () =>
      assert.match(await check(text, 2), message));
  }

  it('exits 2 for a module that uses another copy of haft', async () => {
    const cwd = folderWith({
      'package.json': '{}',
      'node_modules/haft/index.js': '',
      'shop.js': "require('haft');",
    });
    const { stderr } = await haft(['check', 'shop.js', '--header', 'stdio.h'], { cwd, status: 2 });
    assert.match(stderr, /shop\.js uses another copy of haft/);
  });

  for (const [name, message] of [
    ['absent.ts', 'cannot find the module absent.ts.'],
    ['shop.h/shop.ts', 'cannot find the module shop.h/shop.ts.'],
    ['.', '. is not a file.'],
    ['shop.h', 'shop.h is a header: put --header before it.'],
  ]) {
    it(`exits 2 for ${name} as a module`, async () => {
      const cwd = folderWith({ 'shop.h': HEADER });
      const { stderr } = await haft(['check', name, '--header', 'stdio.h'], { cwd, status: 2 });
      assert.equal(stderr, `haft: ${message}\n`);
    });
  }

  it('passes everything in examples/', async () => {
    const folder = path.join(root, 'examples');
    const modules = fs
      .readdirSync(folder, { recursive: true })
      // The examples of the heavy libraries are checked by their own tests.
      .filter(
        (name) =>
          !fs.existsSync(path.join(root, 'test/libraries', `${path.parse(name).name}.test.js`)),
      )
      .map((name) => path.join(folder, name))
      .filter((file) => file.endsWith('.ts') && /\blibrary\(/.test(fs.readFileSync(file, 'utf8')));
    assert.ok(modules.length >= 8);
    const headers =
      `stdio.h stdlib.h dirent.h time.h sqlite3.h zlib.h zstd.h cairo.h cairo-pdf.h archive.h
      archive_entry.h libxml/parser.h libxml/xpath.h openssl/evp.h openssl/err.h`.split(/\s+/);
    const flags = [
      ...headers.flatMap((name) => ['--header', name]),
      '--pkg-config',
      'cairo',
      '--pkg-config',
      'libxml-2.0',
    ];
    const { stderr } = await haft(['check', ...modules, ...flags]);
    assert.match(stderr, /^Checked \d{3} symbols: 0 mismatches, 0 warnings/);
  });
});
