// npm start [-- DIR]: sets the project up, and runs the backup example on a folder.
const path = require('node:path');
const { fromRoot, root } = require('./lib/project');
const { handOver, main } = require('./lib/run');
const { requireSystem } = require('./lib/system');
const { build } = require('./lib/targets');

main(([folder = root, ...rest]) => {
  requireSystem('build', 'demo');
  build();
  // npm runs us in the project's root, and tells us where the user was.
  const chosen = path.resolve(process.env.INIT_CWD ?? '.', folder);
  handOver(process.execPath, [fromRoot('build/examples/backup.js'), chosen, ...rest]);
});
