import { collectionOf, createInstance, library, method, typeclass } from 'haft';
import type { A, Instance } from 'haft';
import { some, typeOf } from './expect.js';

class Point {
  x = 0;
}
class Pixel extends Point {
  colour = 0;
}

// What an instance must look like

const Pad = typeclass('Pad', {
  pad: method<(value: A, width: number | 'auto') => string>(),
  width: method<(value: A) => number>(),
});
const width = (): number => 0;

Pad.instance(Point, {
  pad: (point, to) => {
    typeOf(point).is<Point>();
    typeOf(to).is<number | 'auto'>();
    return '';
  },
  width,
});
Pad.instance(Pixel, { pad: (_point: Point, _to: unknown): 'narrower' => 'narrower', width });
// @ts-expect-error: a wrong first parameter
Pad.instance(Point, { pad: (_text: string) => '', width });
// @ts-expect-error: a narrower first parameter
Pad.instance(Point, { pad: (_pixel: Pixel) => '', width });
// @ts-expect-error: it takes only one of the keys
Pad.instance([Number, String], { pad: (_value: number) => '', width });
// @ts-expect-error: a narrower argument
Pad.instance(Point, { pad: (_point: Point, _to: number) => '', width });
// @ts-expect-error: the same in method syntax
Pad.instance(Point, {
  pad(_point: Point, _to: number) {
    return '';
  },
  width,
});
// @ts-expect-error: an argument too many
Pad.instance(Point, { pad: (_point: Point, _to: unknown, _more: number) => '', width });
// @ts-expect-error: a wider result
Pad.instance(Point, { pad: (): string | null => null, width });
// @ts-expect-error: incomplete
Pad.instance(Point, { width });
// @ts-expect-error: no such method
Pad.instance(Point, { pad: () => '', width, height: width });
// @ts-expect-error: not a key
Pad.instance('string', { pad: () => '', width });
// @ts-expect-error: a reserved name
typeclass('Bad', { supports: method<(value: A) => number>() });
// @ts-expect-error: the first parameter chooses the instance
method<(text: string, value: A) => number>();

// Defaults, laws and superclasses

const Equal = typeclass(
  'Equal',
  { equals: method<(x: A, y: A) => boolean>(), differs: method<(x: A, y: A) => boolean>() },
  {
    defaults: {
      differs:
        ({ equals }) =>
        (x, y) =>
          !equals(x, y),
    },
    laws: {
      reflexivity:
        ({ equals }) =>
        (x) =>
          equals(x, x),
    },
  },
).instance([Number, String], { equals: (x, y) => x === y });
// @ts-expect-error: only a method with a default may be left out
Equal.instance(Point, { differs: () => true });
// @ts-expect-error: a default with a wrong result
typeclass('Bad', { size: method<(value: A) => number>() }, { defaults: { size: () => () => 'a' } });

const Order = typeclass(
  'Order',
  { compare: method<(x: A, y: A) => number>(), atMost: method<(x: A, y: A) => boolean>() },
  {
    extends: [Equal],
    defaults: {
      atMost:
        ({ compare, equals }) =>
        (x, y) =>
          equals(x, y) || compare(x, y) < 0,
    },
  },
).instance(Number, { compare: (x, y) => x - y });
typeOf(Order.equals(1, 2)).is<boolean>();
typeOf(Order.for(Number).differs).is<(x: number, y: number) => boolean>();
// @ts-expect-error: no instance of the superclass
Order.instance(Point, { compare: () => 0 });
// @ts-expect-error: nor for one of the keys
Order.instance([String, Boolean], { compare: () => 0 });
// @ts-expect-error: nor for arrays
Order.instance(collectionOf(Array), { compare: () => 0 });

const PointEqual = Equal.instance(Point, { equals: (p, q) => p.x === q.x });
Order.instance(Pixel, { compare: (p, q) => p.colour - q.colour }, PointEqual).compare(
  new Pixel(),
  new Pixel(),
);
// @ts-expect-error: another typeclass does not stand in for the superclass
Order.instance(Point, { compare: () => 0 }, Pad.instance(Point, { pad: () => '', width }));

const Bounded = typeclass(
  'Bounded',
  { clamp: method<(value: A) => A>() },
  { extends: [Order] },
).instance(Number, { clamp: (n) => n });
Bounded.equals(1, Bounded.clamp(2));
// @ts-expect-error: strings have Equal but not Order
Bounded.instance(String, { clamp: (text) => text });

// Instances as values

const caseBlind = createInstance(Equal, String, {
  equals: (x, y) => x.toLowerCase() === y.toLowerCase(),
});
typeOf(caseBlind.differs).is<(x: string, y: string) => boolean>();
declare function unique<T>(values: T[], equal: Instance<typeof Equal, T>): T[];
typeOf(unique(['a'], caseBlind)).is<string[]>();
unique([1], Order.for(Number));
// @ts-expect-error: an instance for another type
unique([1], caseBlind);
createInstance(Order, Point, { equals: (p, q) => p.x === q.x, compare: (p, q) => p.x - q.x });
// @ts-expect-error: incomplete
createInstance(Order, Point, { equals: (p, q) => p.x === q.x });

createInstance(Equal, Point, {
  equals: (p, q) => p.x === q.x,
  differs(p, q): boolean {
    // @ts-expect-error: methods are called without `this`
    return !this.equals(p, q);
  },
});

// C instances

const c = library('c', { types: { FILE: () => File } });
class File extends c.handle('FILE', {
  close: 'int fclose(FILE *)',
  methods: {
    puts: 'int fputs(const char *, FILE *)',
    putc: 'int fputc(int, FILE *)',
    tell: 'long ftell(FILE *)',
  },
}) {}
const Dir = c.handle('DIR', {
  close: 'int closedir(DIR *)',
  methods: { tell: 'long telldir(DIR *)' },
});
const { strlen, abs } = c.functions({ strlen: 'size_t strlen(const char *)', abs: 'int abs(int)' });

const Output = typeclass('Output', {
  write: method<(sink: A, text: string) => number>(),
  position: method<(sink: A) => number>(),
});
const FileOutput = Output.instance(File, {
  write: File.prototype.puts,
  position: File.prototype.tell,
});
FileOutput.write(some<File>(), 'a');
Output.instance(File, { write: File.prototype.puts, position: (file) => file.tell() });
Output.instance(File, { write: (file, text) => file.puts(text), position: File.prototype.tell });
Output.instance(File, { write: (file) => file.tell(), position: () => 0 });
Output.instance(Dir, { write: () => 0, position: Dir.prototype.tell }).position(
  some<InstanceType<typeof Dir>>(),
);
Output.instance(String, { write: strlen, position: strlen });
// @ts-expect-error: another handle class
FileOutput.position(some<InstanceType<typeof Dir>>());
// @ts-expect-error: a method that takes another argument
Output.instance(File, { write: File.prototype.putc, position: File.prototype.tell });
// @ts-expect-error: a function that takes another type
Output.instance(String, { write: strlen, position: abs });
