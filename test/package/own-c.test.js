'use strict';
// Follows docs/own-c.md to the letter, but that tarballs stand in for the registry.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { fromRoot } = require('../../scripts/lib/project');
const { newFolder, packed, pathWithOnly, runIn } = require('./project');

const page = fs.readFileSync(fromRoot('docs/own-c.md'), 'utf8');
const blocksOf = (language) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(
    ([, text]) => text,
  );

function replaced(script, from, to) {
  assert.ok(script.includes(from), `The page no longer says: ${from}`);
  return script.replace(from, () => to);
}

describe("a package of the user's own C", () => {
  const scripts = blocksOf('sh');
  const quiet = { npm_config_prefer_offline: 'true', npm_config_audit: 'false' };
  let user, env, printed;

  before(async () => {
    const author = path.join(newFolder(), 'author');
    fs.mkdirSync(author);
    for (const text of blocksOf('c')) {
      fs.writeFileSync(path.join(author, /^\/\* (\S+) \*\//.exec(text)[1]), text);
    }
    const { file } = await packed();
    fs.copyFileSync(file, path.join(author, '..', path.basename(file)));
    user = path.join(newFolder(), 'a user');
    fs.mkdirSync(user);
    const packing = `npm pack --pack-destination '${user}'`;
    const making = replaced(scripts.slice(0, -1).join(''), 'npm publish', packing);
    assert.doesNotMatch(making, /publish/);
    await runIn(author, 'sh', ['-ec', making], quiet);
    fs.rmSync(path.dirname(author), { recursive: true });

    fs.writeFileSync(path.join(user, 'package.json'), '{ "private": true }');
    env = { ...quiet, PATH: pathWithOnly('node', 'npm', 'sh') };
    const using = replaced(scripts.at(-1), 'npm install tiny', 'npm install ./tiny-1.0.0.tgz');
    printed = await runIn(user, 'sh', ['-ec', using], env);
  });

  it('installs with no compiler, and gives the result that the page says', () => {
    assert.equal(printed.split('\n').at(-1), /# (\d+)$/m.exec(scripts.at(-1))[1]);
  });

  it('is imported from another working directory', async () => {
    const main = path.join(user, 'main.mjs');
    fs.writeFileSync(
      main,
      "import { functions } from 'tiny'; console.log(functions.hash(Buffer.from('foobar')));",
    );
    // One of FNV's published test values.
    assert.equal(await runIn(newFolder(), 'node', [main], env), String(0xbf9cf968));
  });
});
