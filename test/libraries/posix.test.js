'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { errno } = require('node:os').constants;
const { watchDescriptor } = require('haft');
const {
  closeAfterEach,
  example,
  itIsDeclarationsAlone,
  noise,
  scratchFolder,
} = require('./support');

const { Descriptor, Epoll, Inotify, Mapping, getaddrinfo, getnameinfo } = example('posix');

const failure = (name) => ({ code: 'ERR_HAFT_CALL', errno: errno[name] });
const closed = { code: 'ERR_HAFT_CLOSED' };
const vectors = (buffers) => buffers.map((buffer) => ({ iov_base: buffer }));
const openDescriptors = () => fs.readdirSync('/proc/self/fd').length;

describe('the POSIX example', () => {
  const file = scratchFolder();
  const use = closeAfterEach();
  const data = noise(100_000);

  function openData(how = []) {
    fs.writeFileSync(file('data'), data);
    return use(Descriptor.open(file('data'), how));
  }

  itIsDeclarationsAlone('posix', {
    headers: ['fcntl', 'unistd', 'netdb', 'sys/uio', 'sys/mman', 'sys/epoll', 'sys/inotify'].map(
      (name) => `${name}.h`,
    ),
    flags: ['-D_GNU_SOURCE'],
  });

  describe('descriptors', () => {
    for (const method of ['readv', 'readvAsync']) {
      it(`scatters a file with ${method}, as node:fs does`, async () => {
        const room = () => [3, 0, 70_000, 40_000].map((size) => Buffer.alloc(size, 0xee));
        const [ours, theirs] = [room(), room()];
        const count = await openData()[method](vectors(ours));
        const fd = fs.openSync(file('data'));
        assert.equal(count, fs.readvSync(fd, theirs));
        fs.closeSync(fd);
        assert.deepEqual(ours, theirs);
      });
    }

    it('gathers buffers into a new file', () => {
      const output = use(Descriptor.open(file('new'), ['wronly', 'creat'], 0o600));
      assert.equal(output.writev(vectors([data.subarray(0, 9), data.subarray(9)])), data.length);
      assert.deepEqual(fs.readFileSync(file('new')), data);
      assert.equal(fs.statSync(file('new')).mode, 0o100600);
    });

    it('reports errno', () => {
      assert.throws(() => Descriptor.open(file('absent'), []), failure('ENOENT'));
      assert.throws(() => openData().writev(vectors([data])), failure('EBADF'));
    });

    it('fills the other buffers if one is transferred during the read', async () => {
      const [reader, writer] = Descriptor.pipe().map(use);
      const [gone, stays] = [new Uint8Array(2), new Uint8Array(2)];
      const reading = reader.readvAsync(vectors([gone, stays]));
      const moved = structuredClone(gone, { transfer: [gone.buffer] });
      writer.writev(vectors([Buffer.of(1, 2, 3, 4)]));
      assert.equal(await reading, 4);
      assert.deepEqual([...moved, ...stays], [0, 0, 3, 4]);
    });

    it('refuses a closed descriptor, although its number is in use again', () => {
      const first = openData();
      first.close();
      const second = openData();
      const byte = Buffer.alloc(1);
      assert.throws(() => first.readv(vectors([byte])), closed);
      first.close();
      assert.equal(second.readv(vectors([byte])), 1);
    });

    it('closes each kind', () => {
      const before = openDescriptors();
      const all = [...Descriptor.pipe(), new Epoll(), new Inotify()];
      assert.equal(openDescriptors(), before + 4);
      for (const one of all) one.close();
      assert.equal(openDescriptors(), before);
    });
  });

  describe('mmap', () => {
    const isMapped = () => fs.readFileSync('/proc/self/maps', 'utf8').includes(file('data'));

    it('shares bytes with node:fs, after the descriptor has closed', () => {
      const source = openData(['rdwr']);
      const { view } = use(Mapping.ofFile(data.length, 'shared', source));
      source.close();
      assert.deepEqual(view, data);
      view.write('mapped', 10);
      assert.equal(fs.readFileSync(file('data')).toString('latin1', 10, 16), 'mapped');
      fs.writeFileSync(file('data'), 'written', { flag: 'r+' });
      assert.equal(view.toString('latin1', 0, 7), 'written');
    });

    it('keeps a private mapping, from an offset, apart from the file', () => {
      const { view } = use(Mapping.ofFile(100, 'private', openData(), 65_536));
      assert.deepEqual(view, data.subarray(65_536, 65_636));
      view.fill(0);
      assert.deepEqual(fs.readFileSync(file('data')), data);
    });

    it('reads into an anonymous mapping', () => {
      const { view } = use(new Mapping(data.length));
      assert.deepEqual(view, Buffer.alloc(data.length));
      openData().readv(vectors([view]));
      assert.deepEqual(view, data);
    });

    it('throws for MAP_FAILED', () => {
      assert.throws(() => new Mapping(0), failure('EINVAL'));
      assert.throws(() => Mapping.ofFile(1, 'shared', openData()), failure('EACCES'));
    });

    it('unmaps all of it, and empties its views, when it closes', () => {
      const mapping = Mapping.ofFile(data.length, 'private', openData());
      const part = mapping.view.subarray(5000);
      assert.equal(isMapped(), true);
      mapping.close();
      assert.deepEqual([isMapped(), part.length, part[0]], [false, 0, undefined]);
      assert.throws(() => mapping.view, closed);
    });

    it('may be closed while an async call reads into it', async () => {
      const [reader, writer] = Descriptor.pipe().map(use);
      const mapping = new Mapping(4096);
      const reading = reader.readvAsync(vectors([mapping.view]));
      mapping.close();
      writer.writev(vectors([Buffer.from('late')]));
      assert.equal(await reading, 4);
    });
  });

  describe('epoll', () => {
    const summary = (events) => events.map(({ events, data }) => [data.u64, events]);

    it('says which descriptors are ready, with all 64 bits of their data', async () => {
      const epoll = use(new Epoll());
      const pipes = [0, 1, 2].map(() => Descriptor.pipe().map(use));
      const mark = (i) => 0xfedc_ba98_7654_3210n + BigInt(i);
      pipes.forEach(([reader], i) => epoll.add(reader, { events: ['in'], data: { u64: mark(i) } }));
      assert.deepEqual(await epoll.wait(8, 0), []);

      pipes[0][1].writev(vectors([Buffer.of(1)]));
      pipes[2][1].close();
      assert.deepEqual(summary(await epoll.wait(8, -1)), [
        [mark(0), ['in']],
        [mark(2), ['hup']],
      ]);
      assert.equal((await epoll.wait(1, -1)).length, 1);
    });

    it('waits while JavaScript runs, and adds to it', async () => {
      const epoll = use(new Epoll());
      const [reader, writer] = Descriptor.pipe().map(use);
      const waiting = epoll.wait(8, -1);
      await new Promise(setImmediate);
      epoll.add(reader, { events: ['in'], data: { u32: 7 } });
      writer.writev(vectors([Buffer.of(1)]));
      assert.deepEqual(summary(await waiting), [[7n, ['in']]]);
    });

    it('changes and removes an interest, and forgets a closed descriptor', async () => {
      const epoll = use(new Epoll());
      const [, writer] = Descriptor.pipe().map(use);
      epoll.add(writer, { events: [], data: { u32: 1 } });
      epoll.modify(writer, { events: ['out', 'et'], data: { u32: 2 } });
      assert.deepEqual(summary(await epoll.wait(8, 0)), [[2n, ['out']]]);
      assert.deepEqual(await epoll.wait(8, 0), []);
      epoll.remove(writer);
      assert.throws(() => epoll.remove(writer), failure('ENOENT'));

      epoll.add(writer, { events: ['out'], data: { u32: 3 } });
      writer.close();
      assert.deepEqual(await epoll.wait(8, 0), []);
      assert.throws(() => epoll.remove(writer), closed);
      epoll.close();
      await assert.rejects(async () => epoll.wait(8, 0), closed);
    });
  });

  describe('inotify', () => {
    it('reports what node:fs did, in records of several sizes', () => {
      const inotify = use(new Inotify());
      const wd = inotify.watch(file(), ['create', 'closeWrite', 'movedFrom', 'movedTo', 'delete']);
      const long = 'n'.repeat(255);
      fs.writeFileSync(file('a'), 'text');
      fs.renameSync(file('a'), file(long));
      fs.mkdirSync(file('żółć'));
      fs.unlinkSync(file(long));
      inotify.unwatch(wd);

      const events = inotify.read();
      assert.deepEqual(
        events.map((event) => [event.wd, event.name, ...event.mask]),
        [
          [wd, 'a', 'create'],
          [wd, 'a', 'closeWrite'],
          [wd, 'a', 'movedFrom'],
          [wd, long, 'movedTo'],
          [wd, 'żółć', 'create', 'isdir'],
          [wd, long, 'delete'],
          [wd, '', 'ignored'],
        ],
      );
      assert.notEqual(events[2].cookie, 0);
      assert.equal(events[3].cookie, events[2].cookie);
      assert.throws(() => inotify.read(), failure('EAGAIN'));
    });

    it("is read from Node's loop, until it closes", async () => {
      const inotify = use(new Inotify());
      inotify.watch(file(), ['create']);
      let watcher;
      const [event] = await new Promise((resolve) => {
        watcher = watchDescriptor(inotify, ['readable'], () => resolve(inotify.read()));
        fs.writeFileSync(file('new'), '');
      });
      assert.equal(event.name, 'new');
      inotify.close();
      assert.equal(watcher.closed, true);
      assert.throws(() => inotify.read(), closed);
    });

    it('throws if the room is too small for one record', () => {
      const inotify = use(new Inotify());
      inotify.watch(file(), ['create']);
      fs.writeFileSync(file('new'), '');
      assert.throws(() => inotify.read(17), failure('EINVAL'));
      assert.equal(inotify.read(32)[0].name, 'new');
    });
  });

  describe('getaddrinfo', () => {
    // With these flags nothing is asked of the network.
    const numeric = { ai_flags: ['numerichost', 'numericserv'] };
    const listOf = (node) => (node === null ? [] : [node, ...listOf(node.ai_next)]);

    it('gives a list with an entry for each kind of socket', async () => {
      const list = listOf(await getaddrinfo('127.0.0.1', '8080', numeric));
      assert.deepEqual(
        list.map((one) => [one.ai_family, one.ai_socktype, one.ai_protocol, one.ai_canonname]),
        [
          ['inet', 'stream', 6, null],
          ['inet', 'dgram', 17, null],
          ['inet', 'raw', 0, null],
        ],
      );
      for (const { ai_addr } of list) {
        assert.equal(ai_addr.length, 16);
        assert.deepEqual(
          [ai_addr.readUInt16BE(2), ...ai_addr.subarray(4, 8)],
          [8080, 127, 0, 0, 1],
        );
      }
    });

    it('follows hints, and gives the whole of a longer address', async () => {
      const hints = { ai_flags: [...numeric.ai_flags, 'canonname'], ai_socktype: 'dgram' };
      const found = await getaddrinfo('0:0:0:0:0:0:0:1', '53', hints);
      assert.deepEqual(
        [found.ai_family, found.ai_addr.length, found.ai_canonname, found.ai_next],
        ['inet6', 28, '0:0:0:0:0:0:0:1', null],
      );
      assert.deepEqual(getnameinfo(found.ai_addr), ['::1', '53']);
      assert.throws(() => getnameinfo(found.ai_addr.subarray(0, 16)), { code: 'ERR_HAFT_CALL' });
    });

    it("rejects with gai_strerror's text", async () => {
      await assert.rejects(getaddrinfo('127.0.0.256', null, numeric), {
        code: 'ERR_HAFT_CALL',
        message: /Name or service not known/,
      });
    });
  });
});
