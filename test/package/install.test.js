'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { nodeGypEnv } = require('../../scripts/lib/node-headers');
const { root } = require('../../scripts/lib/project');
const {
  installed,
  newFolder,
  nodeIn,
  packed,
  pathWithOnly,
  projectWith,
  runIn,
} = require('./project');

const inHaft = (project, file) => path.join(project, 'node_modules', 'haft', file);
const wasCompiled = (project) => fs.existsSync(inHaft(project, 'build/Release/haft.node'));
// Optimizing would only make these builds slow.
const buildEnv = { ...nodeGypEnv, JOBS: 'max', CXXFLAGS: '-O0' };

/** The tarball as it is for a platform that has no prebuild. */
async function tarballForElsewhere() {
  const folder = newFolder();
  await runIn(folder, 'tar', ['-xzf', (await packed()).file]);
  const prebuilds = path.join(folder, 'package', 'prebuilds');
  fs.renameSync(`${prebuilds}/${process.platform}-${process.arch}`, `${prebuilds}/aix-ppc64`);
  await runIn(folder, 'tar', ['-czf', 'elsewhere.tgz', 'package']);
  return path.join(folder, 'elsewhere.tgz');
}

describe('installing haft', () => {
  it('needs no compiler', async () => {
    const env = { PATH: pathWithOnly('node', 'npm', 'sh') };
    const project = await projectWith([(await packed()).file], env);
    assert.equal(await runIn(project, 'node', ['main.cjs'], env), '42');
    assert.equal(wasCompiled(project), false);
  });

  it('needs no install script', async () => {
    assert.equal(await nodeIn(await installed(), 'main.cjs'), '42');
  });

  it('builds from source where no prebuild fits', async () => {
    const project = await projectWith([await tarballForElsewhere()], buildEnv);
    assert.equal(await nodeIn(project, 'main.cjs'), '42');
    assert.equal(wasCompiled(project), true);
  });

  it('says what to install where it can neither load nor build', async () => {
    const tarball = await tarballForElsewhere();
    const project = await projectWith(['--ignore-scripts', tarball]);
    await assert.rejects(nodeIn(project, 'main.cjs'), /libffi-dev[^]*ERR_HAFT_LIBRARY/);

    const noLibffi = { ...buildEnv, PKG_CONFIG_LIBDIR: newFolder(), PKG_CONFIG_PATH: '' };
    await assert.rejects(projectWith([tarball], noLibffi), /apt-get install .*libffi-dev/);
    const python = await runIn(root, 'python3', ['-c', 'import sys; print(sys.executable)']);
    const noCompiler = { ...buildEnv, PATH: pathWithOnly('node', 'npm', 'sh'), PYTHON: python };
    await assert.rejects(projectWith([tarball], noCompiler), /needs a C\+\+17 compiler/);
  });

  it('works from a git URL', async () => {
    // A repository of the working tree, so that what is not yet committed is tested too.
    const repository = newFolder();
    const git = (...args) => runIn(root, 'git', [`--git-dir=${repository}`, ...args]);
    await git('init', '--bare');
    await git('--work-tree=.', 'add', '--all');
    const identity = ['user.name=test', 'user.email=test@example.com', 'commit.gpgsign=false'];
    await git(...identity.flatMap((item) => ['-c', item]), '--work-tree=.', 'commit', '-m', 'All');

    const project = await projectWith([`git+file://${repository}`], buildEnv);
    assert.equal(await nodeIn(project, 'main.cjs'), '42');
    assert.equal(wasCompiled(project), true);
  });
});
