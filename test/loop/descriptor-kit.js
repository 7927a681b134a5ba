'use strict';
// Descriptors that Node knows nothing of.

const fs = require('node:fs');
const haft = require('haft');
const { tools } = require('./support');

module.exports = () => {
  const libc = haft.library('c', { constants: { AF_UNIX: 1, SOCK_STREAM: 1, F_GETFL: 3 } });
  const c = libc.functions({
    pair: 'errno ignored int socketpair(int = AF_UNIX, int = SOCK_STREAM, int = 0, out int ends[2])',
    pipe: 'errno ignored int pipe(out int ends[2])',
    dup: 'errno int dup(int)',
    dup2: 'errno int dup2(int from, int to)',
    flags: 'errno int fcntl(int, int = F_GETFL)',
  });
  const Descriptor = libc.handle('fd', {
    typedef: 'int',
    new: 'errno owned fd dup(int)',
    close: 'int close(fd)',
    methods: { read: 'async ssize_t read(fd, out void bytes[n], size_t n) = length(bytes)' },
  });
  const { watchDescriptor: watch } = haft;
  return {
    ...tools(__filename),
    haft,
    libc,
    c,
    Descriptor,
    watch,
    close: fs.closeSync,
    write: (descriptor, text = 'x') => fs.writeSync(descriptor, text),
    read: (descriptor, bytes = Buffer.alloc(1)) =>
      bytes.toString('utf8', 0, fs.readSync(descriptor, bytes)),
    never: () => {
      throw new Error('the listener was called');
    },
    /** What a new watcher first reports. */
    ready: (descriptor, events) =>
      new Promise((resolve) => {
        const watcher = watch(descriptor, events, (ready) => (watcher.close(), resolve(ready)));
      }),
  };
};
