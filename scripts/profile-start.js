// node scripts/profile-start.js: notes which of the core's functions even the smallest binding runs,
// so that the build can have V8 compile those at once. A stale list only makes starting slower.
const fs = require('node:fs');
const { Session } = require('node:inspector/promises');
const { fromRoot } = require('./lib/project');
const { main } = require('./lib/run');
const { build } = require('./lib/targets');

function runSmallestBinding() {
  const File = require('..')
    .library('c')
    .handle('FILE', {
      new: 'owned FILE *tmpfile(void)',
      close: 'void fclose(FILE *)',
      methods: { put: 'int fputc(int, FILE *)' },
    });
  new File().put(0);
}

main(async () => {
  build('lib');
  const session = new Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.startPreciseCoverage', { callCount: true });
  runSmallestBinding();
  const { result } = await session.post('Profiler.takePreciseCoverage');

  const core = fs.readFileSync(fromRoot('lib', 'core.js'), 'utf8');
  const isAtTop = (name) =>
    core.includes(`\nfunction ${name}(`) || core.includes(`\nconst ${name} = (function (`);
  const { functions } = result.find(({ url }) => url.endsWith('/lib/core.js'));
  const run = functions.filter(({ ranges }) => ranges[0].count > 0);
  const names = [...new Set(run.map((each) => each.functionName))].filter(isAtTop).toSorted();
  const list = fromRoot('scripts', 'lib', 'first-functions.json');
  fs.writeFileSync(list, `${JSON.stringify(names, undefined, 2)}\n`);
});
