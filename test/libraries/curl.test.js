'use strict';

const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const { closeAfterEach, example, examplePath, noise, itIsDeclarationsAlone } = require('./support');
const { runInChild } = require('../support/child');

const { explain, Multi, Transfer } = example('curl');
const { runOnEventLoop } = example('curl-loop');

const CURLE_PARTIAL_FILE = 18;
const CURLE_OPERATION_TIMEDOUT = 28;
const large = noise(3_000_000);

describe('the curl example', () => {
  const use = closeAfterEach();
  let server, origin;
  /** The responses that wait until there are 100 of them. */
  let crowd;

  function respond(request, response) {
    const [, route, name] = request.url.split('/');
    response.setHeader('X-Echo', `${request.headers['x-first']} ${request.headers['x-second']}`);
    if (route === 'large') response.end(large);
    else if (route === 'cut')
      response.setHeader('Content-Length', 9).write('x', () => request.socket.end());
    else if (route === 'crowd') crowd.push(() => response.end(name.repeat(100)));
    else if (route !== 'silent') response.writeHead(404).end('nothing');
    if (crowd.length === 100) for (const end of crowd.splice(0)) end();
  }

  beforeEach(async () => {
    crowd = [];
    server = http.createServer({ keepAliveTimeout: 0 }, respond).listen(0, '127.0.0.1');
    await once(server, 'listening');
    origin = `http://127.0.0.1:${server.address().port}`;
  });
  afterEach(() => server.close().closeAllConnections());

  function transferOf(path) {
    const transfer = use(new Transfer());
    const [headers, chunks] = [[], []];
    transfer.setUrl(origin + path);
    transfer.setProxy('');
    transfer.onHeader((line) => (headers.push(String(line)), line.length));
    transfer.onBody((chunk) => (chunks.push(chunk), chunk.length));
    return Object.assign(transfer, { headers, body: () => Buffer.concat(chunks) });
  }

  /** Runs transfers on the event loop, and gives the result of each. */
  function runAll(transfers) {
    const multi = use(new Multi());
    const results = new Map();
    return new Promise((resolve) => {
      runOnEventLoop(multi, (transfer, result) => {
        if (results.set(transfer, result).size === transfers.length)
          resolve(transfers.map((each) => results.get(each)));
      });
      for (const transfer of transfers) multi.add(transfer);
    });
  }

  itIsDeclarationsAlone('curl', { headers: ['curl/curl.h'] });

  it('sends headers, and gives the headers and the body to callbacks', async () => {
    const transfer = transferOf('/large');
    transfer.setHeaders({ data: 'X-First: one', next: { data: 'X-Second: two' } });
    await transfer.perform();
    assert.equal(transfer.responseCode(), 200);
    assert.deepEqual(transfer.headers.slice(0, 2), ['HTTP/1.1 200 OK\r\n', 'X-Echo: one two\r\n']);
    assert.ok(transfer.body().equals(large));
  });

  it("fails with the text of curl's error buffer, or with a callback's exception", async () => {
    const transfer = transferOf('/cut');
    transfer.explainFailures();
    await assert.rejects(transfer.perform(), {
      status: CURLE_PARTIAL_FILE,
      message: /8 bytes (remaining|missing)/,
    });
    transfer.onBody(() => assert.fail('mine'));
    await assert.rejects(transfer.perform(), /mine/);
  });

  it('gives each transfer on the event loop its own body and result', async () => {
    const transfers = ['/large', '/absent', '/cut', '/silent'].map(transferOf);
    transfers[3].setTimeout(50);
    assert.deepEqual(await runAll(transfers), [0, 0, CURLE_PARTIAL_FILE, CURLE_OPERATION_TIMEDOUT]);
    assert.ok(transfers[0].body().equals(large));
    assert.deepEqual([transfers[1].responseCode(), String(transfers[1].body())], [404, 'nothing']);
    assert.match(explain(CURLE_OPERATION_TIMEDOUT), /timeout/i);
  });

  it('lets the process end if the multi handle is closed in mid-transfer', async () => {
    const child = runInChild(
      async (file, url) => {
        const curl = require(file);
        const { runOnEventLoop } = require(file.replace(/\.js$/, '-loop.js'));
        const [multi, transfer] = [new curl.Multi(), new curl.Transfer()];
        runOnEventLoop(multi, assert.fail);
        transfer.setUrl(url);
        transfer.setProxy('');
        const begun = new Promise((resolve) =>
          transfer.onBody((chunk) => (resolve(), chunk.length)),
        );
        multi.add(transfer);
        transfer.close();
        await begun;
        multi.close();
        return require('haft').liveHandles();
      },
      { args: [examplePath('curl'), `${origin}/silent`] },
    );
    const [, response] = await once(server, 'request');
    response.write('a beginning');
    const { result, stderr } = await child;
    assert.deepEqual([result, stderr], [{}, '']);
  });

  it('makes 4,000 transfers, 100 at a time, in flat memory', async () => {
    const { result } = await runInChild(
      async (file, url) => {
        const curl = require(file);
        const { runOnEventLoop } = require(file.replace(/\.js$/, '-loop.js'));
        const { library, liveHandles, struct } = require('haft');
        const { mallinfo2 } = library('c', {
          types: {
            info: struct({
              before: 'ignored size_t[7]',
              used: 'size_t',
              after: 'ignored size_t[2]',
            }),
          },
        }).functions({ mallinfo2: 'info mallinfo2(void)' });
        const multi = new curl.Multi();
        let [begun, right, onFinished] = [0, 0];
        runOnEventLoop(multi, (transfer, result) => {
          if (result === 0 && transfer.body === transfer.name.repeat(100)) right++;
          transfer.close();
          onFinished();
        });
        const begin = () => {
          const transfer = Object.assign(new curl.Transfer(), { name: `${begun++}`, body: '' });
          transfer.setUrl(`${url}/${transfer.name}`);
          transfer.setProxy('');
          transfer.onBody((chunk) => ((transfer.body += chunk), chunk.length));
          multi.add(transfer);
        };
        const measureAfter = async (count) => {
          await new Promise((resolve) => {
            let left = count;
            onFinished = () => (--left >= 100 ? begin() : left === 0 && resolve());
            for (let i = 0; i < 100; i++) begin();
          });
          for (let i = 0; i < 3; i++) await new Promise((resolve) => setImmediate(resolve, gc()));
          return { heap: process.memoryUsage().heapUsed, malloc: mallinfo2().used };
        };
        const [early, late] = [await measureAfter(1000), await measureAfter(3000)];
        const live = liveHandles();
        multi.close();
        return { right, live, heap: late.heap - early.heap, malloc: late.malloc - early.malloc };
      },
      { args: [examplePath('curl'), `${origin}/crowd`], flags: ['--expose-gc'] },
    );
    // The server answers only when 100 requests are open at once.
    assert.deepEqual([result.right, result.live], [4000, { Multi: 1 }]);
    // An easy handle alone has over 5,000 bytes, and its JavaScript side over 500.
    assert.ok(result.heap < 3000 * 200 && result.malloc < 3000 * 500, JSON.stringify(result));
  });
});
