const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { root } = require('../../scripts/lib/project');
const { editors } = require('./editors');

// A line may end in `// error: text`, which its one error must include, with no more than two lines
// of explanation. `/*name*/` marks a place to hover over.
const source = `
import { createInstance, method, typeclass, type A, type B } from 'haft';
import { Functor, Order, Show, fromFields } from 'haft/standard';
class Point { x = 0 }

const /*typeclass*/Size = typeclass('Size', {
  /** How big it is. */
  size: method<(value: A) => number>(),
  pad: method<(value: A) => string>(),
})./*instance*/instance(String, { size: (text) => text.length, pad: String });
const Sub = typeclass('Sub', {}, { extends: [Size] }).instance(String, {});

Size./*called*/size('a');
Sub./*inherited*/size('a');
const { size } = Size;
['a'].map(/*passed*/size);
const /*value*/strings = Size./*for*/for(String);
strings./*ofValue*/size('a');
Size./*supports*/supports(1);
Order./*standard*/compare(1, 2);
const /*derived*/Points = /*order*/Order.instance(Point, fromFields(Order, { x: Number }));
Order./*uncalled*/instance;
Functor./*generic*/map(['a'], (text) => text.length);

Size.instance(Date, {}); // error: : size, pad
Size.instance(Date, { size: (date) => date.getTime() }); // error: Property 'pad' is missing
createInstance(Size, Date, { pad: String }); // error: Property 'size' is missing
Order.instance(Point, { compare: (p, q) => p.x - q.x }); // error: Property 'equals' is missing

const Empty = typeclass('Empty', { run: method<(value: A) => void>() });
Empty.instance(Number, { run() {} });
Empty.run(1); // error: call through the result of .instance(), or list it in .withInstances()
Empty.run.each([1]); // error: call through the result of .instance()
Empty.for(Number); // error: use the typeclass that .instance() returns
Show.instance(Point, fromFields(Show, { x: Number }));
Show.show(new Point()); // error: call through the result of .instance()
Functor.map(new Point(), String); // error: call through the result of .instance()
Functor.instance(Point, { map: (point) => point }); // error: interface Containers<T>
const Pair = typeclass('Pair', { join: method<(a: A, b: B) => void>() }, { parameters: 2 }).instance([String, String], { join() {} });
Pair.instance([String, Number], { join() {} });
Pair.join('a', 1); // error: call through the result of .instance()
fromFields(Size, { name: String }); // error: Size needs the option fromFields
`;
const lines = source.split('\n');
const compilerOptions = { strict: true, module: 'node20', lib: ['es2022'], types: [] };

for (const [name, open] of Object.entries(editors)) {
  describe(`typeclasses in an editor with ${name}`, () => {
    let folder, editor;
    before(async () => {
      folder = fs.mkdtempSync(path.join(os.tmpdir(), 'haft-editor-'));
      fs.mkdirSync(path.join(folder, 'node_modules'));
      fs.symlinkSync(root, path.join(folder, 'node_modules', 'haft'), 'junction');
      fs.writeFileSync(path.join(folder, 'main.ts'), source);
      const config = JSON.stringify({ compilerOptions, files: ['main.ts'] });
      fs.writeFileSync(path.join(folder, 'tsconfig.json'), config);
      editor = await open(folder, source);
    });
    after(async () => {
      await editor?.close();
      fs.rmSync(folder, { recursive: true, force: true });
    });
    const hover = async (mark) => {
      const { type, comment } = await editor.hover(source.indexOf(`/*${mark}*/`) + mark.length + 5);
      return { type: type.replace(/\s+/g, ' '), comment };
    };

    it('says what is missing, or what to do', () => {
      const expected = lines.flatMap((text, line) => (text.includes('// error: ') ? [line] : []));
      assert.deepEqual(
        editor.errors.map(({ line }) => lines[line]),
        expected.map((line) => lines[line]),
      );
      for (const { line, message } of editor.errors) {
        assert.ok(message.includes(lines[line].split('// error: ')[1]), message);
        assert.ok(message.split('\n').length <= 3, message);
      }
    });

    it("keeps a method's comment wherever it is used", async () => {
      assert.match((await hover('order')).comment, /^A total order/);
      for (const mark of ['called', 'inherited', 'ofValue'])
        assert.equal((await hover(mark)).comment, 'How big it is.', mark);
      assert.match((await hover('standard')).comment, /^Negative if/);
      assert.match((await hover('generic')).comment, /^A container of the same shape/);
    });

    it('shows an instance as its methods', async () => {
      assert.equal(
        (await hover('value')).type,
        'const strings: { readonly size: (value: string) => number; readonly pad: (value: string) => string; }',
      );
    });

    it('has short hovers', async () => {
      const longest = {
        called: 60,
        passed: 60,
        standard: 70,
        supports: 70,
        generic: 140,
        typeclass: 140,
        for: 160,
        instance: 340,
        order: 90,
        derived: 90,
        uncalled: 400,
      };
      for (const [mark, length] of Object.entries(longest)) {
        const { type } = await hover(mark);
        assert.ok(type.length <= length, type);
      }
    });
  });
}
