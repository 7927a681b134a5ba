// Real work through generated modules. This file is compiled beside them, under `strict`.
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { Cairo, Surface } from './cairo-edited.js';
import * as expat from './expat.js';
import { constants as sqlite, Sqlite3 } from './sqlite3-edited.js';
import * as yaml from './yaml.js';
import { GzFile } from './z.js';
import { CCtx, DCtx, functions as zstd, InBuffer, OutBuffer } from './zstd-edited.js';

function failureOf(action: () => unknown): NodeJS.ErrnoException {
  try {
    action();
  } catch (error) {
    return error as NodeJS.ErrnoException;
  }
  throw new Error('It did not fail');
}

export function queryDatabase() {
  const db = new Sqlite3(':memory:');
  db.exec('create table people (name, age, photo)', () => 0);
  const [insert] = db.prepareV2('insert into people values (?, ?, ?)');
  for (const [name, age] of [
    ['Zoë', 31],
    ['Al', 9],
  ] as const) {
    insert.bindText(1, name);
    insert.bindInt(2, age);
    insert.bindBlob(3, Uint8Array.of(1, 0, 2));
    insert.step();
    insert.reset();
  }
  db.createFunctionV2(
    'shout',
    1,
    sqlite.SQLITE_UTF8,
    (context, _count, [value]) => context.resultText(value.text()?.toUpperCase() ?? ''),
    null,
    null,
  );

  const [query] = db.prepareV2('select shout(name), age, photo from people where age > ?');
  query.bindInt(1, 30);
  const rows = [];
  while (query.step() === sqlite.SQLITE_ROW) {
    rows.push([query.columnText(0), query.columnInt(1), [...(query.columnBlob(2) ?? [])]]);
  }
  const found = {
    rows,
    sql: query.expandedSql(),
    sameDatabase: query.dbHandle() === db,
    syntaxError: db.exec('nonsense', () => 0)[1],
    rangeError: failureOf(() => insert.bindInt(9, 0)).code,
  };
  db.close();
  return { ...found, afterClose: failureOf(() => query.step()).code };
}

export function compress() {
  const original = Buffer.from(Array.from({ length: 20_000 }, (_, n) => n).join(' '));
  using compressor = new CCtx();
  compressor.setParameter('checksumFlag', 1);
  const room = Buffer.alloc(zstd.compressBound(original.length));
  const packed = room.subarray(0, compressor.compress2(room, original));

  using decompressor = new DCtx();
  using input = new InBuffer();
  input.src = packed;
  const pieces = [];
  for (let more = 1; more > 0;) {
    using output = new OutBuffer();
    output.dst = Buffer.alloc(4096);
    more = decompressor.decompressStream(output, input);
    pieces.push(Buffer.from(output.dst.subarray(0, output.pos)));
  }
  return {
    smaller: packed.length < original.length / 2,
    restored: pieces.length > 1 && Buffer.concat(pieces).equals(original),
    error: failureOf(() => zstd.decompress(room, original)).message,
  };
}

export function draw() {
  using surface = Surface.imageCreate('rgb24', 20, 10);
  using pen = new Cairo(surface);
  pen.pushGroup();
  pen.setSourceRgb(1, 0, 0);
  pen.rectangle(4, 2, 10, 5);
  const extents = pen.fillExtents();
  pen.fill();
  using group = pen.popGroup()!;
  pen.setSource(group);
  pen.paint();

  const chunks: Buffer[] = [];
  surface.writeToPngStream((chunk) => (chunks.push(chunk), 'success'));
  const sameTarget = pen.getTarget() === surface;
  surface.finish();
  pen.paint();
  return { extents, sameTarget, status: pen.status(), png: readPng(Buffer.concat(chunks)) };
}

/** Decodes an 8-bit RGB image, as far as two of its pixels. */
function readPng(png: Buffer) {
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  const start = png.indexOf('IDAT') + 4;
  const data = inflateSync(png.subarray(start, start + png.readUInt32BE(start - 8)));
  const stride = width * 3 + 1;
  for (let at = 0; at < data.length; at++) {
    const column = at % stride;
    const left = column > 3 ? data[at - 3] : 0;
    const above = data[at - stride] ?? 0;
    const corner = column > 3 ? (data[at - stride - 3] ?? 0) : 0;
    const distance = (value: number): number => Math.abs(left + above - corner - value);
    const [paeth] = [left, above, corner].sort((a, b) => distance(a) - distance(b));
    if (column > 0) data[at] += [0, left, above, (left + above) >> 1, paeth][data[at - column]];
  }
  const pixel = (x: number, y: number): number[] => [
    ...data.subarray(y * stride + 1 + x * 3).subarray(0, 3),
  ];
  return { width, height, inside: pixel(8, 4), outside: pixel(1, 1) };
}

export function parseXml() {
  using parser = new expat.Parser('UTF-8');
  const seen: (string | null)[] = [];
  parser.setUserData({ any: 'value' });
  parser.setStartElementHandler((name, attributes) => void seen.push(name, ...attributes));
  parser.setCharacterDataHandler((text) => void seen.push(text));
  parser.parse('<a id="1"><b>text</b></a>', 1);
  return seen;
}

export function parseYaml() {
  using parser = new yaml.Parser();

  parser.setInputString(Buffer.from('word'));
  return [1, 2, 3].map(() => {
    using event = new yaml.YamlEvent();
    parser.parse(event);
    return event.type;
  });
}

export function gzip() {
  const path = join(__dirname, 'job.gz');
  {
    using file = new GzFile(path, 'w');
    file.gzputs('zipped');
  }
  using file = new GzFile(path, 'r');
  const room = Buffer.alloc(64);
  return room.toString('utf8', 0, file.gzread(room));
}
