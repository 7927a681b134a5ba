'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const {
  assertNoLeak,
  closeAfterEach,
  example,
  itIsDeclarationsAlone,
  noise,
  program,
  scratchFolder,
} = require('./support');

const { Repository, formatId, parseId } = example('git');

const author = {
  name: 'Zoë Tester',
  email: 'zoe@example.org',
  when: { time: 1700000000n, offset: -90 },
};

// Neither the user's settings nor the clock may change what git writes.
const environment = [
  `PATH=${process.env.PATH}`,
  'GIT_CONFIG_NOSYSTEM=1',
  ...['AUTHOR', 'COMMITTER'].flatMap((role) => [
    `GIT_${role}_NAME=${author.name}`,
    `GIT_${role}_EMAIL=${author.email}`,
    `GIT_${role}_DATE=1700000000 -0130`,
  ]),
];
const gitIn = (folder, ...args) =>
  program('env', ['-i', ...environment, 'git', '-C', folder, ...args]);
const linesOf = (output) => output.toString().split('\n').slice(0, -1);

const poem = Array.from({ length: 30 }, (_, i) => `line ${i}\n`).join('');
const latin1 = Buffer.from('café\n', 'latin1');
const revisions = [
  { 'poem.txt': poem, 'src/a.c': 'int a;\n', 'src/b.c': 'int b;\n' },
  { 'src/b.c': null, 'poem.txt': poem.replace('line 2\n', 'two\n').replace('line 25\n', '') },
  { 'menu.txt': latin1, 'data.bin': noise(50_000) },
];

function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const place = path.join(folder, name);
    fs.mkdirSync(path.dirname(place), { recursive: true });
    if (content === null) fs.rmSync(place);
    else fs.writeFileSync(place, content);
  }
}

const closed = { code: 'ERR_HAFT_CLOSED' };

