/** This system's C library: 'glibc', 'musl', or false outside Linux. */
const libc =
  process.platform === 'linux' &&
  (process.report.getReport().header.glibcVersionRuntime ? 'glibc' : 'musl');

module.exports = { libc };
