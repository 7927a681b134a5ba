// Writes the JavaScript of lib/. Node takes longer to find and read a small module than to run it,
// and `require('haft')` needs some sixty, so they become one file, lib/core.js.
const { root } = require('./lib/project');
const { main } = require('./lib/run');

const ENTRIES = ['index', 'laws', 'standard', 'typeclass/index', 'cli/main'];

/** Each takes the modules that match, and what they import. All other shared code is the command's. */
const SHARED_FILES = {
  core: /src[\\/](?:(?:ctype|prototype|wire|library|handle|marshal|call|declare)[\\/]|typeclasses\.ts$)/,
  'typeclass/core': /typeclass[\\/]index\.ts$/,
};

function resolveId(id, importer, { kind }) {
  // The command takes the entry as a user would. Shared with it, the entry would be split in two.
  if (id === '../../index') return { id: '../index.js', external: true };
  // The source says `require` only to put loading off.
  const isLeftOut = kind === 'require-call' || (importer && !id.startsWith('.'));
  return isLeftOut ? { id, external: true } : null;
}

main(async () => {
  const { build } = await import('rolldown');
  await build({
    cwd: root,
    input: Object.fromEntries(ENTRIES.map((name) => [name, `./src/${name}.ts`])),
    platform: 'node',
    plugins: [{ name: 'externals', resolveId }],
    checks: { eval: false },
    experimental: { attachDebugInfo: 'none' },
    output: {
      dir: 'lib',
      format: 'cjs',
      strict: true,
      esModule: true,
      comments: false,
      // The fast path needs V8 to see each top-level `const` as a constant.
      topLevelVar: false,
      chunkFileNames: ({ name }) => (name in SHARED_FILES ? '[name].js' : 'cli/[name].js'),
      codeSplitting: {
        groups: Object.entries(SHARED_FILES).map(([name, test]) => ({ name, test })),
      },
    },
  });
});
