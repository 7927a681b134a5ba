// System calls, as on 64-bit Linux: readv, mmap, epoll, inotify and getaddrinfo.
import { enumeration, flags, library, status, struct, union } from 'haft';

const libc = library('c', {
  constants: {
    O_CLOEXEC: 0o2000000,
    O_NONBLOCK: 0o4000,
    PROT_READ: 1,
    PROT_WRITE: 2,
    MAP_PRIVATE: 2,
    MAP_ANONYMOUS: 0x20,
    EPOLL_CTL_ADD: 1,
    EPOLL_CTL_DEL: 2,
    EPOLL_CTL_MOD: 3,
    NI_NUMERICHOST: 1,
    NI_NUMERICSERV: 2,
  },
  types: {
    descriptor: () => Descriptor,
    mapping: () => Mapping,
    done: status('int', { ok: 0 }),

    opening: flags('int', { wronly: 1, rdwr: 2, creat: 0o100, trunc: 0o1000, cloexec: 0o2000000 }),
    sharing: enumeration('int', { shared: 1, private: 2 }),
    iovec: struct({ iov_base: 'void *', iov_len: 'size_t = length(iov_base)' }),

    readiness: flags('uint32_t', { in: 1, out: 4, err: 8, hup: 16, oneshot: 1 << 30, et: 2 ** 31 }),
    epoll_data_t: union({ ptr: 'ignored void *', fd: 'int', u32: 'uint32_t', u64: 'uint64_t' }),
    epoll_event: struct(
      { events: 'readiness', data: 'epoll_data_t' },
      { packed: process.arch === 'x64' },
    ),

    changes: flags('uint32_t', {
      modify: 0x2,
      closeWrite: 0x8,
      movedFrom: 0x40,
      movedTo: 0x80,
      create: 0x100,
      delete: 0x200,
      qOverflow: 0x4000,
      ignored: 0x8000,
      isdir: 0x40000000,
    }),
    inotify_event: struct({
      wd: 'int',
      mask: 'changes',
      cookie: 'uint32_t',
      len: 'uint32_t',
      name: 'char[len]',
    }),

    socklen_t: 'unsigned',
    resolved: status('int', { ok: 0, message: 'const char *gai_strerror(int)' }),
    lookup: flags('int', { passive: 1, canonname: 2, numerichost: 4, numericserv: 0x400 }),
    family: enumeration('int', { unspec: 0, inet: 2, inet6: 10 }),
    socktype: enumeration('int', { stream: 1, dgram: 2, raw: 3 }),
    addrinfo: struct(
      {
        ai_flags: 'optional lookup',
        ai_family: 'optional family',
        ai_socktype: 'optional socktype',
        ai_protocol: 'optional int',
        ai_addrlen: 'socklen_t = length(ai_addr)',
        // Bytes, because the size of an address depends on its family.
        ai_addr: 'optional const void *',
        ai_canonname: 'optional nullable char *',
        ai_next: 'optional nullable addrinfo *',
      },
      { free: 'void freeaddrinfo(addrinfo *)' },
    ),
  },
});

/** An open file or pipe. `pipe()` gives `[reader, writer]`. */
export class Descriptor extends libc.handle('descriptor', {
  typedef: 'int',
  close: 'errno done close(descriptor)',
  methods: {
    open: 'errno owned descriptor open(const char *path, opening, ... mode_t = default(0666))',
    pipe: 'errno done pipe2(out owned onsuccess descriptor ends[2], int = O_CLOEXEC)',
    readv: 'errno ssize_t readv(descriptor, const struct iovec *parts, int = length(parts))',
    readvAsync:
      'async errno ssize_t readv(descriptor, const struct iovec *parts, int = length(parts))',
    writev: 'errno ssize_t writev(descriptor, const struct iovec *parts, int = length(parts))',
  },
}) {}

/**
 * Mapped memory, whose bytes are its `view`. It is always writable, because a `Buffer` is. The mapping
 * of a file outlives the descriptor; as in C, touching a page past the file's end raises SIGBUS.
 */
export class Mapping extends libc.handle('mapping', {
  memory: 'length',
  invalid: -1,
  new: `errno owned mapping mmap(void * = NULL, size_t length, int = PROT_READ | PROT_WRITE,
    int = MAP_PRIVATE | MAP_ANONYMOUS, int = -1, off_t = 0)`,
  close: 'errno done munmap(mapping address, size_t = length(address))',
  methods: {
    ofFile: `errno owned mapping mmap(void * = NULL, size_t length, int = PROT_READ | PROT_WRITE,
      sharing, descriptor, off_t offset = default(0))`,
  },
}) {}

/** Waits for many descriptors at once. The kernel forgets one that is closed, so none is `kept`. */
export class Epoll extends libc.handle('epoll', {
  extends: Descriptor,
  new: 'errno owned epoll epoll_create1(int = O_CLOEXEC)',
  methods: {
    add: 'threadsafe errno done epoll_ctl(epoll, int = EPOLL_CTL_ADD, descriptor, in struct epoll_event *)',
    modify:
      'threadsafe errno done epoll_ctl(epoll, int = EPOLL_CTL_MOD, descriptor, in struct epoll_event *)',
    remove:
      'threadsafe errno done epoll_ctl(epoll, int = EPOLL_CTL_DEL, descriptor, void * = NULL)',
    wait: `async errno int epoll_wait(epoll, out struct epoll_event events[most], int most,
      int milliseconds) = length(events)`,
  },
}) {}

/** Reports changes to files. `read()` never blocks: with nothing to report, it fails with EAGAIN. */
export class Inotify extends libc.handle('inotify', {
  extends: Descriptor,
  new: 'errno owned inotify inotify_init1(int = O_CLOEXEC | O_NONBLOCK)',
  methods: {
    watch: 'errno int inotify_add_watch(inotify, const char *path, changes)',
    unwatch: 'errno done inotify_rm_watch(inotify, int wd)',
    read: `errno ssize_t read(inotify, out struct inotify_event events[room],
      size_t room = default(4096)) = length(events)`,
  },
}) {}

/** `getaddrinfo` gives a list, linked by `ai_next`. `getnameinfo` spells an `ai_addr` as `[host, port]`. */
export const { getaddrinfo, getnameinfo } = libc.functions({
  getaddrinfo: `async resolved getaddrinfo(nullable const char *host, nullable const char *service,
    nullable const struct addrinfo *hints = default(NULL), out owned onsuccess struct addrinfo **)`,
  getnameinfo: `resolved getnameinfo(const void *address, socklen_t = length(address),
    out char host[1025], socklen_t = length(host), out char port[32], socklen_t = length(port),
    int = NI_NUMERICHOST | NI_NUMERICSERV)`,
});
