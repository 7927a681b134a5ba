// Writes the JavaScript of lib/. Node takes longer to find and read a small module than to run it,
// so what every binding needs becomes one file, lib/core.js. Each part becomes another.
const path = require('node:path');
const { linkChunks } = require('./lib/link-chunks');
const { fromRoot, root } = require('./lib/project');
const { main, run } = require('./lib/run');

const ENTRIES = ['index', 'load-core', 'laws', 'standard', 'cli/main'];

/**
 * The modules, or folders, that are loaded only when a program first uses one of their exports. The
 * source imports them as it does any other. Whatever reports a failure or ends a lifetime belongs in
 * the core, since by then the process may be unable to open a file.
 */
const PARTS = {
  // Named types, and what a prototype says with `=` or in brackets.
  words: [
    'declare/callables',
    'declare/memory',
    'prototype/fixed',
    'prototype/memory',
    'prototype/messages',
    'prototype/named',
    'prototype/parse-values',
    'prototype/sizes',
  ],
  records: [
    'ctype/by-value',
    'declare/made-up',
    'declare/properties',
    'marshal/copy',
    'marshal/image',
    'marshal/image-encoder',
    'marshal/pool',
    'marshal/union-writer',
    'prototype/bulk',
    'prototype/unions',
    'marshal/loads',
    'marshal/reader',
    'marshal/record-reader',
    'marshal/record-writer',
    'marshal/shapes',
    'marshal/stores',
    'marshal/writer',
    'prototype/members',
    'prototype/properties',
    'prototype/records',
  ],
  callbacks: [
    'call/answers',
    'call/callbacks',
    'marshal/changes',
    'prototype/callbacks',
    'prototype/on-error',
  ],
  async: ['call/async', 'call/exit', 'handle/exclusive'],
  tools: ['declare/interop', 'declare/tools'],
  shipped: ['library/shipped'],
  symbols: ['declare/symbols'],
  audit: ['audit/declarations'],
  watch: ['watch'],
  typeclass: ['typeclass'],
};

/** The part that a file belongs to, or the core; null for what only one entry uses. */
function chunkOf(file) {
  const name = path.relative(fromRoot('src'), file).replaceAll('\\', '/').replace(/\.ts$/, '');
  const isAmong = (names) => names.some((each) => name === each || name.startsWith(`${each}/`));
  if (!file.endsWith('.ts') || isAmong([...ENTRIES, 'cli', 'typeclass/standard'])) return null;
  return Object.keys(PARTS).find((part) => isAmong(PARTS[part])) ?? 'core';
}

const isPart = ({ name }) => Object.hasOwn(PARTS, name);

function fileNameOf(chunk) {
  // With the hash, a process that outlives an upgrade cannot load a part of the other version.
  if (isPart(chunk)) return '[name]-[hash].js';
  return chunk.name === 'core' ? 'core.js' : 'cli/[name].js';
}

const plugin = {
  name: 'haft',
  resolveId(id, importer) {
    // The command takes the entry as a user would. Shared with it, the entry would be split in two.
    if (id === '../../index') return { id: '../index.js', external: true };
    if (id === './core.js') return { id, external: true };
    return importer && !id.startsWith('.') ? { id, external: true } : null;
  },
  generateBundle(_, bundle) {
    const chunks = Object.values(bundle);
    // As with `topLevelVar`, which does not reach classes.
    for (const chunk of chunks)
      chunk.code = chunk.code.replace(/^var(?= [\w$]+ = class\b)/gm, 'const');
    linkChunks(chunks, chunks.filter(isPart), (code) => this.parse(code));
  },
};

main(async () => {
  const { build } = await import('rolldown');
  await build({
    cwd: root,
    input: Object.fromEntries(ENTRIES.map((name) => [name, `./src/${name}.ts`])),
    platform: 'node',
    plugins: [plugin],
    checks: { eval: false, pluginTimings: false },
    experimental: { attachDebugInfo: 'none' },
    preserveEntrySignatures: 'allow-extension',
    output: {
      dir: 'lib',
      format: 'cjs',
      strict: true,
      esModule: true,
      comments: false,
      // The fast path needs V8 to see each top-level `const` as a constant.
      topLevelVar: false,
      chunkFileNames: fileNameOf,
      codeSplitting: {
        includeDependenciesRecursively: false,
        groups: [{ name: chunkOf, debugName: 'parts' }],
      },
    },
  });
  run(process.execPath, ['scripts/save-bytecode.js']);
});
