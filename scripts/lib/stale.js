// Skips a step whose inputs are as they were when it last succeeded.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const { fromRoot } = require('./project');

/**
 * Calls `make` unless the contents of `files` and the JSON of `settings` match `stamp`, and
 * `output` exists.
 */
function whenStale({ stamp, files = [], settings = null, output = stamp }, make) {
  const hash = createHash('sha256').update(JSON.stringify([files, settings]));
  for (const file of files) hash.update(fs.readFileSync(fromRoot(file)));
  const digest = hash.digest('hex');
  const stampPath = fromRoot(stamp);
  const exists = fs.existsSync(stampPath) && fs.existsSync(fromRoot(output));
  if (exists && fs.readFileSync(stampPath, 'utf8') === digest) return;

  fs.rmSync(stampPath, { force: true });
  make();
  fs.mkdirSync(path.dirname(stampPath), { recursive: true });
  fs.writeFileSync(stampPath, digest);
}

module.exports = { whenStale };
