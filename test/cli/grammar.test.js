'use strict';
// `haft gen` drafts blocks, tagged unions, tables of methods and views, and they work as written.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { runInChild } = require('../support/child');
const { compile } = require('../support/fixture');
const { compileStrictly, declarationsIn, folderWith, haft } = require('./support');

const HEADER = `
#include <stddef.h>
void *gr_malloc(size_t n);
void *gr_calloc(size_t nmemb, size_t n);
void *gr_page_malloc(size_t n);
void gr_free(void *p);
int gr_live(void);

typedef enum { GR_KIND_NOTHING, GR_KIND_NUMBER, GR_KIND_NAME } gr_kind;
typedef struct { gr_kind kind; union { double number; const char *name; } as; } gr_value;
typedef struct { gr_kind kind; union { double number; const char *other; } as; } gr_unsure;
typedef struct { gr_kind kind; size_t len; union { double number; const char *name; } as; } gr_measured;
gr_value gr_nth(int index);

typedef struct gr_meter gr_meter;
typedef struct {
  unsigned (*AddRef)(gr_meter *self);
  unsigned (*Release)(gr_meter *self);
  int (*Feed)(gr_meter *self, const void *data, size_t size);
} gr_meter_vtbl;
struct gr_meter { const gr_meter_vtbl *vtbl; };
gr_meter *gr_meter_new(void);

typedef struct gr_canvas gr_canvas;
gr_canvas *gr_canvas_new(void);
void gr_canvas_free(gr_canvas *canvas);
unsigned char *gr_canvas_pixels(gr_canvas *canvas, size_t *size);
void gr_canvas_resize(gr_canvas *canvas, int width);
int gr_canvas_first(const gr_canvas *canvas);
`;
const SOURCE = `
#include <stdlib.h>
${HEADER}
static int live;
void *gr_malloc(size_t n) { return gr_calloc(1, n); }
void *gr_calloc(size_t nmemb, size_t n) { live++; return calloc(nmemb, n); }
void *gr_page_malloc(size_t n) { return malloc(n); }
void gr_free(void *p) { live--; free(p); }
int gr_live(void) { return live; }

gr_value gr_nth(int index) {
  gr_value value = {(gr_kind)index, {1.5}};
  if (index == GR_KIND_NAME) value.as.name = "pi";
  return value;
}

typedef struct { gr_meter base; unsigned references; int total; } meter;
static unsigned add_ref(gr_meter *self) { return ++((meter *)self)->references; }
static unsigned release(gr_meter *self) {
  unsigned left = --((meter *)self)->references;
  if (left == 0) gr_free(self);
  return left;
}
static int feed(gr_meter *self, const void *data, size_t size) { return ((meter *)self)->total += size; }
gr_meter *gr_meter_new(void) {
  static const gr_meter_vtbl table = {add_ref, release, feed};
  meter *made = gr_malloc(sizeof *made);
  *made = (meter){{&table}, 1, 0};
  return &made->base;
}

struct gr_canvas { unsigned char *pixels; size_t size; };
void gr_canvas_resize(gr_canvas *canvas, int width) {
  free(canvas->pixels);
  *canvas = (gr_canvas){calloc(width, 1), width};
}
gr_canvas *gr_canvas_new(void) {
  gr_canvas *canvas = calloc(1, sizeof *canvas);
  gr_canvas_resize(canvas, 4);
  return canvas;
}
void gr_canvas_free(gr_canvas *canvas) { free(canvas->pixels); free(canvas); }
unsigned char *gr_canvas_pixels(gr_canvas *canvas, size_t *size) { *size = canvas->size; return canvas->pixels; }
int gr_canvas_first(const gr_canvas *canvas) { return canvas->pixels[0]; }
`;

describe('what haft gen drafts of the wider grammar', () => {
  let cwd, text;
  const gen = (...flags) =>
    haft(['gen', 'gr.h', '-l', compile('cli-grammar', SOURCE), '--prefix', 'gr_', ...flags], {
      cwd,
    });
  const run = async (job) => (await runInChild(job, { args: [`${cwd}/gr.js`] })).result;

  before(async () => {
    cwd = folderWith({ 'gr.h': HEADER });
    await gen('--answer', 'result:memory:gr_canvas_pixels=view', '-o', 'gr.ts');
    text = fs.readFileSync(`${cwd}/gr.ts`, 'utf8');
    await compileStrictly(cwd, ['gr.ts']);
  });

  it('passes check', async () => {
    const { stderr } = await haft(['check', 'gr.ts', '--header', 'gr.h'], { cwd });
    assert.match(stderr, /^Checked \d+ symbols: 0 mismatches, 0 warnings/);
  });

  it("makes blocks of the library's malloc and calloc, and of no other allocator", async () => {
    const result = await run((file) => {
      const { Block, functions } = require(file);
      const blocks = [Block.malloc(5), Block.calloc(3, 4)];
      const sizes = blocks.map(({ view }) => view.length);
      for (const block of blocks) block.close();
      return [sizes, functions.live()];
    });
    assert.deepEqual(result, [[5, 12], 0]);
    assert.equal(declarationsIn(text).get('gr_page_malloc').active, false);
  });

  it('reads the live member of a union whose members are named after its tag', async () => {
    assert.deepEqual(await run((file) => [0, 1, 2].map(require(file).functions.nth)), [
      { kind: 'nothing', as: {} },
      { kind: 'number', as: { number: 1.5 } },
      { kind: 'name', as: { name: 'pi' } },
    ]);
  });

  it('gives no tag to a union with another name in it, or with a length beside its string', () => {
    assert.deepEqual(text.match(/\w+(?=: union\()/g), ['gr_value_as']);
  });

  it("calls through an object's table, and counts its references", async () => {
    const result = await run((file) => {
      const { Meter, functions } = require(file);
      const meter = new Meter();
      meter.feed(Buffer.alloc(3));
      const total = meter.feed(Buffer.alloc(4));
      meter.close();
      return [total, functions.live()];
    });
    assert.deepEqual(result, [7, 0]);
    assert.equal(declarationsIn(text).get('AddRef').key, 'ref');
  });

  it('gives a view if it is told to, and empties it when the object changes', async () => {
    const result = await run((file) => {
      const canvas = new (require(file).Canvas)();
      const pixels = canvas.pixels().fill(9);
      const first = canvas.first();
      canvas.resize(8);
      return [first, pixels.length, canvas.pixels().length];
    });
    assert.deepEqual(result, [9, 0, 8]);
    assert.doesNotMatch((await gen()).stdout, /view\(/);
  });
});
