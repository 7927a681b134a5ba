// `import` and `require` must give the same things, from one copy of the package.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { library } from 'haft';

const require = createRequire(import.meta.url);
assert.equal(library, require('haft').library);

const entries = Object.keys(require('haft/package.json').exports)
  .filter((entry) => !entry.endsWith('.json'))
  .map((entry) => entry.replace('.', 'haft'));
for (const entry of entries) {
  const [imported, required] = [await import(entry), require(entry)];
  assert.notDeepEqual(Object.keys(required), [], entry);
  for (const name of Object.keys(required)) assert.equal(imported[name], required[name], name);
}
console.log(entries.join(' '));
