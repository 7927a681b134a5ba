// Runs when haft is installed, and when lib/ is built: compiles the core for this Node, so that
// programs start sooner. haft works without that, so nothing here may fail an install.
try {
  require('../lib/load-core.js').saveBytecode();
} catch {
  // The folder is read-only, or this is a checkout whose lib/ is yet to be built.
}
