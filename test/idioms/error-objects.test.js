'use strict';
// Failures that are objects, that lie in a buffer which C keeps, or whose code must be asked for.

const assert = require('node:assert/strict');
const { library, status, struct } = require('haft');
const { assertRefused, refuses, refusesEach } = require('../prototype/refusals');
const { bind, failing, onHoldings } = require('./holdings');

describe('an error object', () => {
  it("is GLib's GError", () => {
    const { toInteger, read } = library('glib-2.0', {
      free: 'void g_free(void *)',
      types: {
        GError: struct({ domain: 'uint32_t', code: 'int', message: 'char *' }),
        failure: status('GError *', {
          ok: null,
          message: '->message',
          code: '->code',
          free: 'void g_error_free(GError *)',
        }),
      },
    }).functions({
      toInteger: `ignored int g_ascii_string_to_signed(
        const char *, unsigned = 10, int64_t = 0, int64_t = 9, out int64_t *, out failure *)`,
      read: `async ignored int g_file_get_contents(
        const char *path, out owned char **, size_t * = NULL, out failure *)`,
    });
    assert.equal(toInteger('7'), 7n);
    const outOfBounds = { status: 1, function: 'g_ascii_string_to_signed', message: /12.*\[0, 9]/ };
    assert.throws(() => toInteger('12'), failing('CALL', outOfBounds));
    return assert.rejects(read('/no/such'), failing('CALL', { status: 4, message: /no.such/ }));
  });

  onHoldings('is read and freed wherever it comes from', async ({ bind, failing, haft, live }) => {
    const explained = {
      byMembers: { message: '->message', code: '->code' },
      byFunctions: {
        message: 'const char *problem_message(const problem *)',
        code: 'int problem_code(const problem *)',
      },
    };
    for (const how of Object.values(explained)) {
      const free = 'void problem_free(problem *)';
      const { lib, Item } = bind({
        close: 'failure item_finish(item *)',
        types: {
          problem:
            how === explained.byMembers
              ? haft.struct({ domain: 'uint32_t', code: 'int', message: 'char *' })
              : 'void',
          failure: haft.status('problem *', { ok: null, free, ...how }),
          truth: haft.status('bool', { ok: true }),
        },
      });
      const c = lib.functions({
        returning: 'failure try_returning(int, out owned item **)',
        filling: 'truth try_filling(int, out failure *)',
        later: 'async bool try_filling(int, out failure *)',
        calling: 'int try_calling(listener, out failure *)',
      });
      const problem = (code) =>
        failing('CALL', { status: code, message: RegExp(`: problem ${code}$`) });

      const made = c.returning(3);
      assert.equal(made.value(), 3);
      made.close();
      assert.equal(c.filling(1), undefined);
      assert.equal(await c.later(1), true);
      assert.throws(() => c.filling(-2), problem(-2));
      await assert.rejects(c.later(-3), problem(-3));
      assert.throws(() => new Item(-4).close(), problem(-4));
      assert.throws(() => c.calling(() => assert.fail('its own')), /its own/);
      assert.equal(live(), 0);

      // The item that the failed call made is freed too.
      assert.throws(() => c.returning(-5), problem(-5));
    }
  });

  onHoldings('may be a string, which is its own message', ({ bind, failing, haft }) => {
    const { lib } = bind({ types: { failure: haft.status('char *', { ok: null }) } });
    const { attempt } = lib.functions({ attempt: 'void try_text(int, out owned failure *)' });
    assert.equal(attempt(0), undefined);
    assert.throws(
      () => attempt(-1),
      failing('CALL', { message: /try_text failed: it went badly$/ }),
    );
  });

  const problem = struct({ code: 'int', message: 'char *' });
  const declare = (text, failure = status('problem *', { ok: null })) =>
    bind({ types: { problem, failure } }).lib.functions({ f: text });
  const judging = (...values) => declare('failure try_text(void)', status(...values));

  refuses(declare, [
    ['void try_text(^failure *)', "so write 'out failure *'"],
    ['void try_text(^out failure **)', "so write 'out failure *'"],
    ['void try_text(^inout failure)', "so write 'out failure *'"],
    ['void try_text(^out failure)', "so write 'out failure *'"],
    ['^failure *try_text(void)', "so write 'failure'"],
    ['void try_text(out ^ignored failure *)', "fix it with '= NULL'"],
    ['^ignored failure try_text(void)', "leave out 'ignored'"],
    ['failure try_text(^out failure *)', 'a function has one error object'],
    ['void try_text(out ^nullable failure *)', "'nullable' does not apply to an error object"],
  ]);
  refusesEach([
    [() => judging('int', { ok: null }), "its C type needs a '*'"],
    [() => judging('problem *', { ok: null, returns: true }), "leave out 'returns'"],
    [() => judging('problem *', { ok: null, code: '->message' }), "no integer member 'message'"],
    [() => judging('problem *', { ok: null, free: 'int holdings_live(void)' }), 'one pointer'],
    [() => judging('problem *', { free: 'void problem_free(problem *)' }), 'says ok: null'],
    [() => judging('int', { ok: 0, code: '->code' }), "'->' needs an error object"],
  ]);
});

