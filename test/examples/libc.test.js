'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { errno } = require('node:os').constants;
const { closeAfterEach, example, noise, scratchFolder } = require('./support');

const { Directory, File, gmtime, sort, strftime, timegm } = example('libc');

describe('the libc example', () => {
  const file = scratchFolder();
  const use = closeAfterEach();

  it('writes a file that node:fs reads', () => {
    const output = new File(file('a'), 'w');
    output.puts('żółć\n');
    assert.equal(output.write(noise(10_000)), 10_000);
    assert.equal(output.tell(), 10_009);
    output.close();
    assert.deepEqual(
      fs.readFileSync(file('a')),
      Buffer.concat([Buffer.from('żółć\n'), noise(10_000)]),
    );
  });

  it('reads a file that node:fs wrote', () => {
    fs.writeFileSync(file('a'), 'one\ntwo');
    const input = use(new File(file('a'), 'r'));
    assert.deepEqual([input.line(80), input.line(80), input.line(80)], ['one\n', 'two', null]);
    input.seek(-5, 'end');
    assert.deepEqual(input.read(80), Buffer.from('e\ntwo'));
  });

  it('reads back a temporary file', () => {
    const temporary = use(File.temporary());
    temporary.puts('kept');
    temporary.flush();
    temporary.seek(0, 'start');
    assert.equal(temporary.line(80), 'kept');
  });

  it('lists what node:fs lists', () => {
    const names = Array.from({ length: 1500 }, (_, i) => `é${i}`.padEnd(i % 255, '-'));
    for (const name of names) fs.writeFileSync(file(name), '');
    const directory = use(new Directory(file()));
    const listed = [];
    for (let entry; (entry = directory.next());) listed.push(entry.d_name);
    assert.deepEqual(new Set(listed), new Set(['.', '..', ...fs.readdirSync(file())]));
  });

  it('reports errno', () => {
    assert.throws(() => new File(file('missing'), 'r'), { errno: errno.ENOENT });
    assert.throws(() => new Directory(__filename), { errno: errno.ENOTDIR });
    assert.throws(() => use(new File(file(), 'r')).line(80), { errno: errno.EISDIR });
    assert.throws(() => gmtime(2n ** 62n), { errno: errno.EOVERFLOW });
  });

  it('sorts as a typed array does', () => {
    const values = Float64Array.from(noise(1000), (byte) => byte / 7 - 10);
    const expected = values.toSorted().reverse();
    sort(values, (a, b) => Math.sign(b - a));
    assert.deepEqual(values, expected);
  });

  it('agrees with Date', () => {
    for (const seconds of [0, -1, 951_782_400, 2 ** 31, 32_503_680_000]) {
      const date = new Date(seconds * 1000);
      const time = gmtime(seconds);
      assert.equal(strftime('%Y-%m-%dT%H:%M:%S.000Z', time), date.toISOString());
      assert.equal(time.tm_wday, date.getUTCDay());
      assert.equal(timegm(time), seconds);
    }
    assert.equal(timegm({ tm_year: 124, tm_mon: 1, tm_mday: 29 }), Date.UTC(2024, 1, 29) / 1000);
  });
});