describe('the libgit2 example', () => {
  const file = scratchFolder();
  const use = closeAfterEach();
  const git = (...args) => gitIn(file('origin'), ...args);
  const idOf = (revision) => parseId(linesOf(git('rev-parse', revision))[0]);

  /** Has the git program commit the revisions, and opens the result. */
  function openHistory() {
    gitIn(file(), 'init', '--initial-branch=main', 'origin');
    for (const [i, files] of revisions.entries()) {
      write(file('origin'), files);
      git('add', '--all');
      git('commit', '-m', `Revision ${i}`);
    }
    return use(new Repository(file('origin')));
  }

  function diffOf(repository, options) {
    const [from, to] = ['HEAD~2', 'HEAD'].map((name) => repository.commit(idOf(name)).tree());
    return repository.diff(from, to, options);
  }

  itIsDeclarationsAlone('git', { headers: ['git2.h'] });

  describe('commits', () => {
    it('makes the very commits that git does', () => {
      openHistory();
      const repository = use(Repository.init(file('ours')));
      const index = repository.index();
      let parents = [];
      for (const [i, files] of revisions.entries()) {
        write(file('ours'), files);
        index.addAll({ strings: ['*'] });
        index.write();
        const tree = repository.tree(index.writeTree());
        const id = repository.createCommit(
          'HEAD',
          author,
          author,
          `Revision ${i}\n`,
          tree,
          parents,
        );
        parents = [repository.commit(id)];
      }
      const ours = (...args) => linesOf(gitIn(file('ours'), ...args));
      assert.deepEqual(ours('rev-list', 'HEAD'), linesOf(git('rev-list', 'HEAD')));
      assert.deepEqual(ours('fsck', '--strict'), []);
      assert.deepEqual(ours('status', '--porcelain'), []);
    });

    it('makes and reads a merge', () => {
      const repository = openHistory();
      const parents = ['HEAD', 'HEAD~2'].map((name) => repository.commit(idOf(name)));
      const id = repository.createCommit(
        null,
        author,
        author,
        'Merge\n',
        parents[0].tree(),
        parents,
      );
      const theirs = git('commit-tree', 'HEAD^{tree}', '-p', 'HEAD', '-p', 'HEAD~2', '-m', 'Merge');
      assert.deepEqual([formatId(id)], linesOf(theirs));
      const merge = repository.commit(id);
      assert.deepEqual([merge.message(), merge.author()], ['Merge\n', author]);
      assert.deepEqual([merge.parentCount(), merge.parent(1).id()], [2, idOf('HEAD~2')]);
    });

    it('walks as git rev-list does', () => {
      const repository = openHistory();
      const walk = repository.walk();
      walk.sort(['topological', 'reverse']);
      walk.push(repository.resolve('HEAD'));
      walk.hide(idOf('HEAD~2'));
      const ids = [];
      for (let [found, id] = walk.next(); found; [found, id] = walk.next()) ids.push(formatId(id));
      assert.deepEqual(ids, linesOf(git('rev-list', '--topo-order', '--reverse', 'HEAD~2..')));
    });

    it("throws with libgit2's message", () => {
      assert.throws(() => new Repository(file()), { status: -3, message: /could not find repo/ });
      assert.throws(() => parseId('xyz'), { code: 'ERR_HAFT_CALL', message: /invalid characters/ });
      const root = openHistory().commit(idOf('HEAD~2'));
      assert.throws(() => root.parent(0), { status: -3, message: /parent 0 does not exist/ });
    });
  });

  describe('diffs', () => {
    it('calls back with the files, hunks and lines of git diff', () => {
      const [files, patch] = [[], []];
      const signs = { context: ' ', addition: '+', deletion: '-' };
      diffOf(openHistory()).forEach(
        (delta) => files.push(`${delta.status[0].toUpperCase()}\t${delta.new_file.path}`),
        (_, hunk) => patch.push(hunk.header),
        (_, __, line) => patch.push(signs[line.origin] + line.content.toString('latin1')),
      );
      assert.deepEqual(files, linesOf(git('diff', '--name-status', 'HEAD~2', 'HEAD')));
      const theirs = git('diff', 'HEAD~2', 'HEAD').toString('latin1');
      assert.deepEqual(patch, theirs.match(/^(?!--- |\+\+\+ )[-+@ ].*\n/gm));
    });

    it('takes options, and leaves the rest at their defaults', () => {
      const repository = openHistory();
      const pathspec = { strings: ['poem.txt', 'src'] };
      const theirs = (...flags) => `${git('diff', ...flags, 'HEAD~2', '--', ...pathspec.strings)}`;
      assert.equal(diffOf(repository, { pathspec }).format('patch').ptr, theirs());
      const options = { pathspec, context_lines: 1, old_prefix: 'old/' };
      assert.equal(
        diffOf(repository, options).format('patch').ptr,
        theirs('-U1', '--src-prefix=old/'),
      );
    });

    it('stops at a callback that throws, and can run again', () => {
      const diff = diffOf(openHistory());
      const error = new Error('enough');
      let calls = 0;
      const stop = () => {
        calls++;
        throw error;
      };
      assert.throws(() => diff.forEach(null, null, stop), error);
      assert.equal(calls, 1);
      diff.forEach(() => calls++);
      assert.equal(calls, 5);
    });

    it('finishes if a callback closes the repository', async () => {
      await assertNoLeak(() => {
        const repository = openHistory();
        const diff = diffOf(repository);
        const deltas = [];
        diff.forEach(null, null, (delta) => {
          repository.close();
          deltas.push(delta);
        });
        assert.equal(deltas.at(-1).old_file.path, 'src/b.c');
        assert.throws(() => diff.format('patch'), closed);
      });
    });
  });

  describe('status', () => {
    const codes = { indexNew: 'A ', wtNew: '??', wtModified: ' M', wtDeleted: ' D' };
    const entriesOf = (list) => Array.from({ length: list.count() }, (_, i) => list.at(i));

    it('agrees with git status, with and without a pathspec', () => {
      const repository = openHistory();
      write(file('origin'), {
        'src/a.c': null,
        'src/staged.c': '1',
        'src/new.h': '2',
        'poem.txt': '',
      });
      git('add', 'src/staged.c');
      for (const [strings, count] of [
        [[], 4],
        [['src'], 3],
        [['*.h', 'poem.txt'], 2],
      ]) {
        const list = repository.status({ flags: ['includeUntracked'], pathspec: { strings } });
        const ours = entriesOf(list).map(({ status, head_to_index, index_to_workdir }) => {
          return `${codes[status]} ${(head_to_index ?? index_to_workdir).new_file.path}`;
        });
        const theirs = linesOf(git('status', '--porcelain', '--', ...strings));
        assert.deepEqual(ours.toSorted(), theirs.toSorted());
        assert.equal(list.at(count), null);
        assert.equal(ours.length, count);
      }
    });

    it('compares with a tree in its options, unless that is closed', () => {
      const repository = openHistory();
      const baseline = repository.commit(idOf('HEAD~1')).tree();
      assert.deepEqual(entriesOf(repository.status()), []);
      assert.deepEqual(
        entriesOf(repository.status({ baseline })).map((one) => one.head_to_index.new_file.path),
        linesOf(git('diff', '--cached', '--name-only', 'HEAD~1')),
      );
      baseline.close();
      assert.throws(() => repository.status({ baseline }), closed);
    });
  });

  describe('clone', () => {
    const reporting = (transfer_progress, progress_cb) => ({
      // Without this, libgit2 copies the files of a local repository and transfers nothing.
      local: 'noLocal',
      fetch_opts: { callbacks: { transfer_progress } },
      checkout_opts: { progress_cb },
    });

    it('reports each object and each file of a local clone', async () => {
      openHistory();
      const [transfers, steps] = [[], []];
      const options = reporting(
        (progress) => transfers.push(progress),
        (...step) => steps.push(step),
      );
      const clone = use(await Repository.clone(file('origin'), file('clone'), options));

      assert.deepEqual(clone.resolve('HEAD'), idOf('HEAD'));
      assert.deepEqual(linesOf(gitIn(file('clone'), 'status', '--porcelain')), []);
      const objects = linesOf(git('rev-list', '--objects', '--all')).length;
      const { total_objects, indexed_objects } = transfers.at(-1);
      assert.deepEqual([total_objects, indexed_objects], [objects, objects]);
      const names = [null, ...linesOf(git('ls-files'))];
      assert.deepEqual(
        steps,
        names.map((name, i) => [name, i, names.length - 1]),
      );
    });

    it('takes a branch, or no options at all', async () => {
      openHistory();
      git('branch', 'old', 'HEAD~2');
      const old = use(
        await Repository.clone(file('origin'), file('old'), { checkout_branch: 'old' }),
      );
      const plain = use(await Repository.clone(file('origin'), file('plain')));
      assert.deepEqual([old.resolve('HEAD'), plain.resolve('HEAD')], [idOf('old'), idOf('main')]);
    });

    it('rejects with what a callback threw, and leaves no handle', async () => {
      openHistory();
      const error = new Error('cancelled');
      const cancel = () => {
        throw error;
      };
      await assertNoLeak(async () => {
        await assert.rejects(Repository.clone(file('origin'), file('a'), reporting(cancel)), error);
        assert.equal(fs.existsSync(file('a')), false);
        // This callback cannot stop libgit2, so haft must free the repository that it goes on to make.
        const late = reporting(undefined, cancel);
        await assert.rejects(Repository.clone(file('origin'), file('b'), late), error);
      });
    });

    it("rejects with libgit2's message, which belongs to the thread that failed", async () => {
      openHistory();
      await assert.rejects(Repository.clone(file('origin'), file('origin')), {
        code: 'ERR_HAFT_CALL',
        message: /exists and is not an empty directory/,
      });
    });
  });

  describe('lifetimes', () => {
    it('closes with a repository all that came from it', () => {
      const repository = openHistory();
      const head = repository.commit(idOf('HEAD'));
      const [tree, parent] = [head.tree(), head.parent(0)];
      const [index, walk, list] = [repository.index(), repository.walk(), repository.status()];
      head.close();
      assert.equal(parent.message(), 'Revision 1\n');
      assert.throws(() => repository.createCommit(null, author, author, '', tree, [head]), closed);

      repository.close();
      assert.throws(() => tree.id(), closed);
      assert.throws(() => parent.message(), closed);
      assert.throws(() => index.write(), closed);
      assert.throws(() => walk.next(), closed);
      assert.throws(() => list.at(0), closed);
    });

    // The reference that comes with each is given back, or AddressSanitizer reports a leak.
    it('has one handle for an object that libgit2 caches', () => {
      const repository = openHistory();
      const head = idOf('HEAD');
      assert.equal(repository.index(), repository.index());
      assert.equal(repository.commit(head), repository.commit(head));
      assert.equal(repository.commit(head).tree(), repository.tree(idOf('HEAD^{tree}')));
      repository.commit(head).close();
      assert.equal(repository.commit(head).message(), 'Revision 2\n');
    });
  });
});