describe('a message buffer that C keeps', () => {
  onHoldings("explains its keeper's later failures", async ({ bind, failing, haft }) => {
    const message = 'const char *describe_failure(int)';
    const { Item } = bind({
      types: { checked: haft.status('int', { ok: 0, message }) },
      methods: {
        explain: 'checked item_explain_in(item *, kept latest char errors[16] = message)',
        report: 'checked item_report(item *, int code, const char *text)',
        reportLater: 'async checked item_report(item *, int code, const char *text)',
        fail: 'checked item_fail(item *, int code)',
      },
    });
    const because = (text) => failing('CALL', { message: RegExp(`status 12: ${text}$`) });
    const [item, other] = [new Item(1), new Item(2)];
    assert.throws(() => item.report(12, 'unheard'), because('twelve'));
    item.explain();
    assert.throws(() => item.report(12, 'heard'), because('heard'));
    assert.throws(() => item.fail(12), because('twelve'));
    assert.throws(() => other.report(12, 'unheard'), because('twelve'));

    item.report(0, 'no failure');
    assert.throws(() => item.fail(12), because('twelve'));

    item.explain();
    assert.throws(() => item.report(12, '0123456789abcdefgh'), because('0123456789abcdef'));
    const [first, second] = [item.reportLater(12, 'first'), item.reportLater(12, 'second')];
    await Promise.all([
      assert.rejects(first, because('first')),
      assert.rejects(second, because('second')),
    ]);
    item.close();
    other.close();
  });

  it('needs a size and a keeper', () => {
    const method = (f) => () => bind({ methods: { f } });
    assertRefused(method('int item_fail(item *, kept char ** = message)'), 'char text[256]');
    assertRefused(method('int item_fail(kept char text[8] = message)'), 'one of its methods');
  });
});

describe('a code that is not the result', () => {
  onHoldings('is errno, for a function without a result', async ({ bind, failing }) => {
    const { EDOM } = require('node:os').constants.errno;
    const { now, later } = bind().lib.functions({
      now: 'errno void set_errno(int)',
      later: 'async errno void set_errno(int)',
    });
    const failure = failing('CALL', { errno: EDOM, message: /set_errno failed: .*\(EDOM\)$/ });
    assert.throws(() => now(EDOM), failure);
    assert.equal(now(0), undefined);
    await assert.rejects(later(EDOM), failure);
  });

  onHoldings("is asked for on the call's own thread", async ({ bind, failing, haft }) => {
    const { lib } = bind({
      types: {
        done: haft.status('int', {
          ok: 1,
          code: 'int last_failure(void)',
          message: 'const char *describe_failure(int)',
        }),
      },
    });
    const c = lib.functions({
      now: 'done fail_quietly(int)',
      later: 'async done fail_quietly(int)',
    });
    assert.equal(c.now(0), undefined);
    assert.throws(() => c.now(5), failing('CALL', { status: 5, message: /: another$/ }));
    await assert.rejects(c.later(12), failing('CALL', { status: 12, message: /: twelve$/ }));
  });

  it("is the system's last error, with the system's text", async () => {
    const types = { BOOL: status('int', { ok: { min: 1 }, code: 'GetLastError' }) };
    const [name, prototype] =
      process.platform === 'win32'
        ? ['kernel32', 'BOOL DeleteFileA(const char *)']
        : ['c', 'BOOL open(const char *, int = 0)'];
    const c = library(name, { types }).functions({ now: prototype, later: `async ${prototype}` });
    // Both systems say 2 for a file that is not there.
    const missing = failing('CALL', { status: 2, message: /status 2: .*file/i });
    assert.throws(() => c.now('no such file'), missing);
    await assert.rejects(c.later('no such file'), missing);
  });
});
