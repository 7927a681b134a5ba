'use strict';
// `haft gen --answer`, and what the summary counts as usable.
const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const { compile } = require('../support/fixture');
const { compileStrictly, countsIn, declarationsIn, folderWith, haft } = require('./support');

const SHELVES = Array.from({ length: 8 }, (_, n) => n);
const HEADER = `
#include <stddef.h>
#define SHOP_KEY_BYTES 4
typedef void *SHOP;
typedef struct shop_item shop_item;
typedef struct shop_ghost shop_ghost;
typedef struct { int *count; } shop_till;
typedef struct { unsigned char tag; void *unused; double price; } shop_label;
typedef struct { int version; const char *name; int (*approve)(int price, void *payload); void *payload; } shop_options;
SHOP shop_begin(void);
void shop_bye(SHOP shop);
void shop_item_free(shop_item *item);
int shop_item_price(shop_item *item);
${SHELVES.map((n) => `int shop_shelf${n}(shop_item **out, SHOP shop);`).join('\n')}
int shop_window(shop_item **out, SHOP shop);
int shop_pay(SHOP shop, int amount);
int shop_get_balance(SHOP shop);
int shop_unlock(const unsigned char *key);
const char *shop_explain(int code);
int shop_ghost_age(shop_ghost *ghost);
void shop_till_init(shop_till *till);
void shop_till_destroy(shop_till *till);
int shop_till_count(shop_till *till);
void shop_options_init(shop_options *options);
int shop_count_approved(const shop_options *options);
int shop_count_live(void);
`;
const SOURCE = `
#include <stdlib.h>
#include <string.h>
${HEADER}
struct shop_item { int price; };
static int live;
static void *make(size_t size) { live++; return calloc(1, size); }
static void unmake(void *p) { live--; free(p); }
SHOP shop_begin(void) { return make(1); }
void shop_bye(SHOP shop) { unmake(shop); }
void shop_item_free(shop_item *item) { unmake(item); }
int shop_item_price(shop_item *item) { return item->price; }
/* Shelf 7 fails, and leaves a pointer that it has freed. */
static int shelf(shop_item **out, int n) {
  *out = make(sizeof **out);
  (*out)->price = n;
  if (n == 7) unmake(*out);
  return n == 7 ? -7 : 0;
}
${SHELVES.map((n) => `int shop_shelf${n}(shop_item **out, SHOP shop) { return shelf(out, ${n}); }`).join('\n')}
int shop_window(shop_item **out, SHOP shop) { static shop_item shown = { 99 }; *out = &shown; return 0; }
int shop_pay(SHOP shop, int amount) { return amount > 0 ? 0 : -2; }
int shop_get_balance(SHOP shop) { return -5; }
int shop_unlock(const unsigned char *key) { return key[3] == 4 ? 0 : -1; }
const char *shop_explain(int code) { return code == -2 ? "no money" : "sold out"; }
int shop_ghost_age(shop_ghost *ghost) { return 0; }
void shop_till_init(shop_till *till) { till->count = make(sizeof(int)); }
void shop_till_destroy(shop_till *till) { unmake(till->count); }
int shop_till_count(shop_till *till) { return ++*till->count; }
void shop_options_init(shop_options *options) { memset(options, 0, sizeof *options); options->version = 40; }
int shop_count_approved(const shop_options *o) { return o->version + o->approve(strlen(o->name), o->payload); }
int shop_count_live(void) { return live; }
`;
const ANSWERS = [
  'close:SHOP=shop_bye',
  'result:SHOP=owned',
  'out=owned',
  'out:*:shop_window=borrowed',
  'status=0',
  'status:int:*_price=none',
  'message=shop_explain',
  'size:key=SHOP_KEY_BYTES',
];

describe('haft gen --answer', () => {
  let cwd, library;
  const gen = (answers, options, ...flags) =>
    haft(
      ['gen', 'shop.h', '-l', library, ...answers.flatMap((each) => ['--answer', each]), ...flags],
      { cwd, ...options },
    );

  before(() => {
    cwd = folderWith({ 'shop.h': HEADER });
    library = compile('cli-shop', SOURCE);
  });

  it('is suggested, by a summary that counts only what can be called', async () => {
    const { stderr } = await gen([]);
    assert.match(stderr, /--answer out=\.\.\. is about 9 functions/);
    assert.match(stderr, /--answer status:int=\.\.\. is about \d+ functions/);
    const { functions } = countsIn(stderr);
    assert.equal(functions['left: takes a handle that nothing here gives'], 1);
    // A shop needs a destructor and an owner, and all its functions and its items wait for that.
    assert.equal(functions['left: a word, and perhaps a destructor for its class'], 1);
    assert.equal(functions['left: takes a handle that needs more than a word'], 4);
    assert.equal(functions['left: a word of its own, and a handle that cannot be had yet'], 10);
  });

  it('settles every question that it fits, so that the module works unedited', async () => {
    const { stderr } = await gen(ANSWERS, {}, '-o', 'shop.ts');
    assert.doesNotMatch(stderr, /waiting/);
    await compileStrictly(cwd, ['shop.ts']);
    await runInChild(
      (file) => {
        const { Shop, Till, functions } = require(file);
        const shop = Shop.begin();
        assert.equal(shop.shelf3().price(), 3);
        assert.equal(shop.window().price(), 99);
        assert.throws(() => shop.shelf7(), { status: -7, message: /sold out/ });
        assert.throws(() => shop.pay(0), { code: 'ERR_HAFT_CALL', message: /no money/ });
        assert.equal(shop.getBalance(), -5);
        functions.unlock(Uint8Array.of(1, 2, 3, 4));
        assert.throws(() => functions.unlock(Uint8Array.of(1)), { code: 'ERR_HAFT_RANGE' });
        assert.equal(functions.countApproved({ name: 'ab', approve: (price) => price }), 42);
        const till = new Till();
        assert.equal(till.count(), 1);
        assert.equal(functions.countLive(), 3);
        till.close();
        shop.close();
        assert.equal(functions.countLive(), 0);
      },
      { args: [`${cwd}/shop.js`] },
    );
  });

  it('leaves a question open where the answer cannot hold', async () => {
    const { stdout } = await gen(['result=owned']);
    assert.equal(declarationsIn(stdout).get('shop_begin').active, false);
  });

  for (const [answer, why] of [
    ['owned', /write TOPIC/],
    ['owner=owned', /the topic must be one of result, out/],
    ['out=mine', /must be owned, borrowed or static/],
    ['out:shop_itme=owned', /fits no question/],
    ['close:SHOP=shop_pay', /no such function that takes only a SHOP/],
    ['status=SHOP_OK', /no such integer constant/],
    ['free=shop_pay', /no such function of one void \*/],
  ]) {
    it(`refuses ${answer}`, async () => {
      const { stderr } = await gen([answer], { status: 2 });
      assert.match(stderr, why);
    });
  }
});
