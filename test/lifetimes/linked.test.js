'use strict';
// `out borrowed T *`: a struct that haft allocates, and that C links into another object.

const assert = require('node:assert/strict');
const { library } = require('haft');
const { runInChild } = require('../support/child');
const { fixture } = require('../support/fixture');

function bind(path) {
  const { library, callback, status } = require('haft');
  const lib = library(path, {
    types: {
      club: () => Club,
      member: () => Member,
      status: status('int', { ok: 0 }),
      listener: callback('void (int)'),
    },
  });
  const Club = lib.handle('club', {
    new: 'owned club *club_new(void)',
    close: 'void club_free(club *)',
    methods: {
      forever: 'static club *club_new(void)',
      dues: 'int club_dues(const club *)',
      enrol: 'status member_init(club *, out borrowed member *, int dues)',
      enrolLater: 'async status member_init(club *, out borrowed member *, int dues)',
      forget: 'int club_dues(invalidates club *)',
      dismiss: 'void club_dismiss(club *)',
    },
  });
  const Member = lib.handle('member', {
    allocate: true,
    fields: { links: 'ignored void *[2]', dues: 'int', listener: 'ignored void *' },
    new: 'status member_init(club *, out borrowed member *, int dues)',
    close: 'void member_resign(member *)',
    methods: {
      shared: 'status member_init_shared(club *, club *, out borrowed member *, int dues)',
      unlink: 'void member_unlink(owned member *)',
      watch: 'void member_watch(member *, kept listener)',
    },
  });
  const counts = lib.functions({
    collected: 'int dues_collected(void)',
    resigned: 'int dues_resigned(void)',
  });
  /** Collects garbage, and makes C's allocator hand out again whatever was freed. */
  const churn = async () => {
    for (let round = 0; round < 3; round++) {
      globalThis.gc();
      await new Promise(setImmediate);
    }
    const other = Club.forever();
    for (let count = 0; count < 100; count++) other.enrol(1000);
  };
  return { Club, Member, churn, ...counts };
}

function inChild(title, body) {
  const options = { from: __filename, flags: ['--expose-gc'] };
  it(title, () =>
    runInChild(`await (${body})((${bind})(args[0]));`, { ...options, args: [fixture('members')] }),
  );
}

describe('a struct that haft allocates as a part of another object', () => {
  inChild('lasts until its owner is freed, whatever becomes of its handle', async (kit) => {
    const club = new kit.Club();
    club.enrol(1);
    new kit.Member(club, 2).close();
    await club.enrolLater(4);
    const last = club.enrol(8);
    await kit.churn();
    assert.deepEqual([club.dues(), last.dues], [15, 8]);
    club.close();
    assert.deepEqual([kit.collected(), kit.resigned()], [15, 0]);
    assert.throws(() => last.dues, { code: 'ERR_HAFT_CLOSED' });
  });

  inChild('keeps its owner from being collected', async (kit) => {
    const member = new kit.Member(new kit.Club(), 3);
    await kit.churn();
    assert.deepEqual([member.dues, kit.collected()], [3, 0]);
  });

  inChild('stays in place if the call fails, or if its handle is invalidated', async (kit) => {
    const club = new kit.Club();
    assert.throws(() => club.enrol(-5), { code: 'ERR_HAFT_CALL' });
    assert.throws(() => new kit.Member(club, -6), { code: 'ERR_HAFT_CALL' });
    const member = club.enrol(7);
    club.forget();
    assert.equal(member.closed, true);
    await kit.churn();
    assert.equal(club.dues(), 18);
  });

  inChild('lasts until the last of several owners is freed', async (kit) => {
    for (const order of [(clubs) => clubs, (clubs) => clubs.toReversed()]) {
      const clubs = [new kit.Club(), new kit.Club()];
      kit.Member.shared(...clubs, 9);
      const [first, last] = order(clubs);
      first.close();
      await kit.churn();
      assert.equal(last.dues(), 9);
      last.close();
    }
  });

  inChild('lasts for good in a static owner', async (kit) => {
    const club = kit.Club.forever();
    club.enrol(2).close();
    await kit.churn();
    assert.equal(club.dues(), 2);
  });

  inChild('has its owner keep what it is given', async (kit) => {
    const club = new kit.Club();
    const heard = [];
    club.enrol(4).watch((dues) => heard.push(dues));
    await kit.churn();
    club.dismiss();
    assert.deepEqual(heard, [4]);
  });

  inChild('takes its memory along if it becomes owned', async (kit) => {
    const club = new kit.Club();
    const member = club.enrol(5);
    member.unlink();
    club.close();
    await kit.churn();
    assert.equal(member.dues, 5);
    member.close();
    assert.deepEqual([kit.collected(), kit.resigned()], [0, 5]);
  });

  it('needs an owner, and cannot be counted', () => {
    const declare = (spec) => () =>
      library('c').handle('member', { allocate: true, fields: { dues: 'int' }, ...spec });
    assert.throws(declare({ new: 'void free(out borrowed member *)' }), /no handle to belong to/);
    const counted = { ref: 'int abs(member *)', close: 'int abs(member *)' };
    assert.throws(
      declare({ ...counted, methods: { next: 'void bzero(member *, out borrowed member *)' } }),
      /so it must be 'owned'\n/,
    );
  });
});
