'use strict';

const assert = require('node:assert/strict');
const { runInChild } = require('../support/child');
const {
  assertNoLeak,
  closeAfterEach,
  example,
  examplePath,
  itIsDeclarationsAlone,
  program,
} = require('./support');

const { State } = example('lua');

describe('the Lua example', () => {
  const use = closeAfterEach();
  itIsDeclarationsAlone('lua', {
    headers: ['lua.h', 'lauxlib.h', 'lualib.h'],
    packages: ['lua5.4'],
  });

  function stateWith(functions = {}) {
    const state = use(new State());
    state.openLibraries();
    for (const [name, body] of Object.entries(functions)) {
      state.pushFunction(body);
      state.setGlobal(name);
    }
    return state;
  }

  /** Runs a script, and gives its results as text. */
  function run(state, source) {
    state.clear();
    state.load(source);
    state.call();
    return Array.from({ length: state.top() }, (_, i) => state.toText(i + 1));
  }

  function divide(frame) {
    if (frame.toInteger(2) === 0n) throw new RangeError('dzielenie przez zero: żółć');
    frame.pushInteger(frame.toInteger(1) / frame.toInteger(2));
    frame.pushInteger(frame.toInteger(1) % frame.toInteger(2));
    return 2;
  }

  it("lets pcall catch an exception, as it catches an error of Lua's own", () => {
    const script = `
      local lines = {}
      for _, divisor in ipairs { 7, 0, 1 << 40, 0 } do
        local ok, a, b = pcall(divide, math.maxinteger, divisor)
        lines[#lines + 1] = string.format('%s %s %s', ok, a, b)
      end
      local text = table.concat(lines, '\\n')`;
    const inLua = `
      function divide(a, b)
        if b == 0 then error('dzielenie przez zero: żółć', 0) end
        return a // b, a % b
      end`;
    const expected = program('lua5.4', ['-'], `${inLua} ${script} io.write(text)`).toString();
    assert.match(expected, /^true .*\nfalse dzielenie/);
    assert.deepEqual(run(stateWith({ divide }), `${script} return text`), [expected]);
  });

  it('raises the error in the coroutine that made the call', () => {
    const source = `
      local routine = coroutine.create(function() coroutine.yield(divide(7, 2)) divide(1, 0) end)
      local _, quotient = coroutine.resume(routine)
      local _, problem = coroutine.resume(routine)
      return quotient, problem, coroutine.status(routine)`;
    assert.deepEqual(run(stateWith({ divide }), source), [
      '3',
      'dzielenie przez zero: żółć',
      'dead',
    ]);
  });

  it('does so in an async call', async () => {
    const state = stateWith({ divide });
    state.load('return select(2, pcall(divide, 1, 0)), divide(9, 2)');
    await state.callAsync();
    assert.deepEqual([state.toText(1), state.toInteger(2)], ['dzielenie przez zero: żółć', 4n]);
    state.load('divide(1, 0)');
    await assert.rejects(state.callAsync(), { code: 'ERR_HAFT_CALL', message: /przez zero/ });
  });

  it("throws what no pcall catches, in Lua's words", () => {
    const state = stateWith({ divide });
    assert.throws(() => run(state, 'divide(1, 0)'), { status: 2, message: /przez zero/ });
    assert.throws(() => run(state, 'return +'), { status: 3, message: /script:1: unexpected/ });
    assert.throws(() => run(state, 'error({})'), { code: 'ERR_HAFT_CALL', status: 2 });
    assert.throws(() => run(state, '\x1bLua'), /attempt to load a binary chunk/);
    assert.deepEqual(run(state, 'return "a\\0b"'), ['a\0b']);
  });

  it('catches a thrown value that is no Error, and a result of the wrong type', () => {
    const state = stateWith({
      text() {
        throw 'plain';
      },
      wrong: () => 'one',
    });
    assert.deepEqual(run(state, 'return select(2, pcall(text))'), ['plain']);
    assert.match(run(state, 'return select(2, pcall(wrong))')[0], /must be an integer/);
  });

  it('leaks nothing over many errors', () =>
    assertNoLeak(() => {
      const state = stateWith({ divide });
      const source = `
        local caught = 0
        for _ = 1, 2000 do if not pcall(divide, 1, 0) then caught = caught + 1 end end
        return caught`;
      assert.deepEqual(run(state, source), ['2000']);
      state.close();
    }));

  it('grows the stack for as many values as are pushed', () => {
    const state = stateWith({
      many(frame) {
        for (let i = 0; i < 3000; i++) frame.pushNumber(i);
        return 3000;
      },
    });
    assert.deepEqual(run(state, 'return select("#", many())'), ['3000']);
  });

  it('expires a frame, and keeps unprotected calls out of a function', () => {
    let saved;
    const state = stateWith({
      probe(frame) {
        saved = frame;
        assert.equal(frame.getGlobal, undefined);
        assert.throws(() => state.getGlobal('x'), { code: 'ERR_HAFT_BUSY' });
        return 0;
      },
    });
    for (const source of ['probe()', 'coroutine.wrap(probe)()']) {
      run(state, source);
      assert.throws(() => saved.top(), { code: 'ERR_HAFT_CLOSED' });
    }
  });

  it('lets a script finish though a function closes its state', () => {
    const seen = [];
    const state = stateWith({
      leave: () => (state.close(), 0),
      note: (frame) => (seen.push(frame.toText(1)), 0),
    });
    state.load(`
      kept = setmetatable({}, { __gc = function() note('finalized') end })
      leave()
      note('after')`);
    state.call();
    assert.deepEqual([state.closed, seen], [true, ['after', 'finalized']]);
  });

  it('throws from an unprotected call, once there is a panic handler', async () => {
    const { result } = await runInChild(
      (path) => {
        const state = new (require(path).State)();
        state.openLibraries();
        state.onPanic((frame) => {
          throw new Error(frame.toText(-1));
        });
        state.load('setmetatable(_G, { __index = function(_, name) error("no " .. name, 0) end })');
        state.call();
        assert.throws(() => state.getGlobal('absent'), { message: 'no absent' });
        return state.getGlobal('print');
      },
      { args: [examplePath('lua')] },
    );
    assert.equal(result, 'function');
  });
});
