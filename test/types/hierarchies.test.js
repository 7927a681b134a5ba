const { snippet } = require('./snippets');

const shapes = (body) =>
  snippet(`
    import { downcast, type Handle, type HandleClass } from 'haft';
    import { Circle, Shape, Square, lib } from './shapes.js';
    declare const shape: Shape, circle: Circle, square: Square;
    ${body}
  `);

describe('static types: hierarchies', () => {
  it(
    'compiles a parent that names its subclasses',
    snippet(
      `
    import { enumeration, library } from 'haft';
    export const lib = library('shapes', { types: {
      shape: () => Shape, circle: () => Circle, square: () => Square,
      kind: enumeration('int', { circle: 0, square: 1 }),
    } });
    export class Shape extends lib.handle('shape', {
      close: 'void shape_free(shape *)',
      discriminator: 'kind',
      fields: { id: 'int' },
      methods: {
        kind: 'kind shape_kind(shape *)',
        area: 'double shape_area(shape *)',
        overlaps: 'bool shape_overlaps(shape *, shape *)',
        bound: 'owned circle *shape_bound(shape *)',
        copy: 'owned shape *shape_copy(shape *)',
        parse: 'nullable owned shape *shape_parse(const char *)',
        load: 'async int shape_load(const char *, out owned shape **)',
        count: 'int shape_count(void)',
      },
    }) {
      static unit() { return 1; }
      twice() { return 2 * this.area(); }
    }
    export class Circle extends lib.handle('circle', {
      extends: Shape,
      when: 'circle',
      new: 'owned circle *circle_new(double radius)',
      fields: { radius: 'mutable double' },
      methods: { grow: 'void circle_grow(circle *, double)' },
    }) {}
    export class Square extends lib.handle('square', { extends: Shape, when: ['square'] }) {}
  `,
      'shapes.ts',
    ),
  );

  it(
    'passes a subclass for its parent, and not the reverse or a sibling',
    shapes(`
    shape.overlaps(circle);
    circle.overlaps(square);
    const { side } = lib.functions({ side: 'double square_side(square *)' });
    side(square);
    side(shape); // error: Argument of type 'Shape' is not assignable to parameter of type 'Square'.
    side(circle); // error: Argument of type 'Circle' is not assignable to parameter of type 'Square'.
  `),
  );

  it(
    'inherits methods, fields and statics, declared or written',
    shapes(`
    typeOf([circle.area(), circle.twice(), circle.id, Circle.count(), Circle.unit()]).is<number[]>();
    typeOf(circle.bound()).is<Circle>();
    typeOf(circle.copy()).is<Shape>();
    shape.grow(1); // error: Property 'grow' does not exist on type 'Shape'.
    new Square(1); // error: Expected 0 arguments, but got 1.
  `),
  );

  it(
    'returns the class that a static factory was called on',
    shapes(`
    class Labelled extends Shape { label = ''; }
    typeOf(Shape.parse('')).is<Shape | null>();
    typeOf(Labelled.parse('')).is<Labelled | null>();
    
    typeOf(Labelled.load('')).is<Promise<[number, Labelled]>>();
    shape.parse(''); // error: Property 'parse' does not exist on type 'Shape'.
  `),
  );

  it(
    'does not take a factory of the parent for one of another C type',
    shapes(`
    typeOf(Circle.parse('')).is<Shape | null>();
    typeOf(Circle.load('')).is<Promise<[number, Shape]>>();
    class Ring extends lib.handle('ring', { extends: Circle }) {}
    typeOf(Ring.parse).is<(text: string) => Shape | null>();
  `),
  );

  it(
    'narrows and downcasts',
    shapes(`
    if (Square.is(shape)) typeOf(shape).is<Square>();
    else typeOf(shape).is<Shape>();
    if (shape instanceof Circle) typeOf(shape).is<Circle>();
    typeOf(downcast(shape, Circle)).is<Circle>();
    downcast({}, Circle); // error: type 'Handle'
  `),
  );

  it(
    'lets a subclass declare a method again',
    shapes(`
    class Ring extends lib.handle('ring', { extends: Circle, methods: { copy: 'owned ring *ring_copy(ring *)', bound: 'owned circle *ring_bound(ring *)' } }) {}
    typeOf(Ring.prototype.copy()).is<Ring>();
    shape.overlaps(Ring.prototype);
  `),
  );

  it(
    'lets a subclass that has an entry declare a method and a factory again',
    snippet(`
      import { library } from 'haft';
      const lib = library('x', { types: { surface: () => Surface, image: () => Image } });
      class Surface extends lib.handle('surface', {
        methods: { similar: 'owned surface *similar(surface *)', open: 'owned surface *open(void)' },
      }) {}
      class Image extends lib.handle('image', {
        extends: Surface,
        methods: { similar: 'owned image *similar(image *)', open: 'owned image *open(int)' },
      }) {}
      typeOf(Image.open(1).similar()).is<Image>();
    `),
  );

  it(
    'knows the C names of its ancestors without an entry',
    snippet(`
      import { library } from 'haft';
      const lib = library('x');
      class Base extends lib.handle('base', {}) { written = 1; }
      class Sub extends lib.handle('sub', {
        extends: Base,
        methods: { join: 'int join(sub *, base *)', up: 'borrowed base *up(sub *)' },
      }) {}
      declare const sub: Sub;
      sub.join(sub.up());
      sub.up().written;
      sub.join(new (lib.handle('other', {}))()); // error: Property 'base' is missing
    `),
  );

  it(
    'gives the class of an ancestor for its C name, at any depth and without an entry',
    snippet(`
      import { library } from 'haft';
      const lib = library('x');
      class Base extends lib.handle('base', { methods: { copy: 'owned base *copy(base *)' } }) {}
      class Labelled extends Base { label = ''; }
      class Sub extends lib.handle('sub', {
        extends: Labelled,
        methods: { next: 'async nullable borrowed sub *next(sub *)' },
      }) {
        again() { return this.copy(); }
        later(): Promise<this | null> { return this.next(); }
      }
      class Leaf extends lib.handle('leaf', {
        extends: Sub,
        methods: { root: 'borrowed base *root(leaf *)', up: 'borrowed sub *up(leaf *)' },
      }) {}
      declare const labelled: Labelled, sub: Sub, leaf: Leaf;
      typeOf(labelled.copy()).is<Labelled>();
      typeOf(sub.copy()).is<Labelled>();
      typeOf(sub.again()).is<Labelled>();
      typeOf(leaf.copy()).is<Labelled>();
      typeOf(sub.next()).is<Promise<Sub | null>>();
      typeOf(leaf.next()).is<Promise<Sub | null>>();
      typeOf(leaf.root()).is<Labelled>();
      typeOf(leaf.up()).is<Sub>();
      const all: Base[] = [labelled, sub, leaf];
      const wrong: Sub = sub.copy(); // error: 'Labelled'
    `),
  );

  it(
    'has user subclasses with constructors and private members',
    shapes(`
    class Named extends Circle {
      #name: string;
      constructor(name = '', radius = 1) { super(radius); this.#name = name; }
      get name() { return this.#name; }
      override close() { super.close(); }
    }
    class Counted extends Square {
      #uses: number;
      constructor() { super(); this.#uses = 0; }
    }
    class Wrong extends Circle {
      constructor() { super('1'); } // error: Argument of type 'string' is not assignable to parameter of type 'number'.
    }
    shape.overlaps(new Named('a'));
    if (Named.is(shape)) typeOf(shape.name).is<string>();
    const named: Named = circle; // error: Type 'Circle' is missing the following properties from type 'Named'
  `),
  );

  it(
    'overrides a declared method with a property, since to the compiler it is one',
    shapes(`
      class Doubled extends Shape { override area = () => 2 * super.area(); }
      class Halved extends Shape { override area() { return 1; } } // error: defines instance member property 'area'
    `),
  );

  it(
    'overrides a declared method with a getter, at any depth',
    shapes(`
      class One extends Shape { override get area() { return () => super.area() + 1; } }
      class Two extends One { override get area() { return () => super.area() + 10; } }
      class Disc extends lib.handle('disc', { extends: Two }) {
        override get area() { return () => super.area() + 100; }
        override get copy() { return () => super.copy(); }
      }
      typeOf(Disc.prototype.area()).is<number>();
      class Narrowed extends Shape { declare area: () => 1; }
      class Refused extends Narrowed { override get area() { return () => 1 as const; } } // error: overridden here in 'Refused' as an accessor
      class Wrong extends Two { override get area() { return () => 'wide'; } } // error: Type 'string' is not assignable to type 'number'
    `),
  );

  it(
    'gives the listed class for a C name whose entry has another name',
    snippet(`
      import { library } from 'haft';
      const lib = library('x', { types: { other: () => Other, item: () => Node, twig: () => Twig, n: 'int' } });
      class Node extends lib.handle('node', {
        methods: { next: 'nullable borrowed node *next(node *)', make: 'owned node *make(void)' },
      }) { written = 1; }
      class Leaf extends Node { leaf = true; }
      class Twig extends lib.handle('twig', { extends: Node }) {}
      class Other extends lib.handle('node', { methods: { size: 'int size(node *)' } }) {}
      declare const leaf: Leaf, twig: Twig;
      typeOf(leaf.next()).is<Node | null>();
      typeOf(twig.next()).is<Node | null>();
      typeOf(Leaf.make()).is<Leaf>();
    `),
  );

  it(
    'has abstract bases with template methods',
    shapes(`
    abstract class Reader extends lib.handle('reader', { methods: { next: 'int next(reader *)' } }) {
      protected constructor() { super(); }
      protected abstract decode(code: number): string;
      read() { return this.decode(this.next()); }
    }
    class Text extends lib.handle('text', { extends: Reader, new: 'owned text *text_new(int)' }) {
      protected decode(code: number) { return String(code); }
    }
    class Lazy extends lib.handle('lazy', { extends: Reader }) {} // error: does not implement inherited abstract member
    typeOf(new Text(1).read()).is<string>();
    new Text(1).decode(1); // error: Property 'decode' is protected
    declare const value: unknown;
    if (Reader.is(value)) typeOf(value).is<Reader>();
    const classes: HandleClass[] = [Reader, Text, Shape, Circle, lib.handle('bare', {})];
  `),
  );

  it(
    'has mixins',
    shapes(`
    function Tagged<Base extends abstract new (...args: any[]) => Handle>(base: Base) {
      abstract class Tagged extends base {
        #tags: string[] = [];
        tag(name: string) { this.#tags.push(name); return this; }
      }
      return Tagged;
    }
    class Wheel extends Tagged(Circle) {}
    class Tile extends Tagged(Square) {}
    class Pen extends Tagged(lib.handle('pen', { new: 'owned pen *pen_new(int)', methods: { ink: 'int ink(pen *)' } })) {}
    typeOf(new Wheel(1).tag('a')).is<Wheel>();
    class Marked extends Tagged(Shape) {}
    typeOf(Marked.parse('')).is<Marked | null>();
    shape.overlaps(Tile.prototype);
    typeOf(new Pen(1).tag('a').ink()).is<number>();
    shape.overlaps(new Wheel(1));
    new Wheel('1'); // error: Argument of type 'string' is not assignable to parameter of type 'number'.
  `),
  );

  it(
    'returns the class of the receiver for a C name that has no entry',
    shapes(`
    class Node extends lib.handle('node', {
      methods: { next: 'nullable borrowed node *next(node *)', link: 'void link(node *, node *)' },
    }) {
      own = 1;
      second(): this | null { return this.next()?.next() ?? null; }
    }
    class Leaf extends Node { leaf = true; }
    declare const node: Node, leaf: Leaf;
    typeOf(node.next()).is<Node | null>();
    typeOf(leaf.next()).is<Leaf | null>();
    leaf.link(node);
    leaf.link(shape); // error: Argument of type 'Shape' is not assignable
  `),
  );

  it(
    'tells apart classes that look alike',
    snippet(`
    import { library } from 'haft';
    const lib = library('x', { types: { a: () => A, reader: () => Reader } });
    class A extends lib.handle('a', { methods: { size: 'int a_size(a *)' } }) {}
    class B extends lib.handle('b', { methods: { size: 'int b_size(b *)' } }) {}
    class Reader extends lib.handle('archive', { close: 'int archive_read_free(archive *)' }) {}
    class Writer extends lib.handle('archive', { close: 'int archive_write_free(archive *)' }) {}
    const { use, read } = lib.functions({ use: 'void use(a *)', read: 'void read(reader *)' });
    use(B.prototype); // error: Argument of type 'B' is not assignable to parameter of type 'A'.
    read(Writer.prototype); // error: Argument of type 'Writer' is not assignable to parameter of type 'Reader'.
  `),
  );

  it(
    'uses a class as it is, and in another library',
    snippet(`
    import { library } from 'haft';
    const File = library('c').handle('FILE', {
      new: 'errno owned FILE *fopen(const char *, const char *)',
      methods: { puts: 'int fputs(const char *, FILE *)', temporary: 'errno owned FILE *tmpfile(void)' },
    });
    const { dump } = library('x', { types: { FILE: File } }).functions({ dump: 'void dump(FILE *)' });
    typeOf(new File('a', 'w').puts).is<(text: string) => number>();
    dump(new File('a', 'w'));
    dump(File.temporary());
    dump(1); // error: Argument of type 'number' is not assignable
  `),
  );

  it(
    'finds the receiver behind a typedef, and in a name that hides its pointer',
    snippet(`
    import { library } from 'haft';
    const lib = library('x', { types: { xmlDoc: () => Doc, xmlDocPtr: 'xmlDoc *', fd: () => Fd } });
    class Doc extends lib.handle('xmlDoc', { methods: { save: 'int xmlSaveFile(const char *, xmlDocPtr)' } }) {}
    class Fd extends lib.handle('fd', {
      typedef: 'int',
      methods: { dup: 'errno owned fd dup(fd)', pair: 'int pair(out owned fd *, out owned fd *)', poll: 'int poll(fd *all, int = length(all))' },
    }) {}
    class Socket extends lib.handle('socket', { extends: Fd, methods: { listen: 'int listen(socket, int)' } }) {}
    typeOf(Doc.prototype.save).is<(path: string) => number>();
    typeOf(Fd.prototype.dup).is<() => Fd>();
    typeOf(Fd.pair()).is<[number, Fd, Fd]>();
    typeOf(Fd.poll).is<(all: readonly Fd[]) => number>();
    typeOf(Socket.prototype.listen).is<(backlog: number) => number>();
  `),
  );

  it(
    'types the handle that size is given',
    snippet(`
    import { library } from 'haft';
    const lib = library('cairo', { types: { surface: () => Surface, device: () => Device, layer: () => Layer } });
    class Surface extends lib.handle('surface', {
      size: (surface) => surface.stride() * surface.height,
      new: 'owned surface *create(device *)',
      fields: { height: 'int' },
      methods: { stride: 'int stride(surface *)', device: 'borrowed device *device(surface *)' },
    }) {}
    class Device extends lib.handle('device', { size: 4096 }) {}
    class Image extends lib.handle('image', { extends: Surface, size: (image) => image.stride() }) {}
    class Layer extends lib.handle('layer', {
      size: (layer): number => layer.surface().stride(),
      methods: { surface: 'borrowed surface *surface(layer *)' },
    }) {}
    typeOf(new Surface(Device.prototype).device()).is<Device>();
    lib.handle('a', { methods: { n: 'int n(a *)' }, size: (a) => a.m() }); // error: Property 'm' does not exist
    lib.handle('a', { methods: { n: 'int64_t n(a *)' }, size: (a) => a.n() }); // error: Type 'bigint' is not assignable to type 'number'.
  `),
  );
});
