const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { compile, compilers } = require('../types/compilers');

const folder = join(__dirname, 'types');
const read = (name) => readFileSync(join(folder, name), 'utf8');
const { compilerOptions } = JSON.parse(read('tsconfig.json'));
const options = { ...compilerOptions, noEmit: false };
const sources = Object.fromEntries(
  readdirSync(folder)
    .filter((name) => /\.m?ts$/.test(name))
    .map((name) => [name, read(name)]),
);

describe('static types of typeclasses', () => {
  for (const compiler of compilers) {
    it(`accept and refuse what they should on ${compiler}, also once published`, async () => {
      const { diagnostics, declarations } = await compile(compiler, sources, { options });
      assert.deepEqual(diagnostics, []);
      for (const text of Object.values(declarations)) assert.doesNotMatch(text, /haft\/lib/);

      const published = {
        'expect.ts': sources['expect.ts'],
        'exported.d.ts': declarations['exported.d.ts'],
        'containers.d.ts': declarations['containers.d.ts'],
        'deriving.d.ts': declarations['deriving.d.ts'],
        'imported.ts': sources['imported.ts'],
        'imported-generic.ts': sources['imported-generic.ts'],
      };
      const used = await compile(compiler, published, { options });
      assert.deepEqual(used.diagnostics, []);
    });
  }
});
